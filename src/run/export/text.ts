import Papa from "papaparse";
import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { elementOf, isColumn, requireLength } from "../../values/access.js";
import { asTable } from "../../values/display.js";
import {
  type ColumnValue,
  type Fields,
  isKind,
  type Paths,
  series,
  type Table,
  tableOf,
  texts,
  type Value,
} from "../../values/value.js";

/** A spreadsheet computes a cell that starts so, unless an apostrophe comes first (OWASP's rule for CSV). A numeral is safe. */
const formula = /^(?!-\d+(?:\.\d+)?(?:e[-+]?\d+)?$)(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const rowsInChunk = 10_000;

/** One row for each run and step. */
function pathsTable(paths: Paths): Table {
  const { runs, length, start, varied, variable } = paths;
  const values = new Float64Array(requireLength(runs * length));
  let filled = 0;
  paths.forEach((path) => {
    values.set(path.values, length * filled++);
  });
  const runOf = (row: number) => Math.floor(row / length);
  const repeated = (column: Paths["varied"][number]["values"]) =>
    column.kind === "series"
      ? series(values.map((_, row) => column.values[runOf(row)]))
      : texts(Array.from(values, (_, row) => column.values[runOf(row)]));
  return tableOf([
    ["run", series(values.map((_, row) => runOf(row) + 1))],
    ...varied.map(({ name, values: column }) => [name, repeated(column)] as const),
    ["t", series(values.map((_, row) => start + (row % length)))],
    [variable, series(values)],
  ]);
}

/** A record of series that have one length, such as a run or a fit's hidden states. */
function seriesTable(record: Fields, label: string): Table {
  const fields = record.names().flatMap((name) => {
    const value = record.get(name);
    return isColumn(value) ? [[name, value] as const] : [];
  });
  if (fields.length === 0 || fields.some(([, { values }]) => values.length !== fields[0][1].values.length))
    fail("H701", `\`${label}\` is not one table.`, `Export one of its parts: ${listed(record.names(), "or")}.`);
  const axis = asTable(fields[0][1], label).columns.slice(0, -1);
  return { kind: "table", columns: [...axis, ...tableOf(fields).columns] };
}

export function exportedTable(value: Value, label: string): Table {
  if (isKind(value, "paths")) return pathsTable(value);
  const table = asTable(value, label);
  const isSeries = isKind(value, "record") && !value.table && (isColumn(value.get("t")) || table.columns.length === 0);
  return isSeries ? seriesTable(value, label) : table;
}

type Cell = number | string | null;

function cellOf(column: ColumnValue, row: number): Cell {
  const cell = row < column.values.length ? elementOf(column, row) : Number.NaN;
  return typeof cell === "string" || Number.isFinite(cell) ? cell : null;
}

/** A long table would not fit in one string. */
function inChunks(table: Table, render: (rows: Cell[][], isFirst: boolean) => string): Buffer[] {
  const columns = table.columns.map((column) => column.read());
  const length = columns.reduce((most, { values }) => Math.max(most, values.length), 0);
  return Array.from({ length: Math.ceil(length / rowsInChunk) }, (_, chunk) => {
    const first = chunk * rowsInChunk;
    const rows = Array.from({ length: Math.min(rowsInChunk, length - first) }, (_, i) =>
      columns.map((column) => cellOf(column, first + i)),
    );
    return Buffer.from(render(rows, chunk === 0));
  });
}

export function toCsv(table: Table): Uint8Array {
  // Alone on its line, a missing value would be a blank line, which most readers skip.
  const filled = (row: Cell[]) => (row.length === 1 && row[0] === null ? [""] : row);
  const quotes = (cell: unknown) => cell === "" && table.columns.length === 1;
  const lines = (rows: Cell[][]) =>
    `${Papa.unparse(rows.map(filled), { newline: "\n", escapeFormulae: formula, quotes })}\n`;
  return Buffer.concat([Buffer.from(lines([table.columns.map(({ name }) => name)])), ...inChunks(table, lines)]);
}

/** A number, a text and an undated series are themselves. Anything else is a list of rows. */
export function toJson(value: Value, label: string): Uint8Array {
  if (typeof value !== "object") return Buffer.from(`${JSON.stringify(value)}\n`);
  const table = exportedTable(value, label);
  const names = table.columns.map(({ name }) => name);
  const keys = names.map((name, i) => JSON.stringify(names.indexOf(name) < i ? `${name} (column ${i + 1})` : name));
  const item = (row: Cell[]) =>
    isColumn(value) && row.length === 1
      ? JSON.stringify(row[0])
      : `{${row.map((cell, i) => `${keys[i]}:${JSON.stringify(cell)}`).join(",")}}`;
  const chunks = inChunks(table, (rows, isFirst) => `${isFirst ? "" : ","}\n${rows.map(item).join(",\n")}`);
  return Buffer.concat([Buffer.from("["), ...chunks, Buffer.from("\n]\n")]);
}
