import type { Parameters } from "../language/signature.js";
import type { Arguments } from "../values/builtin.js";
import type { Table } from "../values/value.js";

const option = { optional: true, named: true } as const;

/** The options of a `data` declaration. */
export const dataOptions = {
  from: { ...option, kind: "text", about: 'the first date to keep: "1980", "1980-01" or "1980-01-02"' },
  to: { ...option, kind: "text", about: 'the last date to keep; "2010" means the end of 2010' },
  where: { ...option, kind: "any", about: 'a condition on the columns that picks rows: Country == "Japan"' },
  sheet: { ...option, kind: "any", about: "the name or position of a workbook's sheet, or of a file in a zip" },
  table: { ...option, kind: "integer", min: 1, about: "which table to read, where several stand one below another" },
  header: { ...option, kind: "integer", min: 0, about: "the line that holds the columns' names, or 0 if none does" },
  missing: { ...option, kind: "any", about: "a number or text that stands for a missing value, or a list of them" },
  dates: {
    ...option,
    kind: "text",
    about: 'how dates are written: "dmy", "mdy", "ymd", "ym", "my", "yq", "y", "excel", "excel1904", "unix" or "none"',
  },
  date_column: { ...option, kind: "any", about: "the name or position of the column that holds the dates" },
  first_year: {
    ...option,
    kind: "integer",
    min: 1000,
    max: 9900,
    about: "the earliest year that a two-digit year can stand for",
  },
  clock: {
    ...option,
    kind: "text",
    choices: ["utc", "written"],
    about: "whether times with an offset are converted to UTC, or stay as the file has them",
  },
  duplicates: { ...option, kind: "text", choices: ["first", "last"], about: "which row to keep of a repeated date" },
  decimal: { ...option, kind: "text", choices: [".", ","], about: "the decimal mark" },
  separator: { ...option, kind: "text", about: 'what stands between cells: one character, "tab", "space" or "none"' },
  encoding: { ...option, kind: "text", about: 'the character encoding, such as "windows-1251" or "shift_jis"' },
  sha256: { ...option, kind: "text", about: "the file's hash, which an address must have" },
} as const satisfies Parameters;

export type ReadOptions = Partial<Omit<Arguments<typeof dataOptions>, "where">> & {
  /** One number for each row of the table that it is given. A row stays unless its number is zero or missing. */
  readonly where?: (table: Table) => Float64Array;
};
