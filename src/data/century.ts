import { dateOf, weekday } from "./calendar.js";

export interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Two-digit years up to the first are this century's, and from the second the last's, unless weekdays say otherwise. */
const [surelyNew, surelyOld] = [35, 50];

export function fullYear(year: number, firstYear: number): number {
  return year >= 100 ? year : firstYear + ((year - (firstYear % 100) + 100) % 100);
}

function onWeekends(days: readonly Day[], firstYear: number): number {
  return days.filter(({ year, month, day }) => weekday(dateOf(fullYear(year, firstYear), month, day)) > 4).length;
}

/** The year in which a column of two-digit years starts, if the column shows it. No clock is asked. */
export function firstYearOf(days: readonly Day[]): number | undefined {
  const years = [...new Set(days.map(({ year }) => year))].sort((a, b) => a - b);
  const gaps = years.map((year, i) => (year - (years.at(i - 1) ?? year) + 100) % 100);
  const start = years[gaps.indexOf(Math.max(...gaps))];
  const [least, most] = [years[0], years[years.length - 1]];
  if (years.length === 100) return undefined;
  if (years.every((year) => year <= surelyNew || year >= surelyOld) && least <= surelyNew && most >= surelyOld)
    return 1900 + surelyOld;
  if (start > least) return 1900 + start;
  if (most >= surelyOld) return 1900;
  if (days.length >= 30) {
    const [old, recent] = [onWeekends(days, 1900), onWeekends(days, 2000)];
    if (old === 0 && recent > days.length / 10) return 1900;
    if (recent === 0 && old > days.length / 10) return 2000;
  }
  return most <= surelyNew ? 2000 : undefined;
}
