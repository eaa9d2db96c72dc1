import { fail } from "../language/problem.js";
import { counted } from "../values/format.js";
import type { Body } from "./body.js";
import { namesDates } from "./date-column.js";
import { at, commonest, filledCells, filledWidth, type Grid, type Notes, type Row, range, textAt } from "./grid.js";
import { isMissing, isNumber, isWords } from "./number.js";
import { stampOf } from "./stamp.js";
import { oneLine, quote } from "./text.js";

export interface Header {
  /** Empty where a column has no name. */
  readonly names: readonly string[];
  readonly row?: number;
}

const nameAt = (row: Row, column: number) => oneLine(textAt(row, column).replace(/\s+/g, " "));
/** The labels of the rows in which a database describes its series, and of those that name them. */
const describing = /^(?:currency|units?|frequency|source|multiplier|magnitude|start|end|scale|type|notes?)\b/i;
const naming = /^(?:name|title|titre|titel)\W*$/i;
const isUnit = (text: string) =>
  /^(?:in )?[([].*[)\]]$|^\d{4} ?= ?100$|^[-=_:]+$|^(?:%|\p{Sc}|USD|EUR|GBP|units?|percent)$/iu.test(text);

/** The rows directly above the data, up to a blank line above which the names cannot be. */
function blockAbove(grid: Grid, above: readonly number[], names: (row: number) => number, wanted: number): number[] {
  const block: number[] = [];
  for (const row of above.slice(-200).reverse()) {
    if (filledCells(grid.rows[row]) > 0) block.unshift(row);
    else if (block.some((one) => 2 * names(one) > wanted)) break;
  }
  return block.slice(-60);
}

/** Among titles, units and codes, the row that names the columns. */
function namingRow(
  grid: Grid,
  block: readonly number[],
  names: (row: number) => number,
  dateColumn?: number,
): number | undefined {
  const most = Math.max(1, ...block.map(names));
  const corner = (row: number) => textAt(grid.rows[row], dateColumn ?? 0);
  const full = block.filter((row) => 2 * names(row) > most);
  if (dateColumn === undefined) return full.findLast((row) => names(row) === most);
  const last = block[block.length - 1];
  const onlyDate = filledCells(grid.rows[last] ?? []) === 1 && namesDates(corner(last));
  const best = full.filter((row) => names(row) === most);
  return (
    full.findLast((row) => namesDates(corner(row))) ??
    best.find((row) => corner(row) === "") ??
    best.find((row) => naming.test(corner(row))) ??
    (onlyDate ? best[0] : (best.findLast((row) => !describing.test(corner(row))) ?? best.at(-1)))
  );
}

/** Tells repeated names apart by another row: "Close AAPL". A merged cell stands over the columns to its right. */
function distinguished(names: readonly string[], others: readonly Row[]): readonly string[] {
  let result = names;
  for (const other of others) {
    const counts = new Map<string, number>();
    for (const name of result) counts.set(name, (counts.get(name) ?? 0) + 1);
    let carried = "";
    const longer = result.map((name, column) => {
      carried = nameAt(other, column) || carried;
      return name !== "" && counts.get(name) !== 1 ? `${name} ${carried}`.trim() : name;
    });
    if (new Set(longer).size > counts.size) result = longer;
  }
  return result;
}

/** R and fixed-width listings leave the first column out of the header. The dates show where that is so. */
function lacksCorner(grid: Grid, header: Row, width: number, dateColumn: number | undefined): boolean {
  if (header.length !== width - 1 || dateColumn === undefined || namesDates(textAt(header, dateColumn))) return false;
  return dateColumn === 0 ? grid.separator === "space" : namesDates(textAt(header, dateColumn - 1));
}

function requireWideEnough(grid: Grid, row: number, cells: number, body: Body, width: number): void {
  const wider = body.rows.slice(0, 1000).find((i) => filledWidth(grid.rows[i]) > cells);
  if (cells >= width || wider === undefined) return;
  fail(
    "H508",
    `${at(grid, wider)}: the row has ${counted(filledWidth(grid.rows[wider]), "cell")}, but the header on ${grid.place(row)} has ${cells}.`,
    "Put quotes round any number with a comma in it, or name every column. If that line is not the header, give the right one with `header:`, or `header: 0`.",
  );
}

/** `given` is the index of the header's row, or -1 if there is none. */
export function findHeader(
  grid: Grid,
  body: Body,
  dateColumn: number | undefined,
  given: number | undefined,
  notes: Notes,
): Header {
  const sample = body.rows.slice(0, 1000).map((row) => grid.rows[row]);
  const width = commonest(sample.map(({ length }) => length));
  const valueColumns = range(width).filter((column) => column !== dateColumn);
  const used = valueColumns.filter((column) => sample.some((row) => textAt(row, column) !== ""));
  const names = (index: number) => {
    const row = grid.rows[index];
    const corner = textAt(row, dateColumn ?? 0);
    if (width === 1) return Number(corner !== "");
    if (dateColumn === undefined && filledCells(row) === 1 && corner !== "" && used.length > 1) return 0;
    const numbersName = dateColumn === undefined || namesDates(corner) || (corner === "" && filledCells(row) > 1);
    const isName = (text: string) =>
      !isMissing(text) && !isUnit(text) && (numbersName || !isNumber(text)) && (corner === "" || !stampOf(text));
    const count = range(row.length).filter((column) => column !== dateColumn && isName(textAt(row, column))).length;
    const allNamed =
      filledCells(row) >= used.length &&
      namesDates(corner) &&
      filledCells(row) > 1 &&
      !row.some((cell) => stampOf(String(cell)));
    const namedAbove = (other: Row) => filledCells(other) > 0 && textAt(other, dateColumn ?? 0) === "";
    // Under nothing better, "Date, USD, EUR" are names and not units.
    return allNamed && !namedAbove(grid.rows[index - 1] ?? []) ? Math.max(count, filledCells(row) - 1) : count;
  };
  const block = given === undefined ? blockAbove(grid, body.above, names, used.length) : given < 0 ? [] : [given];
  const row = given === undefined ? namingRow(grid, block, names, dateColumn) : block[0];
  for (const index of body.above)
    if (index !== row && filledCells(grid.rows[index]) > 0)
      notes.skip(index, row !== undefined && index > row ? "units or notes under the header" : "title");
  if (row === undefined) return { names: range(width).map(() => "") };
  const header = lacksCorner(grid, grid.rows[row], width, dateColumn) ? ["", ...grid.rows[row]] : grid.rows[row];
  requireWideEnough(grid, row, header.length, body, width);
  if (given === undefined && dateColumn === undefined && header.some(isNumber) && header.some(isWords))
    notes.warn(
      `${at(grid, row)}: ${quote(header.join(" "))} was taken for the header.`,
      "If it is a row of data, write `header: 0`.",
    );
  const others = block
    .filter((i) => i !== row)
    .sort((a, b) => Math.abs(a - row) - Math.abs(b - row))
    .map((i) => grid.rows[i]);
  const own = range(Math.max(width, filledWidth(header))).map((column) => {
    const name = nameAt(header, column).replace(/^#\s*(?=\p{L})/u, column === 0 ? "" : "$&");
    const near = others.map((other) => nameAt(other, column));
    if (column === dateColumn)
      return namesDates(name) ? name : (near.find((text) => namesDates(text) && !text.includes(" ")) ?? name);
    return name || (column > 0 ? (near.find((text) => isWords(text) && !isUnit(text)) ?? "") : "");
  });
  return { names: distinguished(own, others), row };
}
