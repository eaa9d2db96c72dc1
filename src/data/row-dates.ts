import { fail } from "../language/problem.js";
import { dateText, words } from "./date-column.js";
import { layoutOf, type ReadDates, readDates } from "./dates.js";
import { at, type Row, textAt } from "./grid.js";
import type { Layout } from "./layout.js";
import { monthNamed } from "./months.js";
import { isNumber } from "./number.js";
import type { ReadOptions } from "./options.js";
import { stampOf, timeIn } from "./stamp.js";
import { quote } from "./text.js";

/** Puts together dates that are spread over columns: Year, Month and Day, or Date and Time. */
function assembler({ grid, names, rows }: Layout, column: number): (row: Row) => string {
  const named = (pattern: RegExp) => names.findIndex((name) => pattern.test(words(name)));
  const sample = rows.slice(0, 20).map((row) => grid.rows[row]);
  const all = (other: number, pattern: RegExp) => other >= 0 && sample.every((row) => pattern.test(textAt(row, other)));
  const [monthByName, day, quarter] = [
    /^(?:month|monat|mois|mes|mon?)$/,
    /^(?:day|tag|jour|dia)$/,
    /^(?:quarter|quartal|qtr)$/,
  ].map(named);
  const monthsFollow = sample.every((row) => monthNamed(words(textAt(row, column + 1))));
  const month = monthByName < 0 && monthsFollow ? column + 1 : monthByName;
  if (all(column, /^\d{4}(?:\.0)?$/)) {
    const year = (row: Row) => textAt(row, column).slice(0, 4);
    const digits = (row: Row, other: number) => textAt(row, other).replace(/^[MQ]|\.0$/i, "");
    const monthOf = (row: Row) => monthNamed(words(textAt(row, month))) ?? digits(row, month);
    const period = named(/^period$/);
    if (all(month, /^(?:M?\d\d?(?:\.0)?|\p{L}+\.?)$/u))
      return day < 0
        ? (row) => `${year(row)}M${monthOf(row)}`
        : (row) => `${year(row)}-${monthOf(row)}-${digits(row, day)}`;
    if (all(quarter, /^Q?\d(?:\.0)?$/i)) return (row) => `${year(row)}Q${digits(row, quarter)}`;
    if (all(period, /^[MQ]\d\d?$/)) return (row) => year(row) + textAt(row, period);
  }
  const time = named(/^(?:time|zeit|uhrzeit|hora|heure)$/);
  const clock = [column + 1, time].find((other) => sample.every((row) => timeIn(textAt(row, other))?.index === 0));
  const hasTime = sample.some((row) => textAt(row, column).includes(":"));
  if (clock !== undefined && !hasTime) return (row) => `${dateText(row, column)} ${textAt(row, clock)}`;
  if (time !== column && all(time, /^\d{1,6}$/) && all(column, /^\d{8}$/)) {
    // 930 is half past nine, unless other times show that the last two digits are seconds.
    const seconds = rows.some((row) => textAt(grid.rows[row], time).length > 4) ? "" : "00";
    return (row) => `${textAt(row, column)} ${(textAt(row, time) + seconds).padStart(6, "0")}`;
  }
  return (row) => dateText(row, column);
}

/** The date of each row of a table, in the file's order. */
export function rowDates(layout: Layout, column: number, options: ReadOptions): ReadDates {
  const { grid, rows } = layout;
  const textOf = assembler(layout, column);
  const manner = options.dates === undefined ? undefined : layoutOf(options.dates);
  return readDates({
    texts: rows.map((row) => textOf(grid.rows[row])),
    at: (position) => at(grid, rows[position]),
    layout: manner === "none" ? undefined : manner,
    firstYear: options.first_year,
    clock: options.clock,
  });
}

/** For each column, the nearest column of dates to its left that heads a block of series pasted side by side. */
export function ownDateColumns({ grid, names, rows, dateColumn, datesChosen, header }: Layout): (number | undefined)[] {
  if (dateColumn === undefined) return [];
  const sample = rows.slice(0, 20).map((row) => grid.rows[row]);
  const nameOf = (i: number) => words(header === undefined ? "" : textAt(grid.rows[header], i));
  const firstNumbers = names.findIndex((_, i) => i > dateColumn && sample.some((row) => isNumber(row[i])));
  // Under another name, it must repeat the pattern of the first block: dates that do not recur, after numbers.
  const repeatsPattern = (i: number) =>
    !datesChosen &&
    firstNumbers >= 0 &&
    i > firstNumbers &&
    new Set(sample.map((row) => row[i])).size === sample.length;
  let own: number | undefined;
  return names.map((_, i) => {
    const dated = sample.some((row) => stampOf(textAt(row, i)));
    if (i === dateColumn) own = undefined;
    else if (dated && (nameOf(i) === nameOf(dateColumn) || repeatsPattern(i))) own = i;
    return own;
  });
}

/** Refuses a column that follows other dates than the table's. */
export function requireSameDates(
  layout: Layout,
  column: number,
  own: number | undefined,
  rows: readonly number[],
): void {
  const { grid, names, dateColumn, datesChosen } = layout;
  if (own === undefined || dateColumn === undefined) return;
  const text = (row: number, i: number) => textAt(grid.rows[row], i);
  const row = rows.find((i) => text(i, own) !== text(i, dateColumn) && text(i, column) !== "");
  if (row === undefined) return;
  const otherwise =
    datesChosen || words(names[own]) === words(names[dateColumn])
      ? ""
      : ` If the table's dates do hold for it, say \`date_column: ${dateColumn + 1}\`.`;
  fail(
    "H509",
    `${at(grid, row)}: "${names[column]}" has its own date, ${quote(text(row, own))}, beside the table's ${quote(text(row, dateColumn))}.`,
    `Declare the file a second time with \`date_column: ${own + 1}\`, and \`join\` the series.${otherwise}`,
  );
}
