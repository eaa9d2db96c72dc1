import { fail } from "../language/problem.js";
import { closest, listed } from "../language/suggest.js";
import type { ColumnValue, Table } from "./value.js";

export const fold = (name: string) => name.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();
const quoted = (table: Table) =>
  listed(
    table.columns.map(({ name }) => `"${name}"`),
    "and",
    80,
  );

/** A column by name, whatever its letter case or stray spaces. `date` is a dated table's dates. */
export function columnNamed(table: Table, name: string): ColumnValue {
  const where = table.origin ?? "The table";
  if (name === "date" && table.dates) return { kind: "dates", values: table.dates };
  const exact = table.columns.filter((column) => column.name === name);
  const matches = exact.length > 0 ? exact : table.columns.filter((column) => fold(column.name) === fold(name));
  if (matches.length === 1) return matches[0].read();
  if (matches.length > 1) {
    const positions = matches.map((column) => String(table.columns.indexOf(column) + 1));
    fail(
      "H606",
      `${where} has ${matches.length} columns named "${name}".`,
      `Pick one by position, ${listed(positions, "or")}, with \`column(table, position)\`.`,
    );
  }
  if (fold(name) === "date" && table.dates) return { kind: "dates", values: table.dates };
  const guess = closest(
    name,
    table.columns.map((column) => column.name),
  );
  return fail(
    "H606",
    `${where} has no column "${name}". Its columns are ${quoted(table)}.`,
    guess === undefined ? 'Write a name with spaces or signs as `table["Adj Close"]`.' : `Did you mean "${guess}"?`,
  );
}

/** A column by position, counted from 1. */
export function columnAt(table: Table, position: number): ColumnValue {
  const column = table.columns[position - 1];
  if (column) return column.read();
  return fail(
    "H606",
    `${table.origin ?? "The table"} has no column ${position}.`,
    `Its ${table.columns.length} columns, counted from 1, are ${quoted(table)}.`,
  );
}
