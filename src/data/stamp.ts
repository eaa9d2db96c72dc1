import { isFiller, monthNamed, withoutAccents } from "./months.js";
import { bare } from "./number.js";

/** One cell's date, taken apart but not yet checked against the calendar. */
export interface Stamp {
  /** "slashed" and "dotted" are three numbers of unknown order, stored as if the day came first. */
  readonly form: "day" | "slashed" | "dotted" | "week" | "month" | "quarter" | "half year" | "year";
  /** Below 100 if it was written with two digits. */
  readonly year: number;
  readonly month: number;
  /** For a week, its ISO number. */
  readonly day: number;
  /** Milliseconds since midnight, and by which the zone is ahead of UTC: NaN if its name does not tell. */
  readonly time: number;
  readonly offset: number;
}

export function stamp(form: Stamp["form"], year: number, month = 1, day = 1, time = 0, offset = 0): Stamp {
  return { form, year, month, day, time, offset };
}

/** Zones in hours east of UTC, where the abbreviation has one meaning in market data. */
const zones = new Map(
  Object.entries({
    ...{ "": 0, z: 0, utc: 0, gmt: 0, bst: 1, wet: 0, west: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3 },
    ...{ hkt: 8, sgt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
    ...{ est: -5, edt: -4, mst: -7, mdt: -6, pst: -8, pdt: -7 },
  }),
);

const clock =
  /(?:^|[\sT,_]|(?<=[a-z]\d{4}):)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?([a-z]{1,4})?(?: ?([+-])(\d\d?):?(\d\d)?)?$/i;

/** The time at the end of a cell, and where it starts. */
export function timeIn(text: string): { index: number; time: number; offset: number } | undefined {
  const match = clock.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds = "0", fraction = "", half, zone = "", sign, east = "0", eastMinutes = "0"] = match;
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const milliseconds = Number(fraction.slice(0, 3).padEnd(3, "0"));
  const ahead = sign
    ? Number(`${sign}1`) * (60 * Number(east) + Number(eastMinutes))
    : 60 * (zones.get(zone.toLowerCase()) ?? Number.NaN);
  const time = 1000 * (3600 * hour + 60 * Number(minutes) + Number(seconds)) + milliseconds;
  return { index: match.index, time, offset: 60_000 * ahead };
}

function period(letter: string, year: number, number: number): Stamp | undefined {
  if (letter === "m") return stamp("month", year, number);
  if (letter === "w") return stamp("week", year, 1, number);
  if (/^(q|t|k|qtr|quarter|quartal)$/.test(letter)) return stamp("quarter", year, 3 * number - 2);
  return letter === "h" || letter === "s" ? stamp("half year", year, 6 * number - 5) : undefined;
}

function withWord(tokens: readonly string[], position: number): Stamp | undefined {
  const word = tokens[position];
  const digits = tokens.filter((_, i) => i !== position);
  const [first, second] = digits.map(Number);
  const widths = digits.map(({ length }) => length).join("");
  const month = monthNamed(word);
  if (month === undefined) {
    if (/^4[12]$/.test(widths)) return period(word, first, second);
    return /^1[24]$/.test(widths) && word !== "m" && word !== "w" ? period(word, second, first) : undefined;
  }
  if (widths === "4" || (widths === "2" && position === 0)) return stamp("month", first, month);
  if (/^4[12]$/.test(widths)) return stamp("day", first, month, second);
  return /^[12][24]$/.test(widths) ? stamp("day", second, month, first) : undefined;
}

function threeNumbers(a: string, b: string, c: string, dotted: boolean): Stamp | undefined {
  if (b.length > 2) return undefined;
  if (a.length === 4) return c.length > 2 ? undefined : stamp("day", Number(a), Number(b), Number(c));
  if (a.length > 2 || (c.length !== 2 && c.length !== 4)) return undefined;
  return stamp(dotted ? "dotted" : "slashed", Number(c), Number(b), Number(a));
}

function dayIn(text: string): Stamp | undefined {
  const three = /^(\d+)([-/. ]) ?(\d+)\2 ?(\d+)\.?$/.exec(text);
  if (three) return threeNumbers(three[1], three[3], three[4], three[2] === ".");
  const month = /^(?:(?<year>[12]\d{3})[-/: ](?<month>\d\d?)|(?<early>\d\d?)[-/](?<late>[12]\d{3}))$/.exec(
    text,
  )?.groups;
  if (month) return stamp("month", Number(month.year ?? month.late), Number(month.month ?? month.early));
  const eastern = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?$/.exec(text);
  if (eastern)
    return stamp(eastern[3] ? "day" : "month", Number(eastern[1]), Number(eastern[2]), Number(eastern[3] ?? 1));
  const label = /^(\d{4}) \[YR\1\]$/.exec(text);
  if (label) return stamp("year", Number(label[1]));
  const folded = withoutAccents(text).toLowerCase();
  if (/[^a-z\d\s,./:'-]/.test(folded)) return undefined;
  const tokens = (folded.match(/\d+|[a-z]+/g) ?? []).filter((token) => token < "a" || !isFiller(token));
  const words = tokens.filter((token) => token >= "a");
  if (words.length === 1) return withWord(tokens, tokens.indexOf(words[0]));
  const afterWeekday = words.length === 0 && tokens.length === 3 && /^[a-z]/.test(folded);
  return afterWeekday ? threeNumbers(tokens[0], tokens[1], tokens[2], text.includes(".")) : undefined;
}

/** 20200102, as it stands before a time of day. */
function compactDay(text: string): Stamp | undefined {
  const match = /^([12]\d{3})(\d\d)(\d\d)$/.exec(text);
  return match ? stamp("day", Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let i = start; i < start + count; i++) value = value * 10 + text.charCodeAt(i) - 48;
  return value;
}

const fixedWidth =
  /^(?:\d{4}([-./])\d\d\1\d\d|\d\d([-./])\d\d\2\d{4})(?:[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?Z?)?$/;

/** The usual spellings, read by position, which is several times faster. */
function fixedStamp(text: string): Stamp {
  const minutes = text.length > 10 ? 60 * digitsAt(text, 11, 2) + digitsAt(text, 14, 2) : 0;
  const time = 1000 * (60 * minutes + (text.length > 17 ? digitsAt(text, 17, 2) : 0));
  if (text[2] >= "0") return stamp("day", digitsAt(text, 0, 4), digitsAt(text, 5, 2), digitsAt(text, 8, 2), time);
  const form = text[2] === "." ? "dotted" : "slashed";
  return stamp(form, digitsAt(text, 6, 4), digitsAt(text, 3, 2), digitsAt(text, 0, 2), time);
}

/** A date that cannot be mistaken for a number. */
export function stampOf(cell: string): Stamp | undefined {
  if (fixedWidth.test(cell)) return fixedStamp(cell);
  const slashed = /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(cell);
  if (slashed) return threeNumbers(slashed[1], slashed[2], slashed[3], false);
  if (cell.length > 80 || !/\d/.test(cell)) return undefined;
  const text = bare(cell)
    .replace(/^(\d{8})[ T](\d\d)(\d\d)(\d\d)(Z?)$/, "$1 $2:$3:$4$5")
    // A zone's name, as in "US/Eastern" or "(Central European Time)", and the year after the time, as C writes it.
    .replace(/ (?:[A-Z]\w+\/[A-Z][\w/]+|\([A-Za-z ]+ Time\))$/, "")
    .replace(/( \d\d:\d\d:\d\d(?: [A-Z]+)?)( \d{4})$/, "$2$1")
    .replace(/^(\d{4})[-:. ](I{1,3}|IV)$/, (_, year, roman) => `${year}Q${roman === "IV" ? 4 : roman.length}`);
  const clocked = text.includes(":") ? timeIn(text) : undefined;
  if (!clocked) return dayIn(text.replace(/^(\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)$/, "$1"));
  const before = text.slice(0, clocked.index).replace(/[\s,-]+$/, "");
  const date = dayIn(before) ?? compactDay(before);
  return date && stamp(date.form, date.year, date.month, date.day, clocked.time, clocked.offset);
}
