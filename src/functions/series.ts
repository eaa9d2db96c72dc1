import { pick } from "../data/calendar.js";
import { limits } from "../language/limits.js";
import { isColumn, pickElements } from "../values/access.js";
import { requireAligned } from "../values/alignment.js";
import { type Builtin, builtin } from "../values/builtin.js";
import { wrongKind } from "../values/coerce.js";
import { type ColumnValue, isKind, type Series, series, type Table, type Value } from "../values/value.js";
import { mapColumns } from "./dated/columns.js";

function offsetsWhere(length: number, keep: (offset: number) => boolean): number[] {
  const offsets: number[] = [];
  for (let offset = 0; offset < length; offset++) if (keep(offset)) offsets.push(offset);
  return offsets;
}

function pickRows(value: ColumnValue | Table, offsets: readonly number[]): Value {
  if (value.kind !== "table") return pickElements(value, offsets);
  return mapColumns(value, value.dates && pick(value.dates, offsets), (column) => pickElements(column, offsets));
}

function rowsOf(value: Value, name: string): ColumnValue | Table {
  return isColumn(value) || isKind(value, "table")
    ? value
    : wrongKind(value, "a series or a table", `The first argument of \`${name}\``);
}

/** `values` in the places of the last elements of `x`. */
function endingLike(x: Series, values: Float64Array): Series {
  const dropped = x.values.length - values.length;
  return {
    ...x,
    values,
    dates: x.dates?.subarray(dropped),
    start: x.start === undefined ? undefined : x.start + dropped,
  };
}

const x = { kind: "series", about: "a series" } as const;
const distance = { kind: "integer", about: "the number of steps back", default: 1, min: 1 } as const;
const points = { kind: "integer", about: "the number of values", min: 1, max: limits.seriesLength } as const;
const finite = (about: string) => ({ kind: "number", about, min: -Number.MAX_VALUE, max: Number.MAX_VALUE }) as const;

export const seriesFunctions: Builtin[] = [
  builtin({
    name: "diff",
    about: "Each element less the one `lag` before it. The result is that much shorter, and keeps the later dates.",
    parameters: { x, lag: distance },
    returns: "series",
    run({ x, lag }) {
      const values = new Float64Array(Math.max(0, x.values.length - lag));
      for (let i = 0; i < values.length; i++) {
        const change = x.values[i + lag] - x.values[i];
        values[i] = Number.isFinite(change) ? change : Number.NaN;
      }
      return endingLike(x, values);
    },
  }),
  builtin({
    name: "lag",
    about: "The series moved `steps` later, so that it is that much shorter and lines up with `diff(x, steps)`.",
    parameters: { x, steps: distance },
    returns: "series",
    run: ({ x, steps }) => endingLike(x, x.values.slice(0, Math.max(0, x.values.length - steps))),
  }),
  builtin({
    name: "cumsum",
    about: "The running total.",
    parameters: { x: { ...x, kind: "sample" } },
    returns: "series",
    run({ x }) {
      const values = x.values.slice();
      for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
      return { ...x, values: values.map((total) => (Number.isFinite(total) ? total : Number.NaN)) };
    },
  }),
  builtin({
    name: "dropna",
    about: "A series without its missing values, or a table without the rows that have any.",
    parameters: { x: { kind: "any", about: "a series or a table" } },
    returns: "any",
    run({ x }) {
      const rows = rowsOf(x, "dropna");
      const columns = rows.kind === "table" ? rows.columns.map((column) => column.read()) : [rows];
      const isPresent = (offset: number) =>
        columns.every(
          ({ values }) => !Number.isNaN(values[offset]) && (rows.kind === "table" || values[offset] !== ""),
        );
      const kept = pickRows(rows, offsetsWhere(columns[0]?.values.length ?? 0, isPresent));
      return isKind(kept, "series") ? { ...kept, whyMissing: undefined } : kept;
    },
  }),
  builtin({
    name: "is_missing",
    about: "1 where an element is missing, and 0 elsewhere.",
    parameters: { x: { kind: "numeric", about: "a number or a series" } },
    returns: "numeric",
    run: ({ x }) =>
      typeof x === "number"
        ? Number(Number.isNaN(x))
        : { ...x, values: x.values.map((value) => Number(Number.isNaN(value))), whyMissing: undefined },
  }),
  builtin({
    name: "subset",
    about: "The elements of a series, or the rows of a table, for which a condition holds.",
    parameters: {
      x: { kind: "any", about: "a series or a table" },
      condition: { kind: "sample", about: "one truth value for each element" },
    },
    returns: "any",
    run({ x, condition }) {
      const rows = rowsOf(x, "subset");
      requireAligned(
        rows.kind !== "table" ? rows : rows.dates ? { values: rows.dates, dates: rows.dates } : rows.columns[0].read(),
        condition,
      );
      return pickRows(
        rows,
        offsetsWhere(condition.values.length, (offset) => condition.values[offset] !== 0),
      );
    },
  }),
  builtin({
    name: "every",
    about: "The first element, and every `step`th after it. Dates are kept, but a path's `t` is not.",
    parameters: { x, step: { kind: "integer", about: "the distance between the elements kept", min: 1 } },
    returns: "series",
    run: ({ x, step }) =>
      pickElements(
        x,
        offsetsWhere(x.values.length, (offset) => offset % step === 0),
      ),
  }),
  builtin({
    name: "sort",
    about: "The values in ascending order.",
    parameters: { x: { ...x, kind: "sample" } },
    returns: "series",
    run: ({ x }) => series(x.values.toSorted()),
  }),
  builtin({
    name: "reverse",
    about: "The values from the last to the first, without their dates.",
    parameters: { x },
    returns: "series",
    run: ({ x }) => series(x.values.toReversed(), { whyMissing: x.whyMissing }),
  }),
  builtin({
    name: "linspace",
    about: "Evenly spaced numbers, both ends included.",
    parameters: { from: finite("the first value"), to: finite("the last value"), points },
    returns: "series",
    run: ({ from, to, points }) => series(evenlySpaced(from, to, points)),
  }),
  builtin({
    name: "repeat",
    about: "One number, several times over.",
    parameters: { value: finite("the number"), times: { ...points, min: 0 } },
    returns: "series",
    run: ({ value, times }) => series(new Float64Array(times).fill(value)),
  }),
  builtin({
    name: "all",
    about: "1 if a condition holds for every element, and otherwise 0.",
    parameters: { condition: { kind: "sample", about: "a series of truth values" } },
    returns: "number",
    run: ({ condition }) => Number(!condition.values.includes(0)),
  }),
  builtin({
    name: "any",
    about: "1 if a condition holds for some element, and otherwise 0.",
    parameters: { condition: { kind: "sample", about: "a series of truth values" } },
    returns: "number",
    run: ({ condition }) => Number(condition.values.some((holds) => holds !== 0)),
  }),
];

/** Multiplying before dividing gives 0.3, not 0.30000000000000004, as the fourth of 11 points from 0 to 1. */
export function evenlySpaced(from: number, to: number, points: number): Float64Array {
  return new Float64Array(points).map((_, i) =>
    i === 0 ? from : i === points - 1 ? to : from + ((to - from) * i) / (points - 1),
  );
}
