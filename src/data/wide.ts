import { sampleRows, words } from "./date-column.js";
import { filledCells, filledWidth, type Grid, type Row, range, textAt } from "./grid.js";
import { requireWithinLimit } from "./limits.js";
import { monthNamed } from "./months.js";
import { isWords } from "./number.js";
import { compactDays, compactMonths, years } from "./serials.js";
import { stampOf } from "./stamp.js";

/** The columns that a header dates, if it has dates after its labels and the rows under it do not. */
function datedColumns(header: Row, below: readonly Row[]): number[] | undefined {
  const columns = range(filledWidth(header));
  const written = columns.filter((i) => stampOf(textAt(header, i)));
  const counted = columns.filter((i) =>
    [years, compactMonths, compactDays].some(({ read }) => read(textAt(header, i))),
  );
  const dated = written.length > 0 ? written : counted;
  const step = (i: number) => Number(textAt(header, dated[i])) - Number(textAt(header, dated[i - 1]));
  const inTurn =
    dated.length > 2 &&
    Math.abs(step(1)) <= 89 &&
    dated.every((_, i) => i === 0 || (Number.isInteger(step(i)) && step(i) * step(1) > 0));
  const yearly = textAt(header, dated[0]).length > 4 || dated.every((_, i) => i === 0 || step(i) === step(1));
  if (dated[0] === 0 || below.length === 0 || (written.length > 0 ? dated.length < 2 : !inTurn || !yearly))
    return undefined;
  const labels = range(dated[0]);
  const isLabel = (cell: Row[number]) => isWords(cell) && !stampOf(String(cell));
  if (!labels.some((i) => isLabel(below[0][i])) || labels.some((i) => stampOf(textAt(header, i)))) return undefined;
  return dated.some((i) => stampOf(textAt(below[0], i))) ? undefined : dated;
}

/** The twelve columns of a table that has a row for each year. */
function monthColumns(header: Row, below: readonly Row[]): number[] | undefined {
  const months = range(filledWidth(header)).filter((i) => monthNamed(words(textAt(header, i))));
  const inTurn =
    months.length === 12 && months.every((column, i) => monthNamed(words(textAt(header, column))) === i + 1);
  return inTurn && years.read(textAt(below[0], months[0] - 1)) ? months : undefined;
}

/** A table with dates across the top becomes a long one, with the columns Date and Value after its labels. */
export function lengthened(grid: Grid, start: number): Grid | undefined {
  const sample = sampleRows(grid, start).slice(0, 30);
  const filled = sample.map(filledCells);
  const position = filled.findIndex((count) => count > 2 && 2 * count > Math.max(...filled));
  const header = sample[position];
  const months = header && monthColumns(header, sample.slice(position + 1));
  const dated = months ?? (header && datedColumns(header, sample.slice(position + 1)));
  if (!dated) return undefined;
  const top = grid.rows.indexOf(header);
  const isDated = new Set(dated);
  const labels = months ? range(months[0] - 1) : range(filledWidth(header)).filter((i) => !isDated.has(i));
  const dateAt = (row: Row, i: number) => (months ? `${textAt(row, months[0] - 1)} ${textAt(header, i)}` : header[i]);
  const sources = range(grid.rows.length - top - 1, top + 1).filter((i) => filledCells(grid.rows[i]) > 1);
  requireWithinLimit(grid.origin, sources.length * dated.length, "line");
  requireWithinLimit(grid.origin, sources.length * dated.length * (labels.length + 2), "cell");
  // Eurostat puts its flags after the values, as in "1.5 p".
  const flagged = /\\time/i.test(textAt(header, dated[0] - 1));
  const rows = sources.flatMap((source) => {
    const row = grid.rows[source];
    const lead = labels.map((i) => row[i] ?? "");
    const surplus = filledWidth(row) > filledWidth(header) ? row.slice(filledWidth(header)) : [];
    return dated.map((i) => [
      ...lead,
      dateAt(row, i),
      flagged ? textAt(row, i).replace(/ [a-z]+$/, "") : (row[i] ?? ""),
      ...surplus,
    ]);
  });
  return {
    ...grid,
    rows: [[...labels.map((i) => textAt(header, i) || "Series"), "Date", "Value"], ...rows],
    place: (row) => grid.place(row === 0 ? top : sources[Math.floor((row - 1) / dated.length)]),
    header: 0,
  };
}
