import { builtin } from "../values/builtin.js";
import { isKind, recordOf, type Value } from "../values/value.js";

/** How the data are resampled. Without a `length`, it suits the sample. */
export interface Bootstrap {
  readonly draws: number;
  readonly length?: number;
}

const description = "a bootstrap of the moments";

const draws = {
  kind: "integer",
  about: "the number of resamples",
  min: 2,
  max: 1_000_000,
  default: 5000,
  named: true,
} as const;

function asValue({ draws, length }: Bootstrap): Value {
  return recordOf(description, Object.entries(length === undefined ? { draws } : { draws, length }));
}

/** The bootstrap that one of these functions gave, or that its bare name stands for. */
export function bootstrapOf(value: Value): Bootstrap | undefined {
  if (value === "day_bootstrap") return { draws: draws.default, length: 1 };
  if (value === "block_bootstrap") return { draws: draws.default };
  if (!isKind(value, "record") || value.description !== description) return undefined;
  return { draws: value.get("draws") as number, length: value.get("length") as number | undefined };
}

export const weightFunctions = [
  builtin({
    name: "day_bootstrap",
    about:
      "For `weights:` of `method: msm`: the inverse covariance of the moments across resamples of single days, each of which keeps its own lagged values.",
    parameters: { draws },
    returns: "record",
    fields: ["draws", "length"],
    run: ({ draws }) => asValue({ draws, length: 1 }),
  }),
  builtin({
    name: "block_bootstrap",
    about:
      "For `weights:` of `method: msm`: the inverse covariance of the moments across resamples of blocks of consecutive days, which wrap around the sample's end (Politis and Romano 1992).",
    parameters: {
      length: {
        kind: "integer",
        about: "the number of days in a block; left out, the square root of the sample's length",
        min: 1,
        optional: true,
      },
      draws,
    },
    returns: "record",
    fields: ["draws", "length"],
    run: asValue,
  }),
];
