import { fail } from "../language/problem.js";
import { type DateColumn, dateText, isNumericDate, namesDates, sampleRows, widest } from "./date-column.js";
import { at, filledCells, filledWidth, type Grid, type Notes, type Row, range, textAt } from "./grid.js";
import { isMissing, isNumber, isWords } from "./number.js";
import { stampOf } from "./stamp.js";
import { quote } from "./text.js";

/** The rows of one table, by index. */
export interface Body {
  /** Titles and headers. */
  readonly above: number[];
  readonly rows: number[];
  /** Where the next table starts, if there is one. */
  readonly next?: number;
}

/** The same text but for its digits. */
function sameShape(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y && (x < 48 || x > 57 || y < 48 || y > 57)) return false;
  }
  return true;
}

const isComment = (row: Row) => /^(?:#|\/\/)/.test(textAt(row, 0)) && !isMissing(textAt(row, 0));
const isTotal = (row: Row) =>
  /^(?:(?:grand |sub)?total|sum|summe|gesamt|average|mean|mittelwert)\b/i.test(
    textAt(
      row,
      row.findIndex((cell) => cell !== ""),
    ),
  );
const contents = (row: Row) =>
  range(filledWidth(row))
    .map((i) => textAt(row, i).replace("\uFEFF", ""))
    .join("\0");

/** Tells rows of data from the rest, by their date or else by their numbers. */
class Sorter {
  private latest = "\0";
  readonly numeric: readonly number[];

  constructor(
    sample: readonly Row[],
    readonly dates: DateColumn | undefined,
  ) {
    const rows = sample.filter((row) => (dates ? this.isData(row, true) : row.some(isNumber))).slice(0, 100);
    const count = (column: number, test: typeof isNumber) => rows.filter((row) => test(row[column])).length;
    this.numeric = range(widest(rows)).filter((i) => i !== dates?.column && count(i, isNumber) > count(i, isWords));
  }

  isData(row: Row, started: boolean): boolean {
    if (!this.dates) return started ? this.hasNumbers(row) && !isTotal(row) && !isComment(row) : this.opens(row);
    const text = dateText(row, this.dates.column);
    if (sameShape(text, this.latest)) return true;
    if (this.dates.numeric ? !isNumericDate(text) : !stampOf(text)) return false;
    this.latest = text;
    return true;
  }

  private opens(row: Row): boolean {
    // pandas numbers the columns that have no names.
    if (textAt(row, 0) === "" && row.every((_, i) => i === 0 || textAt(row, i) === String(i - 1))) return false;
    if (this.hasWords(row) || isComment(row) || filledCells(row) === 0) return false;
    return row.length > (this.numeric.at(-1) ?? 0) && (this.hasNumbers(row) || row.every((cell) => !isWords(cell)));
  }

  hasNumbers(row: Row): boolean {
    return this.numeric.some((column) => isNumber(row[column]));
  }

  hasWords(row: Row): boolean {
    return this.numeric.some((column) => isWords(row[column]));
  }

  isHeader(row: Row): boolean {
    if (isComment(row)) return false;
    if (this.dates && namesDates(textAt(row, this.dates.column)) && filledCells(row) > 1) return true;
    return !this.hasNumbers(row) && 2 * this.numeric.filter((i) => isWords(row[i])).length > this.numeric.length;
  }
}

function undatedRow(grid: Grid, row: number, column: number): never {
  const text = textAt(grid.rows[row], column);
  return fail(
    "H509",
    `${at(grid, row)}: the row has values, but ${text === "" ? "no date" : `${quote(text)} is not a date`}.`,
    'Correct or remove the row. `date_column:` picks another column, and `dates: "none"` reads the rows undated, in the file\'s order.',
  );
}

/** Deals with rows that are not data, and that stand within a table or directly above or below it. */
function passOver(grid: Grid, rows: readonly number[], sorter: Sorter, inside: boolean, notes: Notes): void {
  let attached = true;
  for (const index of rows) {
    const row = grid.rows[index];
    if (!inside && (filledCells(row) === 0 || sorter.isHeader(row))) attached = false;
    if (filledCells(row) === 0) continue;
    const date = sorter.dates && textAt(row, sorter.dates.column);
    const valued = !isComment(row) && sorter.hasNumbers(row);
    const likeDate = /^\d+[-/.]\S*\d/.test(date ?? "") && (valued || (attached && !date?.includes(" ")));
    if (sorter.dates && (likeDate || (valued && inside && !isTotal(row)))) undatedRow(grid, index, sorter.dates.column);
    if (valued && attached && !notes.skipped.some(({ why }) => why === "values without a date"))
      notes.warn(
        `${at(grid, index)}: the row ${quote(row.join(" "))} is not part of the series, and was left out.`,
        "If it belongs to the data, correct it; if not, remove it.",
      );
    notes.skip(index, valued && attached ? "values without a date" : inside ? "note" : "footer");
  }
}

/** What the rows between two rows of data are. */
function interruption(grid: Grid, body: Body, gap: readonly number[], sorter: Sorter): "header" | "table" | "notes" {
  const filled = gap.map((i) => grid.rows[i]).filter((row) => filledCells(row) > 0);
  if (!filled.some((row) => sorter.isHeader(row))) return "notes";
  const known = new Set(body.above.map((i) => contents(grid.rows[i])));
  const dateIn = (i: number) => (sorter.dates ? dateText(grid.rows[i], sorter.dates.column) : "");
  const [before, after] = [dateIn(gap[0] - 1), dateIn(gap[gap.length - 1] + 1)];
  const alike = sorter.dates?.numeric ? before.length === after.length : stampOf(before)?.form === stampOf(after)?.form;
  const apart = filled.length < gap.length;
  if (alike && filled.every((row) => known.has(contents(row))) && (sorter.dates || !apart)) return "header";
  const renamed = sorter.dates && filled.some((row) => namesDates(textAt(row, sorter.dates?.column ?? 0)));
  return apart || renamed || !alike || (sorter.dates && filled.length > 1) ? "table" : "notes";
}

/** In an undated table a row's place is all that dates it, so a row of missing values or stray words keeps its place. */
function holdsPlace(grid: Grid, index: number, inside: boolean, spaced: boolean): boolean {
  const row = grid.rows[index];
  if (filledCells(row) === 0)
    return (
      inside &&
      !spaced &&
      grid.rows[index - 1].length === 1 &&
      grid.rows[index + 1].length === 1 &&
      grid.rows[0].length === 1
    );
  if (isComment(row) || isTotal(row)) return false;
  return inside || !row.some(isWords) || /^[-+]?\d\S*$/.test(textAt(row, 0));
}

/** The first table at or after the row `start`. The rows before `first` are known not to be data. */
export function findBody(grid: Grid, start: number, first: number, dates: DateColumn | undefined, notes: Notes): Body {
  const sorter = new Sorter(sampleRows(grid, first), dates);
  const body: Body = { above: [], rows: [] };
  let gap: number[] = [];
  let spaced = false;
  const settle = (inside: boolean) => {
    const end = inside ? gap.length : gap.findIndex((i) => !holdsPlace(grid, i, false, spaced)) >>> 0;
    const kept = new Set(dates ? [] : gap.slice(0, end).filter((i) => holdsPlace(grid, i, inside, spaced)));
    for (const index of kept) body.rows.push(index);
    passOver(
      grid,
      gap.filter((i) => !kept.has(i)),
      sorter,
      inside,
      notes,
    );
  };
  for (let index = start; index < grid.rows.length; index++) {
    const row = grid.rows[index];
    const started = body.rows.length > 0;
    const lone = dates && row.length === 1 && sorter.numeric.length > 0 && (!started || gap.length > 0);
    if (index < first || lone || !sorter.isData(row, started)) {
      (started ? gap : body.above).push(index);
      continue;
    }
    if (gap.length > 0) {
      const kind = interruption(grid, body, gap, sorter);
      if (kind === "table" && body.rows.length < 3 && !body.rows.some((i) => sorter.hasNumbers(grid.rows[i])))
        return findBody(grid, start, index, dates, notes);
      if (kind === "table") {
        if (gap.every((i) => filledCells(grid.rows[i]) > 0)) warnOfTable(grid, gap[0], notes);
        return { ...body, next: gap[0] };
      }
      spaced ||= body.rows.length === 1 && filledCells(grid.rows[index + 1] ?? []) === 0;
      if (kind === "header") for (const i of gap) notes.skip(i, "repeated header");
      else settle(true);
      gap = [];
    }
    body.rows.push(index);
  }
  settle(false);
  const last = body.above.at(-1);
  const date = dates && last !== undefined && last >= first ? textAt(grid.rows[last], dates.column) : "";
  if (dates && last !== undefined && /^\d+[-/.]/.test(date) && sorter.hasNumbers(grid.rows[last]))
    undatedRow(grid, last, dates.column);
  return body;
}

function warnOfTable(grid: Grid, row: number, notes: Notes): void {
  notes.warn(`${at(grid, row)}: another table seems to start here, and was not read.`, "`table: 2` reads it.");
}
