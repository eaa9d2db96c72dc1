import { fail } from "../language/problem.js";
import { formatDate, millisecondsPerDay } from "../values/format.js";
import { quote } from "./text.js";

export const day = millisecondsPerDay;

export type Period = "day" | "week" | "month" | "quarter" | "year";

const monthLengths = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Midnight UTC of a date, or NaN if the calendar has no such date. */
export function dateOf(year: number, month: number, dayOfMonth: number): number {
  const leap = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const real = year >= 100 && year <= 9999 && dayOfMonth >= 1 && dayOfMonth <= monthLengths[month - 1] + Number(leap);
  return real ? Date.UTC(year, month - 1, dayOfMonth) : Number.NaN;
}

/** 0 for Monday to 6 for Sunday. */
export function weekday(date: number): number {
  return (((Math.floor(date / day) + 3) % 7) + 7) % 7;
}

export function monthNumber(date: number): number {
  const moment = new Date(date);
  return moment.getUTCFullYear() * 12 + moment.getUTCMonth();
}

const monthsIn = { month: 1, quarter: 3, year: 12 } as const;

/** The start of the period that holds `date`, or of one that many periods `later`. Weeks start on Monday. */
export function periodStart(date: number, period: Period, later = 0): number {
  const midnight = Math.floor(date / day) * day;
  if (period === "day") return midnight + later * day;
  if (period === "week") return midnight + (7 * later - weekday(date)) * day;
  const months = (Math.floor(monthNumber(date) / monthsIn[period]) + later) * monthsIn[period];
  return Date.UTC(Math.floor(months / 12), months % 12, 1);
}

export function extent(dates: ArrayLike<number>): string {
  return `${formatDate(dates[0])} to ${formatDate(dates[dates.length - 1])}`;
}

/** Every time from `start` up to, but not including, `end`. */
export interface DateRange {
  readonly start: number;
  readonly end: number;
}

const bound = /^(\d{4})(?:-?Q([1-4])|-(\d\d?)(?:-(\d\d?)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?Z?)?)?)?$/i;

function rangeOf(text: string, option: string): DateRange {
  const [, year, quarter, month, dayOfMonth, hour, minute, second] = bound.exec(text.trim()) ?? [];
  const start = dateOf(Number(year), quarter ? 3 * Number(quarter) - 2 : Number(month ?? 1), Number(dayOfMonth ?? 1));
  if (Number.isNaN(start))
    fail(
      "H507",
      `\`${option}: ${quote(text)}\` is not a date.`,
      'Write the year first: "1980", "1980-Q1", "1980-01", "1980-01-02" or "1980-01-02 09:30".',
    );
  if (hour === undefined)
    return { start, end: periodStart(start, dayOfMonth ? "day" : month ? "month" : quarter ? "quarter" : "year", 1) };
  const time = start + 1000 * (3600 * Number(hour) + 60 * Number(minute) + Number(second ?? 0));
  return { start: time, end: time + (second ? 1000 : 60_000) };
}

/** From the start of `from` to the end of `to`. */
export function dateRange(from: string | undefined, to: string | undefined): DateRange {
  const start = from === undefined ? -Infinity : rangeOf(from, "from").start;
  const end = to === undefined ? Infinity : rangeOf(to, "to").end;
  if (start >= end) fail("H513", `\`from: "${from}"\` is later than \`to: "${to}"\`.`, "Swap them.");
  return { start, end };
}

/** 1 if the values never fall, -1 if they never rise, and 0 if they do both. */
export function direction(values: ArrayLike<number>): number {
  let [rises, falls] = [false, false];
  for (let i = 1; i < values.length; i++) {
    if (values[i] > values[i - 1]) rises = true;
    else if (values[i] < values[i - 1]) falls = true;
  }
  return falls ? (rises ? 0 : -1) : 1;
}

/** The median step between ascending dates, or NaN if there is only one. A long series is judged by its end. */
export function usualStep(dates: Float64Array): number {
  const steps: number[] = [];
  for (let i = dates.length - 1; i > 0 && steps.length < 50_000; i--)
    if (dates[i] > dates[i - 1]) steps.push(dates[i] - dates[i - 1]);
  return Float64Array.from(steps).sort()[(steps.length - 1) >> 1] ?? Number.NaN;
}

export function pick(values: Float64Array, positions: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(positions.length);
  for (let i = 0; i < picked.length; i++) picked[i] = positions[i] < 0 ? Number.NaN : values[positions[i]];
  return picked;
}
