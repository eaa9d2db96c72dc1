import type { Problem } from "../language/problem.js";

/** A number is one that the file itself marks as such, as a workbook or JSON does. */
export type Cell = string | number;
export type Row = readonly Cell[];

/** A file's cells, before anything is known of headers, dates or numbers. */
export interface Grid {
  /** The file, with its sheet if it has several. */
  readonly origin: string;
  readonly rows: readonly Row[];
  /** "line 12", for the row with this index. */
  place(row: number): string;
  /** The index of the row on a line, where rows can span lines. */
  rowOn?(line: number): number;
  /** Set where the format itself says which row names the columns. */
  readonly header?: number;
  /** Whether 1.234 can be taken as near one when no other cell decides. */
  readonly pointIsDecimal: boolean;
  readonly format: "text" | "workbook" | "json";
  readonly encoding?: string;
  readonly separator?: string;
}

export interface Skipped {
  readonly place: string;
  readonly rows: number;
  readonly why: string;
}

/** What the reader has to tell besides the table. */
export class Notes {
  readonly warnings: Problem[] = [];
  readonly skipped: { first: number; last: number; rows: number; why: string }[] = [];

  /** Of the faults that have one way out, the first is told. */
  warn(message: string, help: string): void {
    if (!this.warnings.some((earlier) => earlier.help === help)) this.warnings.push({ code: "H515", message, help });
  }

  skip(row: number, why: string): void {
    const latest = this.skipped.at(-1);
    if (latest?.why === why) Object.assign(latest, { last: row, rows: latest.rows + 1 });
    else this.skipped.push({ first: row, last: row, rows: 1, why });
  }
}

export function textAt(row: Row | undefined, column: number): string {
  const cell = row?.[column];
  return typeof cell === "string" ? cell.trim() : cell === undefined ? "" : String(cell);
}

/** The number of cells up to the last that holds anything. */
export function filledWidth(row: Row): number {
  let width = row.length;
  while (width > 0 && textAt(row, width - 1) === "") width--;
  return width;
}

export function filledCells(row: Row): number {
  return row.reduce<number>((count, _, column) => count + Number(textAt(row, column) !== ""), 0);
}

/** "prices.csv, line 12" */
export function at(grid: Grid, row: number): string {
  return `${grid.origin}, ${grid.place(row)}`;
}

export function range(length: number, start = 0): number[] {
  return Array.from({ length }, (_, i) => start + i);
}

/** The commonest value; of several, the largest. */
export function commonest(values: Iterable<number>): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0]?.[0] ?? 0;
}
