import type { Block } from "../../values/document.js";
import { formatNumber } from "../../values/format.js";
import { type ColumnValue, type Fields, recordOf, tableOf, type Value } from "../../values/value.js";

/** A field's name, its heading in a printed table, and its value. */
export type Entry = readonly [name: string, heading: string, value: number];

interface Extras {
  /** Fields that the printed row leaves out. */
  readonly more?: readonly (readonly [string, Value])[];
  /** Fields of equal length, which are what `hamlet export` writes. */
  readonly columns?: readonly (readonly [string, ColumnValue])[];
  /** Printed after the row. */
  readonly blocks?: readonly Block[];
}

/** The outcome of a test or a fit, which prints as one row under its title. */
export function outcome(
  name: string,
  { title, caption }: { title: string; caption: string },
  entries: readonly Entry[],
  { more = [], columns = [], blocks = [] }: Extras = {},
): Fields {
  const row = entries.map(([, heading, value]) => ({
    heading,
    cells: [value],
    write: heading.includes("p-value") ? formatP : undefined,
  }));
  return recordOf(
    `the result of \`${name}\``,
    [...entries.map(([field, , value]) => [field, value] as const), ...more, ...columns],
    {
      summary: () => [{ kind: "table", title, caption, columns: row }, ...blocks],
      table: columns.length > 0 ? () => tableOf(columns) : undefined,
    },
  );
}

export function formatP(p: number): string {
  return p < 0.001 ? "< 0.001" : formatNumber(p, 3);
}
