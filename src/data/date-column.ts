import { direction } from "./calendar.js";
import { filledCells, type Grid, type Row, range, textAt } from "./grid.js";
import { monthNamed, withoutAccents } from "./months.js";
import { bare, isMissing, isNumber } from "./number.js";
import { compactDays, compactMonths, numberings, pointMonths, pointQuarters, unixTimes, years } from "./serials.js";
import { stampOf } from "./stamp.js";

export interface DateColumn {
  readonly column: number;
  /** Whether its dates are plain numbers, such as 192607. */
  readonly numeric: boolean;
  /** Whether it holds months or quarters, with which other frequencies may share it. */
  readonly periodic?: boolean;
}

const sampleSize = 1000;

/** Lower-case words: "<DTYYYYMMDD>" is "dtyyyymmdd", and "openTime" is "open time". */
export function words(name: string): string {
  const spaced = withoutAccents(name).replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  return spaced
    .toLowerCase()
    .replace(/[^\p{L}]+/gu, " ")
    .trim();
}

const dates =
  "dates?|datum|fecha|data|datetime|timestamp|дата|日付|日期|날짜|tarih|caldt|datadate|(?:dt)?yyyymm(?:dd)?";
const periods = "period[eo]?|zeitraum|months?|monat|mois|mes|quarter|quartal|years?|jahr|annee|ann?o|yr|yyyy";
const loose = "time|zeit|day|tag|jour|week|t|ts|dt|unix|epoch";
const exactName = new RegExp(`^(?:${dates}|time period|observation date)$`);
const calendarName = new RegExp(`(?:^| )(?:${dates}|${periods})(?: |$)`);
const anyName = new RegExp(`^(?:\\w+ )?(?:${dates}|${periods}|${loose})$`);

/** "Date" or "Trade date", but not "Date of download:", "Years to maturity" or "Month-on-month change". */
export function namesDates(name: string): boolean {
  const text = words(name);
  return !name.endsWith(":") && (exactName.test(text) || anyName.test(text));
}

export function isNumericDate(text: string): boolean {
  return /^-?\d+(?:[.,]\d+)?$/.test(bare(text));
}

/** A workbook's 1871.1 may be stored as 1871.0999999999999. */
export function dateText(row: Row, column: number): string {
  const cell = row[column];
  return typeof cell === "number" && !Number.isInteger(cell)
    ? String(Number(cell.toPrecision(13)))
    : textAt(row, column);
}

/** Numbers are dates only under a name that says so, or where a first column runs as nothing but dates do. */
function holdsNumericDates(texts: readonly string[], names: readonly string[], isFirst: boolean): boolean {
  const head = texts.slice(0, 24).map(bare);
  const fitting = numberings.filter(({ read }) => head.filter(read).length > head.length / 2);
  const name = words(names.findLast(namesDates) ?? "");
  if (fitting.includes(unixTimes) && name && !/\b(?:year|month|quarter|day|week)\b/.test(name)) return true;
  if (calendarName.test(name) && fitting.length > 0 && (isFirst || name !== "data"))
    return isFirst || !name.includes(" ") || exactName.test(name) || name.endsWith("date");
  if (!isFirst && !name) return false;
  // A second table, with other dates, may start within the first rows.
  const run = head.slice(0, head.findIndex((text) => text.length !== head[0].length && !text.includes(".")) >>> 0);
  const values = run.map((text) => Number(text.replace(",", ".")));
  if (direction(values) === 0 || values[0] === values.at(-1)) return false;
  const fits = (...tried: typeof numberings) => tried.some(({ read }) => run.every(read));
  const unnamed = names.length === 0 || names.at(-1) === "";
  if (fits(compactDays, compactMonths)) return unnamed || name !== "" || run.length > 2;
  if (unnamed && fits(unixTimes) && run.every((text) => /^1\d{7,}0$/.test(text))) return true;
  if (run.length < 3) return false;
  if (fits(years)) return values.every((value, i) => Math.abs(value - values[0]) === i) && name !== "t";
  const inTurn = values.every((value, i) => i === 0 || Math.abs(value - values[i - 1]) < 0.95);
  return unnamed && fits(pointMonths, pointQuarters) && inTurn;
}

/** What is known of a sample's rows whatever the column. */
interface Survey {
  readonly wide: boolean;
  readonly filled: readonly number[];
  /** How many hold a number. */
  readonly valued: number;
}

function judge(
  rows: readonly Row[],
  column: number,
  { wide, filled, valued }: Survey,
): (DateColumn & { merit: number }) | undefined {
  const texts = rows.map((row) => dateText(row, column));
  const inTable = (i: number) => !isMissing(texts[i]) && (!wide || rows[i].length > 1);
  const written = range(rows.length).filter((i) => stampOf(texts[i]));
  const numbers = range(rows.length).filter((i) => inTable(i) && isNumber(texts[i]));
  const numeric = written.length <= numbers.length;
  const found = numeric ? numbers.filter((i) => isNumericDate(texts[i])) : written;
  if (found.length === 0) return undefined;
  const among = range(found[found.length - 1] - found[0] + 1, found[0]).filter((i) => inTable(i) && filled[i] > 1);
  if (2 * found.length < among.length || (found.length < 3 && 4 * found.length < valued)) return undefined;
  const names = texts.slice(0, found[0]);
  const cells = found.map((i) => texts[i]);
  const withMonths = found.every((i) => years.read(texts[i]) && monthNamed(words(textAt(rows[i], column + 1))));
  if (numeric && !withMonths && !(wide && holdsNumericDates(cells, names, column === 0))) return undefined;
  const exact = names.some((name) => exactName.test(words(name)));
  const varies = cells.some((text) => text !== cells[0]);
  const merit = 8 * Number(exact) + 4 * Number(varies) + 2 * Number(names.some(namesDates)) + Number(!numeric);
  const periodic = written.some((i) => /month|quarter/.test(stampOf(texts[i])?.form ?? ""));
  return { column, numeric, periodic, merit };
}

/** The first rows from `start` that hold anything. */
export function sampleRows(grid: Grid, start: number): Row[] {
  const sample: Row[] = [];
  let cells = 0;
  for (
    let i = start;
    i < grid.rows.length && sample.length < sampleSize && (cells < 30_000 || sample.length < 40);
    i++
  ) {
    if (filledCells(grid.rows[i]) === 0) continue;
    sample.push(grid.rows[i]);
    cells += grid.rows[i].length;
  }
  return sample;
}

export function widest(rows: readonly Row[]): number {
  return rows.reduce((most, { length }) => Math.max(most, length), 0);
}

/** The column that dates the rows from `start` on: one that is named so, or else the first. */
export function findDateColumn(grid: Grid, start: number): DateColumn | undefined {
  const rows = sampleRows(grid, start);
  const width = widest(rows);
  const valued = rows.filter((row) => row.some(isNumber)).length;
  const survey = { wide: width > 1, filled: rows.map(filledCells), valued };
  const candidates = range(width).flatMap((column) => judge(rows, column, survey) ?? []);
  return candidates.sort((a, b) => b.merit - a.merit)[0];
}
