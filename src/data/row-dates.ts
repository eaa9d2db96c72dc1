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
  if (time !== column && all(time, /^\d{1,6}$/) && all(column, /^\d{8}$/))
    return (row) => `${textAt(row, column)} ${textAt(row, time).padStart(6, "0")}`;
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
  });
}

/** Series pasted side by side each have their own dates. A column that follows other dates than the table's is refused. */
export function requireOwnDates(
  { grid, names, dateColumn, datesChosen, header }: Layout,
  column: number,
  rows: readonly number[],
): void {
  if (dateColumn === undefined) return;
  const nameOf = (i: number) => words(header === undefined ? "" : textAt(grid.rows[header], i));
  const looksDated = (i: number) => rows.slice(0, 20).some((row) => stampOf(textAt(grid.rows[row], i)));
  const sample = rows.slice(0, 20).map((row) => grid.rows[row]);
  // Under another name, it must repeat the pattern of the first block: dates that do not recur, after numbers.
  const opensBlock = (i: number) =>
    !datesChosen &&
    i > dateColumn + 1 &&
    names.length - i >= i - dateColumn - 1 &&
    sample.some((row) => row.slice(dateColumn + 1, i).some(isNumber)) &&
    new Set(sample.map((row) => row[i])).size === sample.length;
  const own = names.findLastIndex(
    (_, i) =>
      i < column && (i === dateColumn || (looksDated(i) && (nameOf(i) === nameOf(dateColumn) || opensBlock(i)))),
  );
  if (own < 0 || own === dateColumn) return;
  const row = rows.find(
    (i) => textAt(grid.rows[i], own) !== textAt(grid.rows[i], dateColumn) && textAt(grid.rows[i], column) !== "",
  );
  if (row === undefined) return;
  fail(
    "H509",
    `${at(grid, row)}: "${names[column]}" has its own date, ${quote(textAt(grid.rows[row], own))}, beside the table's ${quote(textAt(grid.rows[row], dateColumn))}.`,
    `Declare the file a second time with \`date_column: ${own + 1}\`, and \`join\` the series.${nameOf(own) === nameOf(dateColumn) ? "" : ` If the table's dates do hold for it, say \`date_column: ${dateColumn + 1}\`.`}`,
  );
}
