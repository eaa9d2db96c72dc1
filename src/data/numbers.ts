import { fail } from "../language/problem.js";
import { counted } from "../values/format.js";
import { describe, isKind, type Series, series, type Value } from "../values/value.js";
import { at, type Cell, range, textAt } from "./grid.js";
import type { Layout } from "./layout.js";
import { once } from "./lazy.js";
import { type DecimalMark, isMissing, isNumber, isWords, numeralOf, plainNumber, usualNumber } from "./number.js";
import type { ReadOptions } from "./options.js";
import { sentinelsIn } from "./sentinels.js";
import { quote } from "./text.js";

function missingList(option: Value | undefined): readonly Cell[] {
  if (option === undefined) return [];
  if (typeof option === "number" || typeof option === "string") return [option];
  if (isKind(option, "series") || isKind(option, "texts")) return [...option.values];
  return fail(
    "H507",
    `\`missing:\` is ${describe(option)}.`,
    "Give a number, a text or a list, as in `missing: [-99, 0]`.",
  );
}

function isMonthsToMaturity(cell: Cell): boolean {
  const months = Number(/^(\d{1,3}) ?M$/.exec(String(cell))?.[1]);
  return months <= 12 || months % 6 === 0;
}

function isLikeCusip(cell: Cell): boolean {
  return /^[\dA-Z]\d\d[\dA-Z]{5}\d?$/.test(String(cell));
}

/** Reads the columns of one table as numbers, all by the same rules. */
export class NumberReader {
  private readonly missingTexts: ReadonlySet<string>;
  private readonly missingNumbers: readonly number[];
  private readonly marks = new Map<number, { mark: DecimalMark; row: number } | undefined>();

  constructor(
    private readonly layout: Layout,
    readonly options: ReadOptions,
  ) {
    const listed = [...missingList(options.missing), ...this.declaredMissing()];
    this.missingTexts = new Set(listed.map((cell) => String(cell).trim().toLowerCase()));
    this.missingNumbers = listed
      .filter((cell) => String(cell).trim() !== "")
      .map(Number)
      .filter(Number.isFinite);
  }

  /** A title such as "Missing data are indicated by -99.99 or -999". */
  private declaredMissing(): number[] {
    const titles = this.layout.grid.rows.slice(0, Math.min(this.layout.rows[0], 100)).map((row) => row.join(" "));
    const mentioned = titles
      .filter((title) => /missing/i.test(title))
      .flatMap((title) => title.match(/-9[9.]*9/g) ?? []);
    return mentioned.map(Number);
  }

  isDeclaredMissing(text: string): boolean {
    return this.missingTexts.size > 0 && this.missingTexts.has(text.trim().toLowerCase());
  }

  /** Whether a column is mostly numbers, or holds nothing to the contrary. Codes (005930, 29273E10) and maturities are text. */
  isNumeric(column: number): boolean {
    const { grid, rows } = this.layout;
    const step = Math.ceil(rows.length / 200);
    const tally = (sample: readonly number[]) =>
      sample
        .map((row) => grid.rows[row][column] ?? "")
        .filter((cell) => !isMissing(String(cell)) && !this.isDeclaredMissing(String(cell)));
    const sample = tally(range(Math.ceil(rows.length / step)).map((i) => rows[i * step]));
    const cells = sample.length > 0 ? sample : tally(rows);
    const isCode = (cell: Cell) =>
      typeof cell === "string" && /^\d{5,}$/.test(cell) && cell.length === String(cells[0]).length;
    const isPlain = (cell: Cell) => isNumber(cell) && !/^\d+ ?M$/.test(String(cell));
    if (cells.every(isCode) && cells.some((cell) => /^0+[1-9]/.test(String(cell)))) return false;
    const isLettered = (row: number) => {
      const text = textAt(grid.rows[row], column);
      return /[A-Z]\d/.test(text) && isLikeCusip(text);
    };
    if (cells.every(isLikeCusip) && rows.some(isLettered)) return false;
    if (cells.some((cell) => /^\d+ ?[DWY]$/i.test(String(cell))) && !cells.some(isPlain)) return false;
    if (cells.length > 0 && cells.every(isMonthsToMaturity)) return false;
    return cells.filter(isWords).length <= 2 * cells.filter(isNumber).length;
  }

  /** The first cell of a column that can be read with one decimal mark only. */
  private evidence(column: number): { mark: DecimalMark; row: number } | undefined {
    if (this.marks.has(column)) return this.marks.get(column);
    const { grid, rows } = this.layout;
    let found: { mark: DecimalMark; row: number } | undefined;
    for (const row of rows) {
      const cell = grid.rows[row][column];
      if (typeof cell !== "string" || !(cell.includes(".") || cell.includes(","))) continue;
      const numeral = numeralOf(cell);
      if (!numeral || Number.isNaN(numeral.point) === Number.isNaN(numeral.comma) || this.isDeclaredMissing(cell))
        continue;
      found = { mark: Number.isNaN(numeral.point) ? "," : ".", row };
      break;
    }
    this.marks.set(column, found);
    return found;
  }

  /** The decimal marks that the table's columns prove. */
  readonly provenMarks = once(() => {
    const columns = range(this.layout.names.length).filter((i) => i !== this.layout.dateColumn && this.isNumeric(i));
    return [...new Set(columns.flatMap((column) => this.evidence(column)?.mark ?? []))];
  });

  private markFor(column: number, cell: string): DecimalMark | undefined {
    const own = this.options.decimal ?? this.evidence(column)?.mark;
    if (own) return own;
    const proven = this.provenMarks();
    if (proven.length === 1) return proven[0];
    return proven.length === 0 && this.layout.grid.pointIsDecimal && cell.includes(".") ? "." : undefined;
  }

  private subject(column: number, row: number): string {
    const { grid, names } = this.layout;
    return `${at(grid, row)}: ${quote(textAt(grid.rows[row], column))} in the column "${names[column]}"`;
  }

  private unreadable(column: number, row: number, mark: DecimalMark | undefined): never {
    const text = textAt(this.layout.grid.rows[row], column);
    const numeral = numeralOf(text);
    const settle = 'Say which is the decimal mark with `decimal: "."` or `decimal: ","`.';
    if (!numeral)
      return fail(
        "H511",
        `${this.subject(column, row)} is not a number.`,
        `Correct it, or if it stands for a missing value, write \`missing: ${quote(text)}\`.`,
      );
    if (!mark)
      return fail(
        "H510",
        `${this.subject(column, row)} may be ${numeral.point} or ${numeral.comma}, and no other number decides.`,
        settle,
      );
    const proof = this.options.decimal ? undefined : this.evidence(column);
    const source = proof ? `${this.layout.grid.place(proof.row)} has` : "`decimal:` gives";
    return fail(
      "H511",
      `${this.subject(column, row)} is not a number with the decimal mark "${mark}" that ${source}.`,
      proof ? "Write all of the column's numbers in one way." : settle,
    );
  }

  private values(column: number, rows: readonly number[]): Float64Array {
    const cells = this.layout.grid.rows;
    const values = new Float64Array(rows.length);
    let mark = this.options.decimal ?? this.evidence(column)?.mark;
    let code = mark?.charCodeAt(0) ?? -1;
    let unit = "";
    let plain = -1;
    for (let i = 0; i < rows.length; i++) {
      const written = cells[rows[i]][column] ?? "";
      const cell = typeof written === "string" && this.isDeclaredMissing(written) ? "" : written;
      let value = typeof cell === "number" ? cell : plainNumber(cell, code);
      if (typeof cell === "string" && Number.isNaN(value)) value = usualNumber(cell, code);
      let own = "";
      if (typeof cell === "string" && Number.isNaN(value) && !isMissing(cell)) {
        const numeral = numeralOf(cell) ?? this.unreadable(column, rows[i], mark);
        if (numeral.point !== numeral.comma && !mark) {
          mark = this.markFor(column, cell) ?? this.unreadable(column, rows[i], mark);
          code = mark.charCodeAt(0);
        }
        value = mark === "," ? numeral.comma : numeral.point;
        if (!Number.isFinite(value)) this.unreadable(column, rows[i], mark);
        own = numeral.unit;
        if (own && unit && own !== unit) this.mixedUnits(column, rows[i], unit);
        unit ||= own;
      }
      values[i] = this.missingNumbers.length > 0 && this.missingNumbers.includes(value) ? Number.NaN : value;
      if (plain < 0 && !own && values[i]) plain = i;
    }
    if (unit === "%" && plain >= 0) this.mixedUnits(column, rows[plain], unit);
    return values;
  }

  private mixedUnits(column: number, row: number, unit: string): never {
    return fail(
      "H511",
      `${this.subject(column, row)} is not in ${unit}, as other cells are.`,
      "Write the whole column in one unit.",
    );
  }

  /** A -999 far below every other value is not taken for data until the user says what it is. */
  private requireNoSentinel(column: number, rows: readonly number[], values: Float64Array): void {
    const codes = this.missingTexts.has("") ? [] : sentinelsIn(values);
    if (codes.length === 0) return;
    const [asCode, asValue] = [codes, [""]].map((added) => {
      const all = [...missingList(this.options.missing), ...added];
      const written = all.every((cell) => typeof cell === "number") ? all : all.map(quote);
      return `\`missing: ${all.length > 1 ? `[${written.join(", ")}]` : written[0]}\``;
    });
    fail(
      "H510",
      `${this.subject(column, rows[values.indexOf(codes[0])])} looks like a code for a missing value.`,
      `If it is one, write ${asCode}; if it is a real value, write ${asValue}.`,
    );
  }

  read(column: number, rows: readonly number[], dates: Float64Array | undefined): Series {
    const { grid, names } = this.layout;
    const values = this.values(column, rows);
    this.requireNoSentinel(column, rows, values);
    let [missing, first] = [0, Infinity];
    for (let i = 0; i < values.length; i++) {
      if (!Number.isNaN(values[i])) continue;
      missing++;
      first = Math.min(first, rows[i]);
    }
    if (missing === 0) return series(values, { dates });
    const text = textAt(grid.rows[first], column);
    const whyMissing = `${grid.origin} has no "${names[column]}" in ${missing} of ${counted(values.length, "row")}; the first is ${grid.place(first)}, ${text === "" ? "which is blank there" : `which has ${quote(text)}`}`;
    return series(values, { dates, whyMissing });
  }
}
