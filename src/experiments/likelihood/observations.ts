import type { ModelGraph, Setting } from "../../graph/model-graph.js";
import { fail } from "../../language/problem.js";
import { requireAligned } from "../../values/alignment.js";
import { coerce } from "../../values/coerce.js";
import { Unavailable } from "../../values/evaluate.js";
import type { Series } from "../../values/value.js";
import { type CheckContext, type Statement, statementsOf } from "../kind.js";
import { feedsOf, requireFeedsAligned, settingOf } from "../setup.js";

type Block = { readonly statements: readonly Statement[] };

/** The data of one series of an estimate. Steps count from `offset`, and run for `length`. */
export interface Observations {
  readonly observed: readonly (Setting & { readonly values: Float64Array; readonly gaps: boolean })[];
  /** The first observed series, whole. Results take their length and their dates from it. */
  readonly frame: Series;
  readonly offset: number;
  readonly length: number;
  /** In the order of the `feed` lines. */
  readonly feeds: ReturnType<typeof feedsOf>;
}

function required<Result>(result: Result | undefined): Result {
  if (result === undefined) throw new Unavailable();
  return result;
}

export function isState({ variables }: ModelGraph, name: string): boolean {
  return variables.get(name)?.role === "state";
}

export function observationsOf(block: Block, model: ModelGraph, context: CheckContext): Observations {
  const given: (Setting & { data: Series })[] = [];
  for (const { target, value, label, span } of statementsOf(block, "observe")) {
    const read = () => {
      const data = coerce(
        context.evaluate(value),
        { kind: "series", about: "the observations" },
        `\`${label}\``,
      ) as Series;
      if (given.length > 0) requireAligned(given[0].data, data);
      if (data.values.every(Number.isNaN))
        fail(
          "H414",
          `\`${label}\` holds no observations.`,
          data.whyMissing ? `They are missing: ${data.whyMissing}.` : "Look at the data's dates and missing values.",
        );
      return data;
    };
    given.push({ ...settingOf(target, context), data: required(context.attempt(value.span ?? span, read)) });
  }
  const frame = given.find(({ data }) => data.dates)?.data ?? given[0].data;
  const isSeen = (_: number, i: number) => given.some(({ data }) => !Number.isNaN(data.values[i]));
  // An observed state starts at its first observation, and a gap at either end would make it hidden for nothing.
  const trims = given.some(({ name }) => isState(model, name));
  const [offset, end] = trims
    ? [frame.values.findIndex(isSeen), frame.values.findLastIndex(isSeen) + 1]
    : [0, frame.values.length];
  requireFeedsAligned(block, frame.dates, 0, context);
  return {
    observed: given.map(({ name, span, data }) => {
      const values = data.values.slice(offset, end);
      return { name, span, values, gaps: values.some(Number.isNaN) };
    }),
    frame,
    offset,
    length: end - offset,
    feeds: feedsOf(block, end - 1, context).map((feed) => ({ ...feed, values: feed.values.slice(offset, end) })),
  };
}
