import { type DateColumn, dateText, isNumericDate, namesDates, widest } from "./date-column.js";
import { filledCells, type Row, range, textAt } from "./grid.js";
import { isMissing, isNumber, isWords } from "./number.js";
import { years } from "./serials.js";
import { type Stamp, stampOf } from "./stamp.js";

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

/** A spreadsheet shows, and saves, ##### for a date that does not fit its column. */
export const isOverflow = (text: string) => /^#{4,}$/.test(text);

export function isComment(row: Row): boolean {
  const text = textAt(row, 0);
  return /^(?:#|\/\/)/.test(text) && !isMissing(text) && !(isOverflow(text) && row.some(isNumber));
}

export function isTotal(row: Row): boolean {
  const label = String(row.find((cell) => cell !== "")).trim();
  return /^(?:(?:grand |sub)?total|sum|summe|gesamt|average|mean|mittelwert)\b/i.test(label);
}

const periods: readonly Stamp["form"][] = ["year", "half year", "quarter", "month"];

/** Tells rows of data from the rest, by their date or else by their numbers. */
export class Sorter {
  private latest = "\0";
  readonly numeric: readonly number[];
  /** Whether the first column numbers the rows. */
  private readonly isCounted: boolean;

  constructor(
    sample: readonly Row[],
    readonly dates: DateColumn | undefined,
  ) {
    const rows = sample.filter((row) => (dates ? this.isData(row, true) : row.some(isNumber))).slice(0, 100);
    this.isCounted = rows.slice(1).every((row) => /^\d+$/.test(textAt(row, 0)));
    const count = (column: number, test: typeof isNumber) => rows.filter((row) => test(row[column])).length;
    this.numeric = range(widest(rows)).filter((i) => i !== dates?.column && count(i, isNumber) > count(i, isWords));
  }

  isData(row: Row, started: boolean): boolean {
    if (!this.dates) return started ? this.hasNumbers(row) && !isTotal(row) && !isComment(row) : this.opens(row);
    const text = dateText(row, this.dates.column);
    if (sameShape(text, this.latest)) return true;
    const isPeriod =
      this.dates.periodic &&
      (years.read(text) ?? stampOf(text)) &&
      row.some((cell, i) => i !== this.dates?.column && isNumber(cell));
    if (!(this.dates.numeric ? isNumericDate(text) : stampOf(text)) && !isPeriod) return false;
    this.latest = text;
    return true;
  }

  /** Whether a series starts over at another frequency, as where years, quarters and months share a column. */
  startsOver(above: Row, row: Row): boolean {
    if (!this.dates) return false;
    const [before, after] = [dateText(above, this.dates.column), dateText(row, this.dates.column)];
    if (sameShape(before, after)) return false;
    const [a, b] = [before, after].map((text) => years.read(text) ?? stampOf(text));
    return !!a && !!b && a.form !== b.form && periods.includes(a.form) && periods.includes(b.form) && b.year < a.year;
  }

  private opens(row: Row): boolean {
    // pandas numbers the columns that have no names.
    if (this.isCounted && textAt(row, 0) === "" && row.every((_, i) => i === 0 || textAt(row, i) === String(i - 1)))
      return false;
    if (this.hasWords(row) || isComment(row) || filledCells(row) === 0) return false;
    return row.length > (this.numeric.at(-1) ?? 0) && (this.hasNumbers(row) || row.every((cell) => !isWords(cell)));
  }

  hasNumbers(row: Row): boolean {
    return this.numeric.some((column) => isNumber(row[column]));
  }

  hasWords(row: Row): boolean {
    return this.numeric.some((column) => isWords(row[column]));
  }

  /** Portfolios named by their rank, with no name over the dates: ",Lo 10,2,3,Hi 10". */
  private namesRanks(row: Row): boolean {
    if (!this.dates || textAt(row, this.dates.column) !== "" || !this.hasWords(row)) return false;
    const ranks = this.numeric.filter((i) => isNumber(row[i]));
    return ranks.length > 0 && ranks.every((i) => textAt(row, i) === String(this.numeric.indexOf(i) + 1));
  }

  isHeader(row: Row): boolean {
    if (isComment(row)) return false;
    if (this.dates && namesDates(textAt(row, this.dates.column)) && filledCells(row) > 1) return true;
    if (this.namesRanks(row)) return true;
    return !this.hasNumbers(row) && 2 * this.numeric.filter((i) => isWords(row[i])).length > this.numeric.length;
  }
}
