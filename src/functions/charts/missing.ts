import type { Parameter } from "../../language/signature.js";
import { present } from "../../stats/descriptive.js";
import { counted } from "../../values/format.js";
import type { Series } from "../../values/value.js";

export const dropDiverged = {
  kind: "boolean",
  named: true,
  default: false,
  about: "whether to summarise the other runs where some diverged; the caption then says so",
} as const satisfies Parameter;

/** A caption's sentence on a series' missing values and what became of them, if it has any. */
export function missingNote({ values, whyMissing }: Series, label: string, outcome: string): string[] {
  const count = values.length - present(values).length;
  if (count === 0) return [];
  const why = whyMissing ? ` (${whyMissing})` : "";
  return [`${label} lacks ${counted(count, "value")}${why}; ${outcome}.`];
}
