import type { ColumnValue, Table } from "../values/value.js";
import { readDates } from "./dates.js";
import { at, textAt } from "./grid.js";
import type { Layout } from "./layout.js";
import { once } from "./lazy.js";
import { isMissing } from "./number.js";
import type { NumberReader } from "./numbers.js";
import { ownDateColumns, requireSameDates } from "./row-dates.js";
import { stampOf } from "./stamp.js";
import { oneLine } from "./text.js";

/** Some of a table's rows, by their indices in the grid, with their dates. */
export interface Selection {
  readonly rows: readonly number[];
  readonly dates?: Float64Array;
}

function readColumn(layout: Layout, numbers: NumberReader, column: number, { rows, dates }: Selection): ColumnValue {
  const { grid, dateColumn } = layout;
  // A column named Year stays numbers, for `where: Year > 1990`; the table's `date` has it as dates.
  const isYears = /^\d{4}$/.test(textAt(grid.rows[rows[0]], column)) && !/^date$/i.test(layout.names[column]);
  if (column === dateColumn && dates && !isYears) return { kind: "dates", values: dates };
  if (numbers.isNumeric(column)) return numbers.read(column, rows, dates);
  const texts = rows.map((row) => textAt(grid.rows[row], column));
  if (dates && texts.every((text) => !isMissing(text) && stampOf(text))) {
    const { dates: given, first_year: firstYear, clock } = numbers.options;
    const order = given === "dmy" || given === "mdy" || given === "ymd" ? given : undefined;
    const read = readDates({ texts, at: (position) => at(grid, rows[position]), layout: order, firstYear, clock });
    return { kind: "dates", values: read.dates, dates };
  }
  return {
    kind: "texts",
    values: texts.map((text) => (numbers.isDeclaredMissing(text) ? "" : oneLine(text))),
    dates,
  };
}

/** A table whose columns are read when they are first used. */
export function tableFrom(layout: Layout, numbers: NumberReader, selection: Selection): Table {
  const ownDates = once(() => ownDateColumns(layout));
  const columns = layout.names.map((name, column) => ({
    name,
    read: once(() => {
      const value = readColumn(layout, numbers, column, selection);
      if (value.kind === "series") requireSameDates(layout, column, ownDates()[column], selection.rows);
      return value;
    }),
  }));
  return { kind: "table", columns, dates: selection.dates, origin: layout.grid.origin };
}
