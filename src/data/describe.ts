import { reserved } from "../../grammar/tokens.js";
import { HamletError, type Problem } from "../language/problem.js";
import { formatDate } from "../values/format.js";
import type { Column, Table } from "../values/value.js";
import { inspectTable } from "./index.js";
import type { ReadOptions } from "./options.js";
import { suggestedWhere } from "./select.js";
import type { Source } from "./source.js";
import type { Summary } from "./summary.js";

interface Element {
  readonly date?: string;
  readonly value: number | string;
}

export interface ColumnDescription {
  readonly name: string;
  readonly kind: "numbers" | "dates" | "text" | "unreadable";
  readonly present?: number;
  readonly missing?: number;
  readonly zeros?: number;
  readonly first?: Element;
  readonly last?: Element;
  readonly problem?: Problem;
}

/** All that `hamlet data` shows. */
export interface Description extends Summary {
  readonly version: 1;
  readonly sha256: string;
  readonly columns: readonly ColumnDescription[];
  /** For a long table, the columns that tell its series apart. */
  readonly stacked: readonly { readonly name: string; readonly values: readonly string[] }[];
  readonly warnings: readonly Problem[];
  readonly declaration: string;
}

function describeColumn({ name, read }: Column, { dates }: Table): ColumnDescription {
  try {
    const { kind, values } = read();
    const cells: readonly (number | string)[] = [...values];
    const isPresent = (cell: number | string) => cell !== "" && !Number.isNaN(cell);
    const element = (i: number) =>
      i < 0
        ? undefined
        : { date: dates && formatDate(dates[i]), value: kind === "dates" ? formatDate(values[i]) : values[i] };
    const present = cells.filter(isPresent).length;
    return {
      name,
      kind: kind === "series" ? "numbers" : kind === "texts" ? "text" : "dates",
      present,
      missing: cells.length - present,
      zeros: kind === "series" ? cells.filter((cell) => cell === 0).length : undefined,
      first: element(cells.findIndex(isPresent)),
      last: element(cells.findLastIndex(isPresent)),
    };
  } catch (error) {
    if (error instanceof HamletError) return { name, kind: "unreadable", problem: error.problem };
    throw error;
  }
}

function literal(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `[${Array.from((value as { values: ArrayLike<unknown> }).values, literal).join(", ")}]`;
}

function declaration(location: string, file: string, options: ReadOptions, where: string): string {
  const stem =
    file
      .replace(/\.[^.]*$/, "")
      .toLowerCase()
      .match(/\p{L}[\p{L}\d]*/gu)
      ?.slice(0, 3)
      .join("_") ?? "";
  const name = stem === "" || Object.hasOwn(reserved, stem) ? "prices" : stem;
  const lines = Object.entries(options).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${literal(value)}`,
  );
  if (where) lines.unshift(`where: ${where}`);
  const head = `data ${name} from ${literal(location.replaceAll("\\", "/"))}`;
  return lines.length === 0 ? head : `${head} {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

export async function describeSource(source: Source, location: string, options: ReadOptions): Promise<Description> {
  const { table, summary, warnings, stacking } = await inspectTable(source.bytes, source.name, options);
  return {
    version: 1,
    sha256: source.sha256,
    ...summary,
    columns: table.columns.map((column) => describeColumn(column, table)),
    stacked: stacking,
    warnings,
    declaration: declaration(location, source.name, options, suggestedWhere(stacking)),
  };
}
