import { day, direction, monthNumber, usualStep } from "./calendar.js";
import type { Day } from "./century.js";
import type { Stamp } from "./stamp.js";

export type Order = "dmy" | "mdy" | "ymd";

export const orderNames: Readonly<Record<Order, string>> = { dmy: "day first", mdy: "month first", ymd: "year first" };

export function isLoose({ form }: Stamp): boolean {
  return form === "slashed" || form === "dotted";
}

/** A stamp's parts under one order of its three numbers. */
export function arranged(stamp: Stamp, order: Order): Day {
  if (order === "mdy" && isLoose(stamp)) return { year: stamp.year, month: stamp.day, day: stamp.month };
  const swaps = order === "ymd" && (isLoose(stamp) || (stamp.form === "day" && stamp.year < 100 && stamp.day < 100));
  return swaps ? { year: stamp.day, month: stamp.month, day: stamp.year } : stamp;
}

export interface Reading {
  readonly order: Order;
  readonly days: Float64Array;
}

/** Every month or quarter for over a year, which no daily series read the wrong way round can be. */
function isPeriodic(days: Float64Array): boolean {
  const months = [...new Set(days)].sort((a, b) => a - b).map(monthNumber);
  const step = months[1] - months[0];
  const regular = months.every((month, i) => i === 0 || month - months[i - 1] === step);
  return regular && (step === 1 || step === 3) && step * (months.length - 1) >= 12;
}

function withoutYearFirst(readings: readonly Reading[]): readonly Reading[] {
  const yearFirst = readings.find(({ order }) => order === "ymd");
  const others = readings.filter((reading) => reading !== yearFirst);
  if (!yearFirst || others.length === 0) return readings;
  const ordered = (reading: Reading) => direction(reading.days) !== 0;
  const step = (reading: Reading) => usualStep(reading.days.toSorted());
  if (ordered(yearFirst) && !others.some(ordered)) return [yearFirst];
  const denser = others.some((other) => step(other) <= 92 * day && 2 * step(other) <= step(yearFirst));
  return denser || (!ordered(yearFirst) && others.some(ordered)) ? others : readings;
}

/** No country writes the month first with points. The year may lead, as in Korea, where the day first makes a ragged series. */
function withPoints(dayFirst: Reading, yearFirst: Reading | undefined): readonly Reading[] {
  if (!yearFirst || direction(yearFirst.days) === 0) return [dayFirst];
  if (direction(dayFirst.days) === 0) return [yearFirst];
  const [step, rivalStep] = [dayFirst, yearFirst].map(({ days }) => usualStep(days.toSorted()));
  const skips = dayFirst.days.some((date, i, days) => Math.abs(date - days[i - 1]) > 1.5 * step);
  return skips && 2 * rivalStep <= step ? [dayFirst, yearFirst] : [dayFirst];
}

/** Of the orders under which every date is real, those that the column as a whole leaves open. */
export function plausible(readings: readonly Reading[], dotted: boolean): readonly Reading[] {
  if (readings.length < 2) return readings;
  const distinct = readings.filter(
    (reading, i) => !readings.slice(0, i).some(({ days }) => days.every((date, row) => date === reading.days[row])),
  );
  const [dayFirst, yearFirst] = ["dmy", "ymd"].map((wanted) => distinct.find(({ order }) => order === wanted));
  if (dotted && dayFirst) return withPoints(dayFirst, yearFirst);
  const left = withoutYearFirst(distinct);
  const periodic = left.length > 1 ? left.filter(({ days }) => isPeriodic(days)) : [];
  return periodic.length === 1 ? periodic : left;
}
