import Papa from "papaparse";
import { fail } from "../language/problem.js";
import { commonest, filledWidth } from "./grid.js";
import { isMissing, isNumber } from "./number.js";
import type { ReadOptions } from "./options.js";
import { stampOf, timeIn } from "./stamp.js";
import { quote } from "./text.js";

/** A character that no text file holds stands for a file of one column. */
export const none = "\0";
export const separatorNames = new Map([
  ["\t", "tab"],
  [";", "semicolon"],
  ["|", "bar"],
  [",", "comma"],
  [" ", "space"],
  [none, "none"],
]);

export function separatorOf(option: string): string {
  const separator = option === "\\t" ? "\t" : ([...separatorNames].find(([, name]) => name === option)?.[0] ?? option);
  if (separator.length === 1 && !/["\n\r\d\ufeff]/.test(separator)) return separator;
  return fail("H507", `\`separator:\` cannot be ${quote(option)}.`, 'Give one character, "tab", "space" or "none".');
}

/** Text without quotes needs no parser, and cutting cells straight from it spares a string for each line. */
function plainRows(text: string, separator: string): string[][] {
  const rows: string[][] = [];
  const cells: string[] = [];
  let next = text.indexOf(separator);
  for (let start = 0, end = 0; start <= text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    let count = 0;
    for (; next >= 0 && next < end; next = text.indexOf(separator, start)) {
      cells[count++] = text.slice(start, next);
      start = next + 1;
    }
    cells[count++] = text.slice(start, end);
    rows.push(cells.slice(0, count));
  }
  return rows;
}

export function split(text: string, separator: string): Pick<Papa.ParseResult<string[]>, "data" | "errors"> {
  const tidy =
    separator === " "
      ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "")
      : text.includes(`${separator} "`)
        ? text.replaceAll(`${separator} "`, `${separator}"`)
        : text;
  if (!tidy.includes('"')) return { data: plainRows(tidy, separator), errors: [] };
  return Papa.parse<string[]>(tidy, { delimiter: separator, newline: "\n" });
}

/** How much of the text a separator turns into numbers and dates. */
function merit(rows: readonly string[][]): number {
  const isValue = (cell: string) =>
    isNumber(cell) || stampOf(cell) || timeIn(cell)?.index === 0 || (cell && isMissing(cell));
  return rows.flat().reduce((sum, cell) => sum + (isValue(cell) ? cell.trim().length + 1 : 0), 0);
}

/** Lines such as 1,5 are one number or two. A header decides, and so does a first column that counts. */
function commaOrNone(rows: readonly string[][], name: string, decimal: ReadOptions["decimal"]): string {
  const first = rows.findIndex((row) => row.every(isNumber));
  const body = rows.filter((row) => row.every(isNumber));
  if (first > 0) return rows[first - 1].length > 1 ? "," : none;
  if (decimal === "," || body.some(({ length }) => length !== body[0].length)) return none;
  const counts = body.length > 2 && body.every((row, i) => Math.abs(Number(row[0]) - Number(body[0][0])) === i);
  if (counts || first < 0) return ",";
  return fail(
    "H510",
    `${name}, line 1: ${quote(rows[0].join(","))} may be one number or several, and there is no header to decide.`,
    'Say which with `separator: "none"` or `separator: ","`.',
  );
}

/** Whether nearly all rows, a header among them, have the same several cells. */
function isRectangular(rows: readonly string[][]): boolean {
  const width = commonest(rows.map(({ length }) => length));
  const regular = rows.filter(({ length }) => length === width);
  return width > 1 && regular.length >= 0.9 * rows.length && !/\d/.test(regular[0].join(""));
}

export function detectSeparator(text: string, name: string, decimal: ReadOptions["decimal"]): string {
  const sample = text.slice(0, 300_000).split("\n", 400).join("\n");
  const trials = [...separatorNames.keys()].map((separator) => {
    const rows = split(sample, separator).data.filter((row) => filledWidth(row) > 0);
    const splits = commonest(rows.map(({ length }) => length)) > 1;
    // Spaces also stand inside dates, titles and numbers, so they must do much better than the rest.
    return { separator, rows, splits, merit: merit(rows) * (separator === " " ? 0.6 : 1) };
  });
  const marked = trials.some(({ separator, rows }) => separator !== " " && isRectangular(rows));
  const useful = trials.filter(
    ({ separator, rows }) =>
      separator === none || (rows.some(({ length }) => length > 1) && !(marked && separator === " ")),
  );
  const [best] = useful.sort((a, b) => b.merit - a.merit || Number(b.splits) - Number(a.splits));
  const whole = trials[trials.length - 1];
  if (best.merit > whole.merit) return best.separator;
  const comma = useful.find(({ separator, merit }) => separator === "," && merit === whole.merit && merit > 0);
  if (comma?.rows.some((row) => row.length > 1 && row.every(isNumber))) return commaOrNone(comma.rows, name, decimal);
  return best.splits && best.separator !== " " ? best.separator : none;
}
