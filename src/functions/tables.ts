import { fail } from "../language/problem.js";
import { toColumn } from "../values/access.js";
import { requireAligned } from "../values/alignment.js";
import { type Builtin, builtin, type Labelled } from "../values/builtin.js";
import { wrongKind } from "../values/coerce.js";
import { columnAt, columnNamed } from "../values/columns.js";
import { cellsOf, inWords } from "../values/display.js";
import { formatNumber } from "../values/format.js";
import { series, tableOf, texts, type Value } from "../values/value.js";

const asColumn = ({ label, value }: Labelled<Value>) => toColumn(value, `\`${label}\``);

const digits = { kind: "integer", about: "the number of decimal places", min: 0, max: 20 } as const;

function formatter(
  name: string,
  about: string,
  places: number,
  write: (value: number, digits: number) => string,
): Builtin {
  return builtin({
    name,
    about,
    parameters: { x: { kind: "numeric", about: "a number or a series" }, digits: { ...digits, default: places } },
    returns: "any",
    run({ x, digits }) {
      const text = (value: number) => (Number.isNaN(value) ? formatNumber(value) : write(value, digits));
      return typeof x === "number" ? text(x) : texts(Array.from(x.values, text));
    },
  });
}

export const tableFunctions: Builtin[] = [
  builtin({
    name: "column",
    about: "A table's column, by its position from 1 or by its name.",
    parameters: {
      table: { kind: "table", about: "a data set or a table" },
      which: { kind: "any", about: "a position or a name" },
    },
    returns: "any",
    run: ({ table, which }) =>
      typeof which === "string"
        ? columnNamed(table, which)
        : typeof which === "number"
          ? columnAt(table, which)
          : wrongKind(which, "a position or a name", "The column"),
  }),
  builtin({
    name: "columns",
    about: 'A table from its columns, each headed by its quoted name: `columns("Lag": 1..5, "Model": acf(r, 1..5))`.',
    parameters: { columns: { kind: "any", about: "the columns", repeated: true } },
    returns: "table",
    run({ columns }) {
      const all = columns.map((column) => [column.label, asColumn(column)] as const);
      const dated = all.map(([, column]) => column).find((column) => column.kind !== "dates" && column.dates);
      for (const [, column] of all) requireAligned(dated ?? all[0][1], column);
      return tableOf(all, dated?.dates);
    },
  }),
  builtin({
    name: "rows",
    about:
      'A table from its rows, each led by its quoted name: `rows("Model": a, "Market": b, headings: ["", "Mean", "SD"])`.',
    parameters: {
      rows: { kind: "any", about: "the rows", repeated: true },
      headings: { kind: "any", about: "a heading for the names, then one for each value in a row", named: true },
    },
    returns: "table",
    run({ rows, headings }) {
      const [corner = "", ...names] = cellsOf(asColumn({ label: "headings", value: headings })).map((cell) =>
        inWords(cell),
      );
      const cells = rows.map((row) => cellsOf(asColumn(row)));
      const odd = cells.findIndex((row) => row.length !== names.length);
      if (odd !== -1)
        fail(
          "H604",
          `The row "${rows[odd].label}" has ${cells[odd].length} values, but there are headings for ${names.length}.`,
          "The first heading stands over the rows' names; give one more for each value.",
        );
      const columnFor = (position: number) => {
        const column = cells.map((row) => row[position]);
        return column.every((cell) => typeof cell === "number")
          ? series(column)
          : texts(column.map((cell) => inWords(cell)));
      };
      return tableOf([
        [corner, texts(rows.map(({ label }) => label))],
        ...names.map((name, position) => [name, columnFor(position)] as const),
      ]);
    },
  }),
  formatter("format", "A number as text, with a fixed number of decimal places.", 2, formatNumber),
  formatter(
    "percent",
    'A fraction as text in per cent: 0.256 is "26%".',
    0,
    (value, digits) => `${formatNumber(100 * value, digits)}%`,
  ),
];
