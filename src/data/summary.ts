import { formatDate } from "../values/format.js";
import { day, monthNumber, usualStep, weekday } from "./calendar.js";
import { commonest, type Skipped } from "./grid.js";

export interface Gap {
  /** The dates on either side. */
  readonly after: string;
  readonly before: string;
}

export interface DateSummary {
  readonly column: string;
  readonly written: string;
  readonly first: string;
  readonly last: string;
  readonly newestFirst: boolean;
  readonly frequency: string;
  readonly gapCount: number;
  /** The longest few. */
  readonly gaps: readonly Gap[];
}

/** What was understood of a file. */
export interface Summary {
  readonly format: "text" | "workbook" | "json";
  readonly origin: string;
  readonly encoding?: string;
  readonly separator?: string;
  readonly header?: string;
  /** Whether dates ran across the top, and were turned into the columns Date and Value. */
  readonly wide: boolean;
  readonly rows: number;
  readonly dates?: DateSummary;
  readonly skipped: readonly Skipped[];
}

const mostGaps = 5;
const monthly = new Map([
  [1, "monthly"],
  [3, "quarterly"],
  [6, "half-yearly"],
  [12, "yearly"],
]);

/** The frequency's name, and the longest step that is no gap. Weekends, holidays and nights are none. */
function rhythm(dates: Float64Array): [string, number] {
  const step = usualStep(dates);
  if (Number.isNaN(step)) return ["one date", Infinity];
  if (step < day) return [step % 60_000 === 0 ? `every ${step / 60_000} min` : `every ${step / 1000} s`, 5 * day];
  if (step <= 4 * day)
    return dates.some((date) => weekday(date) > 4) ? ["daily", 5 * day] : ["daily, on weekdays", 5 * day];
  if (step >= 6 * day && step <= 8 * day) return ["weekly", 11 * day];
  const months = commonest(
    dates
      .slice(1, 5000)
      .map((date, i) => monthNumber(date) - monthNumber(dates[i]))
      .filter(Boolean),
  );
  const name = step >= 27 * day ? monthly.get(months) : undefined;
  return [name ?? `about every ${Math.round(step / day)} days`, 1.5 * step];
}

export function calendarOf(
  dates: Float64Array,
): Pick<DateSummary, "first" | "last" | "frequency" | "gapCount" | "gaps"> {
  const [frequency, longest] = rhythm(dates);
  const ends: number[] = [];
  for (let i = 1; i < dates.length; i++) if (dates[i] - dates[i - 1] > longest) ends.push(i);
  const gaps = ends
    .sort((a, b) => dates[b] - dates[b - 1] - (dates[a] - dates[a - 1]))
    .slice(0, mostGaps)
    .map((i) => ({ after: formatDate(dates[i - 1]), before: formatDate(dates[i]) }));
  return {
    first: formatDate(dates[0]),
    last: formatDate(dates[dates.length - 1]),
    frequency,
    gapCount: ends.length,
    gaps,
  };
}
