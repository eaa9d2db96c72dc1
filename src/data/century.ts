import { dateOf, weekday } from "./calendar.js";

export interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/**
 * A column that ends by the first of these years ends in this century, and one that ends from the second on in the last.
 * Between them lie both history and forecasts. They are fixed, as a clock would read one file in two ways.
 */
const [surelyNew, surelyOld] = [28, 50];

export function fullYear(year: number, firstYear: number): number {
  return year >= 100 ? year : firstYear + ((year - (firstYear % 100) + 100) % 100);
}

/** The two-digit year after the longest stretch that the column lacks, and the year before that stretch. */
function spanOf(years: readonly number[]): [first: number, last: number] {
  const gaps = years.map((year, i) => (year - (years.at(i - 1) ?? year) + 100) % 100);
  const old = years.findIndex((year) => year > surelyNew);
  const first = old > 0 && years[old] >= surelyOld ? old : gaps.indexOf(Math.max(...gaps));
  return [years[first], years[(first || years.length) - 1]];
}

/** How many of the dates fall on each weekday, from Monday. */
function weekdayCounts(days: readonly Day[], firstYear: number): number[] {
  const counts = [0, 0, 0, 0, 0, 0, 0];
  for (const { year, month, day } of days) counts[weekday(dateOf(fullYear(year, firstYear), month, day))]++;
  return counts;
}

/** The year in which a column of two-digit years starts, if the column shows it. */
export function firstYearOf(days: readonly Day[]): number | undefined {
  const years = [...new Set(days.map(({ year }) => year))].sort((a, b) => a - b);
  if (years.length === 100) return undefined;
  const [first, last] = spanOf(years);
  const recent = first + (first > last ? 1900 : 2000);
  if (last >= surelyOld) return recent - 100;
  if (days.length >= 30) {
    const [now, then] = [recent, recent - 100].map((firstYear) => weekdayCounts(days, firstYear));
    if (now.every((count, i) => count > 0 === i < 5) && then[5] > days.length / 10) return recent;
    // A week that opens on Sunday, as in Riyadh or in currencies, opened on Monday a century earlier.
    if (then[6] === 0 && now[6] > days.length / 10) return undefined;
  }
  return last <= surelyNew ? recent : undefined;
}
