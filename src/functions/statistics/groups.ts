import { fail } from "../../language/problem.js";
import { toColumn } from "../../values/access.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import { requireComplete } from "../../values/coerce.js";
import { formatDate } from "../../values/format.js";
import { type ColumnValue, type Series, series, texts, type Value } from "../../values/value.js";
import { listOf, requireFinite } from "./guards.js";

export const by = {
  kind: "any",
  about: "a column of numbers, text or dates that splits the series into groups, for one result a group",
  optional: true,
  named: true,
} as const;

export interface Grouping {
  readonly keys: ColumnValue;
  /** Each group's positions in the series. */
  readonly members: readonly (readonly number[])[];
}

function positionsByKey<Key>(keys: ArrayLike<Key>): Map<Key, number[]> {
  const positions = new Map<Key, number[]>();
  for (let i = 0; i < keys.length; i++) {
    const known = positions.get(keys[i]);
    if (known) known.push(i);
    else positions.set(keys[i], [i]);
  }
  return positions;
}

/** Numbers and dates ascend; text keeps the order of first appearance. */
export function grouping(name: string, labels: Value, grouped?: ColumnValue): Grouping {
  const subject = `\`by\` of \`${name}\``;
  const column = toColumn(labels, subject);
  if (grouped) requireAligned(grouped, column);
  if (column.kind === "texts") {
    const positions = positionsByKey(column.values);
    const blank = positions.get("");
    if (blank)
      fail("H603", `${subject} has missing values: the first is element ${blank[0] + 1}.`, "Leave those rows out.");
    return { keys: texts([...positions.keys()]), members: [...positions.values()] };
  }
  requireComplete(column.kind === "series" ? column : series(column.values), subject);
  const groups = [...positionsByKey(column.values)].sort(([a], [b]) => a - b);
  return {
    keys: { kind: column.kind, values: Float64Array.from(groups, ([key]) => key) },
    members: groups.map(([, positions]) => positions),
  };
}

/** Groups that are dates make their results a dated series. */
export function datesOf({ keys }: Grouping): Float64Array | undefined {
  return keys.kind === "dates" ? keys.values : undefined;
}

export function groupSubject(name: string, { keys }: Grouping, group: number): string {
  return `\`${name}\` in the group ${keys.kind === "dates" ? formatDate(keys.values[group]) : keys.values[group]}`;
}

/** One number from the series, or one from each of its groups. */
export function reduce(
  name: string,
  x: Series,
  labels: Value | undefined,
  statistic: (values: Float64Array, subject: string) => number,
): number | Series {
  const compute = (values: Float64Array, subject: string) => requireFinite(subject, statistic(values, subject));
  if (labels === undefined) return compute(x.values, `\`${name}\``);
  const groups = grouping(name, labels, x);
  const results = groups.members.map((positions, group) => {
    const values = new Float64Array(positions.length);
    for (let i = 0; i < values.length; i++) values[i] = x.values[positions[i]];
    return compute(values, groupSubject(name, groups, group));
  });
  return series(results, { dates: datesOf(groups) });
}

/** A statistic with a setting that may be a list: a number in gives a number out. */
export function reduceAt(
  name: string,
  x: Series,
  labels: Value | undefined,
  settings: number | Series,
  statistic: (values: Float64Array, settings: Float64Array, subject: string) => Float64Array,
): number | Series {
  const list = listOf(settings);
  if (labels !== undefined && list.length !== 1)
    fail("H602", `\`${name}\` cannot take both a list and \`by\`.`, "Call it once for each element of the list.");
  if (typeof settings === "number" || labels !== undefined)
    return reduce(name, x, labels, (values, subject) => statistic(values, list, subject)[0]);
  const subject = `\`${name}\``;
  return series(statistic(x.values, list, subject).map((result) => requireFinite(subject, result)));
}

export const groups = builtin({
  name: "groups",
  about:
    "The distinct values of a column, in the order of the results that `by:` gives: ascending for numbers and dates, and in order of first appearance for text.",
  parameters: { by: { kind: "any", about: "a column of numbers, text or dates" } },
  returns: "any",
  run: (args) => grouping("groups", args.by).keys,
});
