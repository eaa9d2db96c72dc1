import type { Cell } from "./grid.js";

export type DecimalMark = "." | ",";

/** A cell's number under each decimal mark, NaN where that mark cannot be meant. */
export interface Numeral {
  readonly point: number;
  readonly comma: number;
  /** A currency or per cent sign. */
  readonly unit: string;
}

const missingMarks = new Set(
  `. .. ... … - -- --- – — − : ? * na n/a n.a. n.a n\\a nan -nan nat null (null) \\n none nil nd n.d. n/d nc n.v. k.a. s.o.
  <na> (na) missing undefined #na #n/a #nv #n/d #n/b #н/д #value! #div/0! #ref! #num! #name? #null! #wert! #zahl! #bezug!
  #valeur! #valore! #¡valor! #¡div/0!`.split(/\s+/),
);

export function isMissing(text: string): boolean {
  const folded = text.trim().toLowerCase();
  return folded === "" || missingMarks.has(folded) || folded.startsWith("#n/a ");
}

const currency =
  "(?:[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SEK|NOK|DKK|PLN|INR|BRL|kr\\.?|zł|Kč|Fr\\.|元|円)";
const numeral = new RegExp(
  `^(?<lead>[-+(]?) ?(?<before>${currency}|%)? ?(?<sign>[-+(]?) ?(?<digits>[.,]?\\d(?:[\\d.,' ]*\\d)?[.,]?)` +
    `(?:[eEdD](?<exponent>[-+]?\\d{1,3}))? ?(?<scale>[KkMBT]|Mio\\.?|Mrd\\.?|bn)? ?(?<close>\\)?) ?(?<after>${currency}|%)?(?<trail>[-)]?)$`,
  "u",
);
const powers = new Map(Object.entries({ K: 3, k: 3, M: 6, Mio: 6, B: 9, Mrd: 9, bn: 9, T: 12 }));

// Thousands come in threes, or in the Indian manner in twos before the last three.
const underPoint = /^(?:\d*|[1-9]\d{0,2}([,' ])(?:(?:\d{3}\1)*|(?:\d\d\1)+)\d{3})(?:\.\d*)?$/;
const underComma = /^(?:\d*|[1-9]\d{0,2}([.' ])(?:\d{3}\1)*\d{3})(?:,\d*)?$/;

function ordinary(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .replace(/[\u200b-\u200f\u202a-\u202e\ufeff]/g, "")
    .replace(/[\u2212\u2010-\u2014]/g, "-")
    .replace(/[\u2019\u02bc]/g, "'")
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\s/g, " ");
}

/** A cell without the marks that make a spreadsheet keep it as text: '0012 and ="0012". */
export function bare(text: string): string {
  return ordinary(text)
    .trim()
    .replace(/^(?:="(.*)"|'(.*?)'?)$/, "$1$2");
}

const comma = 44;
const minus = 45;
const point = 46;
const zero = 48;
const tens = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * The value of a cell such as -12.5 that holds only digits and the mark with this code, or NaN. Up to 15 digits, one
 * division of exact numbers rounds correctly (Clinger 1990).
 */
export function plainNumber(text: string, mark: number): number {
  const negative = text.charCodeAt(0) === minus;
  let whole = 0;
  let digits = 0;
  let beforeMark = -1;
  for (let i = negative ? 1 : 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= zero && code <= zero + 9) {
      whole = whole * 10 + (code - zero);
      digits++;
    } else if (code === mark && beforeMark < 0) beforeMark = digits;
    else return Number.NaN;
  }
  if (digits === 0 || digits > 300) return Number.NaN;
  if (digits > 15) return Number(mark === point ? text : text.replace(",", "."));
  const value = beforeMark < 0 ? whole : whole / tens[digits - beforeMark];
  return negative ? -value : value;
}

const groupedUnderPoint = /^-?[1-9]\d{0,2}(?:,\d{3})+\.\d+$/;
const groupedUnderComma = /^-?[1-9]\d{0,2}(?:\.\d{3})+,\d+$/;

/** The same for the other usual spellings, padded or with thousands marked, once the decimal mark is known. */
export function usualNumber(text: string, mark: number): number {
  if (mark === point && groupedUnderPoint.test(text)) return plainNumber(text.replaceAll(",", ""), mark);
  if (mark === comma && groupedUnderComma.test(text)) return plainNumber(text.replaceAll(".", ""), mark);
  return plainNumber(text.trim(), mark);
}

export function numeralOf(text: string): Numeral | undefined {
  const parts = text.length > 400 ? undefined : numeral.exec(bare(text))?.groups;
  if (!parts) return undefined;
  const signs = parts.lead + parts.sign + parts.close + parts.trail;
  if (!["", "+", "-", "()"].includes(signs)) return undefined;
  const sign = signs === "" || signs === "+" ? "" : "-";
  const power = Number(parts.exponent ?? 0) + (powers.get(parts.scale?.replace(".", "")) ?? 0);
  const read = (pattern: RegExp, thousands: RegExp) =>
    pattern.test(parts.digits)
      ? Number(`${sign}${parts.digits.replace(thousands, "").replace(",", ".")}e${power}`)
      : Number.NaN;
  const values = { point: read(underPoint, /[,' ]/g), comma: read(underComma, /[.' ]/g) };
  if (!Number.isFinite(values.point) && !Number.isFinite(values.comma)) return undefined;
  return { point: values.point, comma: values.comma, unit: parts.before ?? parts.after ?? "" };
}

export function isNumber(cell: Cell | undefined): boolean {
  return typeof cell === "string"
    ? !Number.isNaN(plainNumber(cell, point)) || numeralOf(cell) !== undefined
    : cell !== undefined;
}

/** Neither a number nor a mark for a missing one. */
export function isWords(cell: Cell | undefined): boolean {
  return typeof cell === "string" && !isMissing(cell) && !isNumber(cell);
}
