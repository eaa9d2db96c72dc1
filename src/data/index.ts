import type { Problem } from "../language/problem.js";
import type { Table } from "../values/value.js";
import { direction } from "./calendar.js";
import { requireTrueOrder, warnOfMovedDays } from "./clock.js";
import { layoutOf } from "./dates.js";
import { Notes } from "./grid.js";
import { findLayout } from "./layout.js";
import { NumberReader } from "./numbers.js";
import { openGrid } from "./open.js";
import type { ReadOptions } from "./options.js";
import { rowDates } from "./row-dates.js";
import { firstRepeat, inRange, matching, requireRegular, stackingColumns, withoutRepeats } from "./select.js";
import { calendarOf, type Summary } from "./summary.js";
import { type Selection, tableFrom } from "./table.js";

export type { ReadOptions, Summary };

export interface ReadTable {
  readonly table: Table;
  readonly summary: Summary;
  readonly warnings: Problem[];
}

async function understand(bytes: Uint8Array, name: string, given: ReadOptions) {
  const options = { ...given, dates: given.dates === undefined ? undefined : layoutOf(given.dates) };
  const notes = new Notes();
  const layout = findLayout(await openGrid(bytes, name, options, notes), options, notes);
  const { grid, dateColumn, header } = layout;
  const read = dateColumn === undefined ? undefined : rowDates(layout, dateColumn, options);
  if (read?.seemEarly)
    notes.warn(
      `The dates of ${grid.origin} run from Sunday to Thursday, late in the day, so each may be a day early.`,
      "If they are the market's midnights written in UTC, save the file again with its local dates.",
    );
  if (read && !options.clock) warnOfMovedDays(layout, read, notes);
  const numbers = new NumberReader(layout, options);
  const ranged = inRange(layout, read, options);
  requireRegular(layout, ranged, notes);
  const finish = (selection: Selection): ReadTable => ({
    table: tableFrom(layout, numbers, selection),
    summary: {
      format: grid.format,
      origin: grid.origin,
      encoding: grid.encoding,
      separator: grid.separator,
      header: header === undefined || grid.format === "json" ? undefined : grid.place(header),
      wide: layout.wasWide,
      rows: selection.rows.length,
      dates: read &&
        selection.dates && {
          column: layout.names[dateColumn ?? 0],
          written: read.about,
          newestFirst: direction(read.dates) < 0,
          ...calendarOf(selection.dates),
        },
      skipped: notes.skipped
        .toSorted((a, b) => a.first - b.first)
        .map(({ first, last, rows, why }) => ({
          place: first === last ? grid.place(first) : `${grid.place(first)} to ${grid.place(last)}`,
          rows,
          why,
        })),
    },
    warnings: notes.warnings,
  });
  return { layout, read, notes, finish, selection: matching(layout, numbers, ranged, options) };
}

/** A file's table, oldest first. `name` is for messages. */
export async function readTable(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<ReadTable> {
  const { layout, read, notes, finish, selection } = await understand(bytes, name, options);
  const kept = withoutRepeats(layout, selection, options, notes);
  if (read) requireTrueOrder(layout, read, kept);
  return finish(kept);
}

/** As `readTable`, but a long table is kept whole, and comes with the columns that tell its series apart. */
export async function inspectTable(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions,
): Promise<ReadTable & { stacking: { name: string; values: string[] }[] }> {
  const { layout, notes, finish, selection } = await understand(bytes, name, options);
  const stacking = options.duplicates || firstRepeat(selection) < 0 ? [] : stackingColumns(layout, selection);
  return { ...finish(stacking.length > 0 ? selection : withoutRepeats(layout, selection, options, notes)), stacking };
}
