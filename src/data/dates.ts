import { fail } from "../language/problem.js";
import { listed } from "../language/suggest.js";
import { formatDate } from "../values/format.js";
import { dateOf, day, direction, periodStart, weekday } from "./calendar.js";
import { firstYearOf, fullYear } from "./century.js";
import { bare } from "./number.js";
import type { ReadOptions } from "./options.js";
import { arranged, isLoose, type Order, orderNames, plausible, type Reading } from "./order.js";
import { compactMonths, type DateLayout, numberings, numberingsFor } from "./serials.js";
import { type Stamp, stamp, stampOf } from "./stamp.js";
import { readStamps, rememberingReader, type Stamps } from "./stamps.js";
import { quote } from "./text.js";

export interface DateCells {
  readonly texts: readonly string[];
  /** "prices.csv, line 12", for the text at this position. */
  at(position: number): string;
  readonly layout?: DateLayout;
  readonly firstYear?: number;
  readonly clock?: ReadOptions["clock"];
}

export interface ReadDates {
  readonly dates: Float64Array;
  /** The same moments on the file's own clock, by which `from:` and `to:` go. */
  readonly written: Float64Array;
  /** The same in UTC, where times have an offset. */
  readonly utc?: Float64Array;
  readonly about: string;
  /** Whether trading days seem to be dated by the evening before, as midnight east of Greenwich is in UTC. */
  readonly seemEarly?: boolean;
}

/** `dates:` in short, or as a pattern from elsewhere: "DD/MM/YYYY", "%d.%m.%Y", "day first". */
export function layoutOf(option: string): DateLayout | "none" {
  const text = option.toLowerCase().replace(/[^a-z\d%]/g, "");
  const named = [...Object.entries(orderNames)].find(([, name]) => name.replace(" ", "") === text)?.[0];
  const letters = text
    .replace(/day|month|year|quarter/g, (word) => word[0])
    .replace(/t?%?h.*$|%/g, "")
    .replace(/b/g, "m")
    .replace(/(.)\1+/g, "$1");
  const layout = [text, named, letters, text === "iso" ? "ymd" : ""].find(
    (name) => name === "none" || Object.hasOwn(numberingsFor, name ?? ""),
  );
  if (layout) return layout as DateLayout | "none";
  const choices = [...Object.keys(numberingsFor), "none"].map(quote);
  return fail("H507", `\`dates:\` cannot be ${quote(option)}.`, `Choose ${listed(choices, "or")}.`);
}

function unreadable(cells: DateCells, position: number, cause: string): never {
  return fail(
    "H509",
    `${cells.at(position)}: ${quote(cells.texts[position])} ${cause}.`,
    'Correct the cell, or say how the dates are written, as in `dates: "dmy"`. `date_column:` picks another column, and `dates: "none"` reads the rows undated, in the file\'s order.',
  );
}

/** Two numbers, which only `dates:` can make a period of: "99-01", "1947:1", "2010-11". */
function pairOf(text: string, layout: DateLayout | undefined): Stamp | undefined {
  if (layout === "y" && /^\d{4}[-/](?:\d\d){1,2}$/.test(text)) return stamp("year", Number(text.slice(0, 4)));
  if (layout !== "ym" && layout !== "my" && layout !== "yq") return undefined;
  const [, a, b] = /^(\d{1,4})[-/: ](\d{1,4})$/.exec(text)?.map(Number) ?? [];
  if (a === undefined) return layout === "ym" ? stampOf(text.replace(/^(\d\d)\W(\p{L}+)$/u, "$2 $1")) : undefined;
  return layout === "yq"
    ? stamp("quarter", a, 3 * b - 2)
    : layout === "ym"
      ? stamp("month", a, b)
      : stamp("month", b, a);
}

/** Reads every cell in the first way that fits them all, or fails where the best of them stops. */
function stampsOf(cells: DateCells): Stamps & { about?: string } {
  const { texts, layout } = cells;
  const remembering = rememberingReader();
  const written = { about: undefined, read: (text: string) => pairOf(text, layout) ?? remembering(text) };
  let furthest = 0;
  for (const { about, read } of [written, ...(layout ? numberingsFor[layout] : numberings)]) {
    if (!read(bare(texts[0]))) continue;
    const stamps = readStamps(texts, read);
    if (stamps.days.length === texts.length) return { ...stamps, about };
    furthest = Math.max(furthest, stamps.days.length);
  }
  return unreadable(cells, furthest, furthest > 0 ? `is not a date like ${quote(texts[0])}` : "is not a date");
}

function daysUnder(stamps: readonly Stamp[], order: Order, firstYear: number): Float64Array {
  const days = new Float64Array(stamps.length);
  for (let i = 0; i < days.length; i++) {
    if (i > 0 && stamps[i] === stamps[i - 1]) {
      days[i] = days[i - 1];
      continue;
    }
    const parts = arranged(stamps[i], order);
    const year = fullYear(parts.year, firstYear);
    if (stamps[i].form !== "week") days[i] = dateOf(year, parts.month, parts.day);
    else
      days[i] = parts.day >= 1 && parts.day <= 53 ? periodStart(dateOf(year, 1, 4), "week", parts.day - 1) : Number.NaN;
    if (Number.isNaN(days[i])) return days.subarray(0, i);
  }
  return days;
}

function ambiguous(cells: DateCells, readings: readonly Reading[]): never {
  const position = readings[0].days.findIndex((date, i) => date !== readings[1].days[i]);
  const meanings = readings.map(({ days }) => formatDate(days[position]));
  const options = readings.map(({ order }) => `\`dates: "${order}"\` (${orderNames[order]})`);
  return fail(
    "H510",
    `${cells.at(position)}: ${quote(cells.texts[position])} may be ${listed(meanings, "or")}, and no other date decides.`,
    `Say which with ${listed(options, "or")}.`,
  );
}

function chooseReading(cells: DateCells, stamps: readonly Stamp[]): Reading {
  const { layout } = cells;
  const loose = stamps.find(isLoose);
  const short = stamps.filter(({ year }, i) => year < 100 && stamps[i] !== stamps[i - 1]);
  const open: Order[] = !loose
    ? ["dmy"]
    : stamps.every(({ year }) => year < 100)
      ? ["dmy", "mdy", "ymd"]
      : ["dmy", "mdy"];
  const orders = layout === "dmy" || layout === "mdy" || layout === "ymd" ? [layout] : open;
  const readings = orders.map((order) => {
    const firstYear =
      short.length === 0 ? 0 : (cells.firstYear ?? firstYearOf(short.map((one) => arranged(one, order))));
    return { order, firstYear, days: daysUnder(stamps, order, firstYear ?? 1950) };
  });
  const real = readings.filter(({ days }) => days.length === stamps.length);
  if (real.length === 0) {
    const best = readings.reduce((a, b) => (b.days.length > a.days.length ? b : a));
    const manner = loose ? ` when the column is read ${orderNames[best.order]}` : "";
    unreadable(cells, best.days.length, `is not a date in the calendar${manner}`);
  }
  const left = plausible(real, loose?.form === "dotted");
  if (left.length > 1) ambiguous(cells, left);
  if (readings.some((reading) => reading === left[0] && reading.firstYear === undefined))
    fail(
      "H510",
      `${cells.at(0)}: the dates, such as ${quote(cells.texts[0])}, do not show their century.`,
      "Give the earliest year that they can stand for, as in `first_year: 1926`.",
    );
  return left[0];
}

/** Refuses columns whose dates are each real, but which are not what they seem together. */
function requireCoherent(cells: DateCells, stamps: readonly Stamp[], days: Float64Array): void {
  const { texts, layout } = cells;
  const [first] = stamps;
  const isDay = (one: Stamp) => one.form === "day" || isLoose(one);
  const other = stamps.findIndex(({ form }) => form !== first.form);
  if (other >= 0) {
    const unlike = stamps.findIndex((one) => one.form !== first.form && !(isDay(one) && isDay(first)));
    // A spreadsheet in another locale converts only the dates that it can, and swaps their days and months.
    if (unlike >= 0 || direction(days) === 0)
      unreadable(cells, unlike >= 0 ? unlike : other, `is not written like ${quote(texts[0])} above it`);
  }
  if (layout || first.form !== "month" || stamps.length < 2) return;
  const doubt = (meanings: string, help: string) =>
    fail("H510", `${cells.at(0)}: ${quote(texts[0])} may be ${meanings}, and no other date decides.`, help);
  if (first.year < 100 && stamps.every(({ year }) => year <= 31) && stamps[1].month === first.month)
    doubt(
      "a month and a year, or a month and a day",
      'Say `dates: "my"` if it is a year, or save the dates with their years.',
    );
  const numbered = /^\d{4}\D\d+$/.test(texts[0]) && !/m/i.test(texts[0]);
  if (numbered && stamps.every(({ year, month }) => month === (year + 1) % 100))
    doubt("a month or a financial year", 'Say which with `dates: "ym"` or `dates: "y"`.');
  const wraps = stamps.some(
    (one, i) => i > 0 && one.year !== stamps[i - 1].year && one.month * stamps[i - 1].month === 4,
  );
  const compact = compactMonths.read(bare(texts[0]));
  if ((numbered || compact) && wraps && stamps.every(({ month }) => month <= 4))
    doubt("a month or a quarter", 'Say which with `dates: "ym"` or `dates: "yq"`.');
}

/** Whether any day has more than one time. If none has, the times say only when the market closed. */
function isIntraday(times: Float64Array, days: Float64Array): boolean {
  if (!times.some((time) => time !== times[0])) return false;
  const seen = new Map<number, number>();
  return times.some((time, i) => {
    const earlier = seen.get(days[i] / day);
    seen.set(days[i] / day, time);
    return earlier !== undefined && earlier !== time;
  });
}

function areEves(times: Float64Array, days: Float64Array): boolean {
  if (days.length < 5 || times.some((time) => time < day / 2 || time % 1_800_000 !== 0)) return false;
  const weekdays = new Set(days.map(weekday));
  return weekdays.size === 5 && !weekdays.has(4) && !weekdays.has(5);
}

/** A zone such as CST may be Chicago's or China's. Its times stay as written, which is safe only if all the others do. */
function requireOneClock(cells: DateCells, offsets: Float64Array): void {
  const [unknown, known] = [offsets.findIndex(Number.isNaN), offsets.findIndex((offset) => !Number.isNaN(offset))];
  if (unknown >= 0 && known >= 0)
    fail(
      "H510",
      `${cells.at(unknown)}: the zone of ${quote(cells.texts[unknown])} does not tell its offset, so the time cannot be set beside ${quote(cells.texts[known])}.`,
      "Write the zone as an offset from UTC, such as -06:00.",
    );
}

/** Reads a column of dates, deciding from the whole of it how they are written. */
export function readDates(cells: DateCells): ReadDates {
  const { days: stamps, times, offsets, about } = stampsOf(cells);
  const { days, order } = chooseReading(cells, stamps);
  requireCoherent(cells, stamps, days);
  const manner = about ?? (stamps.some(isLoose) ? orderNames[order] : `as ${quote(cells.texts[0])}`);
  if (!isIntraday(times, days)) return { dates: days, written: days, about: manner, seemEarly: areEves(times, days) };
  requireOneClock(cells, offsets);
  const written = new Float64Array(days.length);
  const utc = new Float64Array(days.length);
  let zoned = false;
  for (let i = 0; i < days.length; i++) {
    written[i] = days[i] + times[i];
    utc[i] = written[i] - (offsets[i] || 0);
    zoned ||= utc[i] !== written[i];
  }
  if (!zoned) return { dates: written, written, about: manner };
  return cells.clock === "written"
    ? { dates: written, written, utc, about: `${manner}, on the file's own clock` }
    : { dates: utc, written, utc, about: `${manner}, converted to UTC` };
}
