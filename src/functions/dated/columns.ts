import { pick } from "../../data/calendar.js";
import { once } from "../../data/lazy.js";
import { fail } from "../../language/problem.js";
import { wrongKind } from "../../values/coerce.js";
import { counted, formatDate } from "../../values/format.js";
import { type ColumnValue, isKind, type Series, series, type Table, type Value } from "../../values/value.js";

export type Dated = ColumnValue | Table;

export const x = { kind: "any", about: "a dated series or table" } as const;
export function asDated(value: Value, subject: string): Dated {
  if (isKind(value, "series") || isKind(value, "texts") || isKind(value, "dates") || isKind(value, "table"))
    return value;
  return wrongKind(value, "a dated series or table", subject);
}

export function datesOf(value: Dated, subject: string): Float64Array {
  const dates = value.kind === "dates" ? value.values : value.dates;
  if (dates) return dates;
  return fail(
    "H514",
    `${subject} has no dates.`,
    "Dates come from a data file's date column; `hamlet data FILE` shows whether one was found.",
  );
}

/** Says which elements are missing now, keeping the reason that the series had before. */
export function explained(values: Float64Array, dates: Float64Array, earlier: string | undefined): Series {
  const missing = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (missing === 0) return series(values, { dates });
  const first = formatDate(dates[values.findIndex(Number.isNaN)]);
  const why = `${missing} of ${counted(values.length, "date")}, the first being ${first}`;
  return series(values, { dates, whyMissing: earlier ? `${why} (before that, ${earlier})` : why });
}

/** The elements at `positions`, under new dates. A position of -1 gives a missing element. */
export function take(column: ColumnValue, positions: readonly number[], dates: Float64Array): ColumnValue {
  if (column.kind === "texts") return { kind: "texts", values: positions.map((i) => column.values[i] ?? ""), dates };
  const values = pick(column.values, positions);
  return column.kind === "dates" ? { kind: "dates", values, dates } : explained(values, dates, column.whyMissing);
}

/** Changes a series, or each column of a table when it is first used. */
export function mapColumns(
  value: Dated,
  dates: Float64Array | undefined,
  change: (column: ColumnValue) => ColumnValue,
): Dated {
  if (value.kind !== "table") return change(value);
  const changed = (column: ColumnValue): ColumnValue =>
    dates && column.kind === "dates" && column.values === value.dates
      ? { kind: "dates", values: dates }
      : change(column);
  const columns = value.columns.map((column) => ({ name: column.name, read: once(() => changed(column.read())) }));
  return { ...value, columns, dates };
}
