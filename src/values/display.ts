import { elementOf, isColumn } from "./access.js";
import { wrongKind } from "./coerce.js";
import type { Block, TableColumn } from "./document.js";
import { formatNumber } from "./format.js";
import { type ColumnValue, type Fields, isKind, series, type Table, tableOf, texts, type Value } from "./value.js";

export function cellsOf(column: ColumnValue): (number | string)[] {
  return Array.from({ length: column.values.length }, (_, i) => elementOf(column, i));
}

/** A value as it stands in a sentence. A long series is cut short. */
export function inWords(value: Value, most = 20): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return formatNumber(value);
  if (!isColumn(value)) return wrongKind(value, "a number, text or a series", "A value in a text");
  const { length } = value.values;
  const shown = Array.from({ length: Math.min(length, most) }, (_, i) => inWords(elementOf(value, i)));
  return length > most ? `${shown.join(", ")}, … (${length} values)` : shown.join(", ");
}

function plainFields(record: Fields): [string, number | string][] {
  return record.names().flatMap((name) => {
    const value = record.get(name);
    return typeof value === "number" || typeof value === "string" ? [[name, value] as [string, number | string]] : [];
  });
}

/** Any result as rows and columns, at full precision. */
export function asTable(value: Value, label: string): Table {
  if (isKind(value, "table")) return value;
  if (typeof value !== "object")
    return tableOf([[label, typeof value === "number" ? series([value]) : texts([value])]]);
  if (isKind(value, "record"))
    return (
      value.table?.() ??
      tableOf(plainFields(value).map(([name, field]) => [name, asTable(field, name).columns[0].read()]))
    );
  if (!isColumn(value)) return wrongKind(value, "a table, a series or a result", `\`${label}\``);
  if (value.kind !== "dates" && value.dates)
    return tableOf([
      ["date", { kind: "dates", values: value.dates }],
      [label, value],
    ]);
  if (value.kind !== "series" || value.start === undefined) return tableOf([[label, value]]);
  const { start } = value;
  return tableOf([
    ["t", series(value.values.map((_, i) => start + i))],
    [label, value],
  ]);
}

export function columnsOf(table: Table): TableColumn[] {
  return table.columns.map((column) => ({ heading: column.name, cells: cellsOf(column.read()) }));
}

/** What the report item `table` shows for a value. */
export function tableBlocks(value: Value, label: string): readonly Block[] {
  if (isKind(value, "section")) return value.blocks;
  if (!isKind(value, "record")) return [{ kind: "table", columns: columnsOf(asTable(value, label)) }];
  if (value.summary) return value.summary();
  const fields = plainFields(value);
  const columns = [
    { heading: "Name", cells: fields.map(([name]) => name) },
    { heading: "Value", cells: fields.map(([, field]) => inWords(field)) },
  ];
  return [{ kind: "table", columns }];
}
