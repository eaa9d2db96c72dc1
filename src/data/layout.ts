import { fail } from "../language/problem.js";
import { fold } from "../values/columns.js";
import { counted } from "../values/format.js";
import { type Body, findBody } from "./body.js";
import { type DateColumn, dateText, findDateColumn, sampleRows, words } from "./date-column.js";
import { at, filledCells, type Grid, Notes, range, textAt } from "./grid.js";
import { findHeader } from "./header.js";
import { isNumber } from "./number.js";
import { chosen } from "./open.js";
import type { ReadOptions } from "./options.js";
import { stampOf } from "./stamp.js";
import { quote } from "./text.js";
import { lengthened } from "./wide.js";

/** Where a table stands in its grid. */
export interface Layout {
  readonly grid: Grid;
  readonly names: readonly string[];
  /** The indices of the rows of data, and of the header. */
  readonly rows: readonly number[];
  readonly header?: number;
  readonly dateColumn?: number;
  /** Whether the user named that column. */
  readonly datesChosen: boolean;
  readonly wasWide: boolean;
}

function pickedColumn(grid: Grid, start: number, choice: NonNullable<ReadOptions["date_column"]>): DateColumn {
  const sample = sampleRows(grid, start);
  const isWanted = (cell: unknown) => typeof choice === "string" && fold(String(cell)) === fold(choice);
  const names =
    sample.find((row) => row.some(isWanted)) ??
    sample.slice(0, 30).reduce((a, b) => (filledCells(b) > filledCells(a) ? b : a), []);
  const column = chosen(names.map(String), choice, "date_column", grid.origin);
  return forced(grid, start, column);
}

function forced(grid: Grid, start: number, column: number): DateColumn {
  const texts = sampleRows(grid, start).map((row) => dateText(row, column));
  return { column, numeric: texts.filter(isNumber).length > texts.filter(stampOf).length };
}

function dateColumnFor(grid: Grid, start: number, options: ReadOptions): DateColumn | undefined {
  if (options.dates === "none") return undefined;
  if (options.date_column !== undefined) return pickedColumn(grid, start, options.date_column);
  return findDateColumn(grid, start);
}

/** A column that should hold the dates although they were not recognised, so that the rows are not left in any order. */
function expectedDates(grid: Grid, body: Body, names: readonly string[], options: ReadOptions): number | undefined {
  if (options.dates === "none") return undefined;
  const named = names.findIndex((name) =>
    /^(?:dates?|datum|fecha|datetime|timestamp|time period|month|quarter|period)$/.test(words(name)),
  );
  if (options.dates !== undefined) return Math.max(named, 0);
  const isCount = (row: number) => /^(?:-?\d{1,4}(?:[.,]\d+)?|\D*)$/.test(textAt(grid.rows[row], named));
  return named >= 0 && !body.rows.slice(0, 20).every(isCount) ? named : undefined;
}

/** Rows that stay in the file's order may be newest first, which would turn every return round. */
function warnOfUnreadDates(grid: Grid, { rows }: Body, notes: Notes): void {
  const texts = rows.slice(0, 20).map((row) => textAt(grid.rows[row], 0));
  const resemblesDate = (text: string) => !isNumber(text) && /\d\D+\d|(?:19|20)\d\d/.test(text);
  if (!texts.every(resemblesDate)) return;
  notes.warn(
    `${at(grid, rows[0])}: ${quote(texts[0])} was not understood as a date, so the rows keep the file's order.`,
    'Save the dates as 2020-01-31, or say `dates: "none"` if the rows are oldest first.',
  );
}

function headerIndex(grid: Grid, line: number | undefined): number | undefined {
  if (line === undefined || grid.header !== undefined) return grid.header;
  const index = line === 0 ? -1 : (grid.rowOn?.(line) ?? line - 1);
  if (line === 0 || filledCells(grid.rows[index] ?? []) > 0) return index;
  return fail("H507", `${grid.origin} has nothing on line ${line}, which \`header:\` names.`, "Lines count from 1.");
}

function firstBody(grid: Grid, start: number, options: ReadOptions): Body {
  return findBody(grid, start, start, dateColumnFor(grid, start, options), new Notes());
}

/** The row at which the table that `table:` asks for starts. */
function tableStart(grid: Grid, options: ReadOptions): number {
  let start = 0;
  for (let table = 1; table < (options.table ?? 1) && grid.format !== "json"; table++) {
    const { next } = firstBody(grid, start, options);
    if (next === undefined)
      return fail("H507", `${grid.origin} has only ${counted(table, "table")}.`, `Give \`table:\` at most ${table}.`);
    start = next;
  }
  return start;
}

export function findLayout(grid: Grid, options: ReadOptions, notes: Notes, wasWide = false): Layout {
  const given = headerIndex(grid, options.header);
  const start = given !== undefined && given >= 0 ? given : tableStart(grid, options);
  const long = wasWide || given === -1 || options.dates === "none" ? undefined : lengthened(grid, start);
  if (long) return findLayout(long, { ...options, date_column: long.rows[0].length - 1 }, notes, true);
  const dates = dateColumnFor(grid, start, options);
  const first = given === start ? start + 1 : start;
  const body = findBody(grid, start, first, dates, notes);
  if (body.rows.length === 0)
    fail(
      "H506",
      `${grid.origin} has no rows of ${options.date_column === undefined ? "numbers or dates" : "dates in the column that `date_column:` names"}.`,
      "Check that it is the right file and was downloaded whole. `separator:` and `encoding:` say how to read an unusual one.",
    );
  // A series that starts over at another frequency stands under the first table's header.
  const above = start > 0 && body.above.length === 0 ? firstBody(grid, 0, options).above : body.above;
  const { names, row } = findHeader(grid, { ...body, above }, dates?.column, given, notes);
  if (body.next !== undefined && body.rivalled && options.table === undefined)
    notes.warn(
      `${at(grid, body.next)}: another table seems to start here, and was not read.`,
      "Say which you mean with `table: 1` or `table: 2`. If they are one table, remove the lines between them.",
    );
  if (body.next !== undefined)
    for (const index of range(grid.rows.length - body.next, body.next))
      if (filledCells(grid.rows[index]) > 0)
        notes.skip(index, `another table, which \`table: ${(options.table ?? 1) + 1}\` reads`);
  const dateColumn = dates?.column ?? expectedDates(grid, body, names, options);
  if (dateColumn === undefined && options.dates !== "none") warnOfUnreadDates(grid, body, notes);
  const isUsed = (column: number) => names[column] !== "" || body.rows.some((i) => textAt(grid.rows[i], column) !== "");
  const width = range(names.length).findLastIndex(isUsed) + 1;
  return {
    grid,
    names: names.slice(0, width).map((name, i) => name || (i === dateColumn ? "Date" : `column ${i + 1}`)),
    rows: body.rows,
    header: row,
    dateColumn,
    datesChosen: options.date_column !== undefined,
    wasWide,
  };
}
