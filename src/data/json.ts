import { fail } from "../language/problem.js";
import { type Cell, type Grid, type Row, range } from "./grid.js";
import { requireWithinLimit } from "./limits.js";
import { isWords } from "./number.js";
import { stampOf } from "./stamp.js";
import { oneLine } from "./text.js";

type Members = Readonly<Record<string, unknown>>;

interface Found {
  readonly names?: readonly string[];
  readonly rows: readonly Row[];
  /** Whether it was stored column by column, so that more of its columns may stand elsewhere. */
  readonly byColumn?: boolean;
}

const deepest = 8;
const isObject = (value: unknown): value is Members =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isScalar = (value: unknown) => typeof value !== "object" || value === null;
const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isScalar);
const isFlat = (value: unknown): value is Members => isObject(value) && Object.values(value).every(isScalar);
const hasDateKeys = (value: Members) => Object.keys(value).every((key) => /^-?\d[\d\-/.:T Z+]*$/.test(key));

function cellOf(value: unknown): Cell {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  return isScalar(value) ? String(value ?? "") : "[…]";
}

/** Nested members become columns such as `country.value`. */
function fromRecords(records: readonly Members[], file: string): Found {
  const positions = new Map<string, number>();
  const fill = (row: Cell[], record: Members, prefix: string, depth: number): Cell[] => {
    for (const [key, value] of Object.entries(record)) {
      if (isObject(value) && depth < deepest) {
        fill(row, value, `${prefix}${key}.`, depth + 1);
        continue;
      }
      const position = positions.get(prefix + key) ?? positions.size;
      positions.set(prefix + key, position);
      row[position] = cellOf(value);
    }
    requireWithinLimit(file, records.length * positions.size, "cell");
    return row;
  };
  const rows = records.map((record) => fill([], record, "", 0));
  return { names: [...positions.keys()], rows: rows.map((row) => range(positions.size).map((i) => row[i] ?? "")) };
}

/** Tables that one object holds by itself: columns of one length, pandas' layouts, or records under their dates. */
function fromObject(value: Members, file: string): Found | undefined {
  const { columns, column_names, data, index } = value;
  const names = columns ?? column_names;
  if (isList(names) && Array.isArray(data) && data.every(isList)) {
    const lead = (cells: readonly unknown[], first: unknown) => (isList(index) ? [first, ...cells] : cells).map(cellOf);
    return { names: lead(names, "").map(String), rows: data.map((row, i) => lead(row, isList(index) && index[i])) };
  }
  const entries = Object.entries(value);
  const members = Object.values(value);
  if (entries.length === 0) return undefined;
  if (hasDateKeys(value) && members.every((member) => isScalar(member) || isFlat(member)))
    return fromRecords(
      entries.map(([key, member]) => ({ "": key, ...(isObject(member) ? member : { value: member }) })),
      file,
    );
  if (members.every(isFlat) && members.every(hasDateKeys)) {
    const keys = [...new Set(members.flatMap(Object.keys))];
    requireWithinLimit(file, keys.length * members.length, "cell");
    return {
      names: ["", ...Object.keys(value)],
      rows: keys.map((key) => [key, ...members.map((one) => cellOf(one[key]))]),
    };
  }
  const lists = members.filter(isList);
  if (lists.length === 0 || lists.some(({ length }) => length !== lists[0].length)) return undefined;
  if (lists.length === 1 && lists[0].some((cell) => isWords(cellOf(cell)) && !stampOf(String(cell)))) return undefined;
  return {
    names: entries.filter(([, member]) => isList(member)).map(([key]) => key),
    rows: lists[0].map((_, i) => lists.map((list) => cellOf(list[i]))),
    byColumn: true,
  };
}

/** Every table in a document. Providers wrap theirs in a few members that describe it. */
function tablesIn(value: unknown, file: string, depth: number): Found[] {
  if (isScalar(value) || depth > deepest) return [];
  if (isList(value)) return depth === 0 ? [{ rows: value.map((cell) => [cellOf(cell)]) }] : [];
  if (Array.isArray(value) && value.every(isList)) return [{ rows: value.map((row) => row.map(cellOf)) }];
  if (Array.isArray(value) && value.length === 1 && !isFlat(value[0])) {
    const wrapped = tablesIn(value[0], file, depth + 1);
    if (wrapped.length > 0) return wrapped;
  }
  if (Array.isArray(value) && value.every(isObject)) return [fromRecords(value, file)];
  const own = isObject(value) ? fromObject(value, file) : undefined;
  const inner = Object.values(value as Members).flatMap((member) => tablesIn(member, file, depth + 1));
  if (!own) return inner;
  const more = inner.filter(({ byColumn, rows }) => own.byColumn && byColumn && rows.length === own.rows.length);
  if (more.length === 0) return inner.every(({ rows }) => rows.length <= own.rows.length) ? [own] : inner;
  const parts = [own, ...more];
  return [
    {
      names: parts.flatMap(({ names }) => names ?? []),
      rows: own.rows.map((_, i) => parts.flatMap(({ rows }) => rows[i])),
    },
  ];
}

function parse(text: string, name: string): unknown {
  // Python writes NaN, which JSON lacks.
  const legal = text.includes("NaN")
    ? text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|NaN/g, (part) => (part === "NaN" ? "null" : part))
    : text;
  const oneALine = /^\s*\{.*\}[ \t]*\n\s*\{/.test(legal);
  try {
    return oneALine ? legal.split("\n").flatMap((line) => (line.trim() ? [JSON.parse(line)] : [])) : JSON.parse(legal);
  } catch (error) {
    const cause = oneLine((error as Error).message);
    const position = oneALine ? undefined : /position (\d+)/.exec(cause)?.[1];
    const line = position === undefined ? "" : `, line ${legal.slice(0, Number(position)).split("\n").length}`;
    return fail("H506", `${name}${line}: the JSON is not valid (${cause}).`, "Correct it, or download the file again.");
  }
}

export function jsonGrid(text: string, name: string, encoding: string, table: number | undefined): Grid {
  const tables = tablesIn(parse(text, name), name, 0).filter(({ rows }) => rows.length > 0);
  const large = tables.filter(({ rows }) => rows.length > 1);
  const choices = large.length > 0 ? large : tables;
  if (choices.length === 0)
    fail(
      "H506",
      `${name} holds no list of records.`,
      'A table in JSON is like [{"date": "2020-01-02", "close": 1.5}, …].',
    );
  if (table === undefined ? choices.length > 1 : table > choices.length)
    fail(
      "H507",
      `${name} holds ${choices.length} tables, of ${choices
        .slice(0, 12)
        .map(({ rows }) => rows.length)
        .join(", ")} rows.`,
      "Pick one by position, as in `table: 1`.",
    );
  const { names, rows } = choices[(table ?? 1) - 1];
  return {
    origin: name,
    rows: names ? [names, ...rows] : rows,
    place: (row) => `record ${names ? row : row + 1}`,
    header: names && 0,
    pointIsDecimal: true,
    format: "json",
    encoding,
  };
}
