import { fail } from "../language/problem.js";
import { type DateColumn, dateText, namesDates, sampleRows } from "./date-column.js";
import { at, filledCells, filledWidth, type Grid, type Notes, type Row, range, textAt } from "./grid.js";
import { isWords } from "./number.js";
import { isComment, isOverflow, isTotal, Sorter } from "./sorter.js";
import { stampOf } from "./stamp.js";
import { quote } from "./text.js";

/** The rows of one table, by index. */
export interface Body {
  /** Titles and headers. */
  readonly above: number[];
  readonly rows: number[];
  /** Where the next table starts, if there is one. */
  readonly next?: number;
  /** Whether that table could as well be the one that was meant, or the rest of this one. */
  readonly rivalled?: boolean;
}

const contents = (row: Row) =>
  range(filledWidth(row))
    .map((i) => textAt(row, i).replace("\uFEFF", ""))
    .join("\0");

function undatedRow(grid: Grid, row: number, column: number): never {
  const text = textAt(grid.rows[row], column);
  return fail(
    "H509",
    `${at(grid, row)}: the row has values, but ${text === "" ? "no date" : `${quote(text)} is not a date`}.`,
    'Correct or remove the row. `date_column:` picks another column, and `dates: "none"` reads the rows undated, in the file\'s order.',
  );
}

function warnOfLeftOut(grid: Grid, row: number, notes: Notes): void {
  notes.warn(
    `${at(grid, row)}: the row ${quote(grid.rows[row].join(" "))} is not part of the series, and was left out.`,
    "If it belongs to the data, correct it; if not, remove it.",
  );
}

/** Deals with rows that are not data, and that stand within a table or directly above or below it. */
function passOver(grid: Grid, rows: readonly number[], sorter: Sorter, inside: boolean, notes: Notes): void {
  let attached = true;
  for (const index of rows) {
    const row = grid.rows[index];
    if (!inside && (filledCells(row) === 0 || sorter.isHeader(row))) attached = false;
    if (filledCells(row) === 0) continue;
    const date = sorter.dates ? textAt(row, sorter.dates.column) : "";
    const valued = !isComment(row) && sorter.hasNumbers(row);
    const likeDate =
      (/^\d+[-/.]\S*\d/.test(date) || (valued && isOverflow(date))) && (valued || (attached && !date.includes(" ")));
    if (sorter.dates && (likeDate || (valued && inside && !isTotal(row)))) undatedRow(grid, index, sorter.dates.column);
    if (valued && attached) warnOfLeftOut(grid, index, notes);
    notes.skip(index, valued && attached ? "values without a date" : inside ? "note" : "footer");
  }
}

/** What the rows between two rows of data are. */
function interruption(
  grid: Grid,
  body: Body,
  gap: readonly number[],
  sorter: Sorter,
): "header" | "table" | "rival" | "notes" {
  const filled = gap.map((i) => grid.rows[i]).filter((row) => filledCells(row) > 0);
  if (!filled.some((row) => sorter.isHeader(row))) return "notes";
  const known = new Set(body.above.map((i) => contents(grid.rows[i])));
  const dateIn = (i: number) => (sorter.dates ? dateText(grid.rows[i], sorter.dates.column) : "");
  const [before, after] = [dateIn(gap[0] - 1), dateIn(gap[gap.length - 1] + 1)];
  const alike = sorter.dates?.numeric ? before.length === after.length : stampOf(before)?.form === stampOf(after)?.form;
  const apart = filled.length < gap.length;
  if (alike && filled.every((row) => known.has(contents(row))) && (sorter.dates || !apart)) return "header";
  const renamed = sorter.dates && filled.some((row) => namesDates(textAt(row, sorter.dates?.column ?? 0)));
  if (!alike) return apart ? "table" : "rival";
  return apart || renamed || (sorter.dates && filled.length > 1) ? "rival" : "notes";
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
      const ends = kind === "table" || kind === "rival";
      if (
        ends &&
        index - start < 500 &&
        body.rows.length < 3 &&
        !body.rows.some((i) => sorter.hasNumbers(grid.rows[i]))
      )
        return findBody(grid, start, index, dates, notes);
      if (ends) return { ...body, next: gap[0], rivalled: kind === "rival" };
      spaced ||= body.rows.length === 1 && filledCells(grid.rows[index + 1] ?? []) === 0;
      const hole =
        dates || spaced ? undefined : gap.find((i) => grid.rows[i].length > 1 && filledCells(grid.rows[i]) === 0);
      if (hole !== undefined)
        notes.warn(
          `${at(grid, hole)}: an empty row was left out of a table that has no dates.`,
          "If it stands for missing values, write NA in it; if not, remove it.",
        );
      if (kind === "header") for (const i of gap) notes.skip(i, "repeated header");
      else settle(true);
      gap = [];
    } else if (started && dates?.periodic && sorter.startsOver(grid.rows[index - 1], row))
      return { ...body, next: index, rivalled: true };
    if (!started) inspectAbove(grid, body, first, sorter, notes);
    body.rows.push(index);
  }
  // A table whose dates are written in another way has shown no row of data yet.
  const heads = (index: number) =>
    filledCells(grid.rows[index]) > 1 &&
    sorter.isHeader(grid.rows[index]) &&
    sorter.hasNumbers(grid.rows[index + 1] ?? []);
  if (dates && gap.some(heads))
    return { ...body, next: gap[0], rivalled: !gap.some((i) => filledCells(grid.rows[i]) === 0) };
  settle(false);
  return body;
}

/** A row of values directly above the data is its first row with a faulty date, unless it is one of several that describe the series. */
function inspectAbove(grid: Grid, { above }: Body, first: number, sorter: Sorter, notes: Notes): void {
  const last = above.at(-1);
  if (!sorter.dates || last === undefined || last < first) return;
  const row = grid.rows[last];
  const date = textAt(row, sorter.dates.column);
  if (isComment(row) || !sorter.hasNumbers(row) || sorter.hasWords(row)) return;
  if (/^\d+[-/.]/.test(date) || isOverflow(date)) undatedRow(grid, last, sorter.dates.column);
  if (above.length < 2 || date.endsWith(":") || !sorter.isHeader(grid.rows[last - 1])) return;
  const underNames = above.length === 2 || namesDates(textAt(grid.rows[last - 1], sorter.dates.column));
  if (underNames || /^$|\d/.test(date)) warnOfLeftOut(grid, last, notes);
}
