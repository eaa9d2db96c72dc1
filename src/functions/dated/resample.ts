import { day, type Period, periodStart, usualStep, weekday } from "../../data/calendar.js";
import { fail } from "../../language/problem.js";
import { builtin, type CallContext } from "../../values/builtin.js";
import { counted, formatDate } from "../../values/format.js";
import { asDated, datesOf, explained, mapColumns, take, x } from "./columns.js";

const sum = (values: Float64Array) => values.reduce((total, value) => total + value);
const summaries = {
  last: (values: Float64Array) => values[values.length - 1],
  first: (values: Float64Array) => values[0],
  mean: (values: Float64Array) => sum(values) / values.length,
  sum,
  min: (values: Float64Array) => values.reduce((least, value) => Math.min(least, value)),
  max: (values: Float64Array) => values.reduce((most, value) => Math.max(most, value)),
};
/** A trading day lasts over a weekend. */
const longestDays: Readonly<Record<Period, number>> = { day: 3, week: 7, month: 31, quarter: 92, year: 366 };

/** The periods that hold any date, each with the position of its first. */
function periodsOf(dates: Float64Array, period: Period): { starts: Float64Array; firsts: number[] } {
  const firsts: number[] = [];
  let end = -Infinity;
  dates.forEach((date, i) => {
    if (date < end) return;
    firsts.push(i);
    end = periodStart(date, period, 1);
  });
  return { starts: Float64Array.from(firsts, (i) => periodStart(dates[i], period)), firsts };
}

/** A difference across an absent period would pass for one period's. */
function warnOfEmptyPeriods(starts: Float64Array, period: Period, subject: string, context: CallContext): void {
  const empty: number[] = [];
  for (let i = 1; i < starts.length; i++)
    for (let next = periodStart(starts[i - 1], period, 1); next < starts[i]; next = periodStart(next, period, 1))
      empty.push(next);
  if (empty.length === 0) return;
  context.warn({
    code: "H608",
    message: `${subject} has no date in ${counted(empty.length, period)}, the first starting ${formatDate(empty[0])}.`,
    help: "The result skips them, so a `diff` there spans several periods. `exclude` ranges last, or choose a longer period.",
  });
}

/** The dates that `resample` gave to values from later in their period. `lag` makes other arrays of them. */
const backdated = new WeakMap<Float64Array, Period>();

export const resample = builtin({
  name: "resample",
  about:
    "One value for each day, week, month, quarter or year, dated by the period's first day (Monday for a week), so that series resampled alike line up.",
  parameters: {
    x,
    to: { kind: "text", about: "the period", choices: ["day", "week", "month", "quarter", "year"] },
    using: {
      kind: "text",
      about: "what stands for a period's values",
      choices: ["last", "first", "mean", "sum", "min", "max"],
      default: "last",
    },
  },
  returns: "any",
  run(args, context) {
    const subject = `\`${context.label("x")}\``;
    const value = asDated(args.x, subject);
    const all = datesOf(value, subject);
    if (all.length > 2 && usualStep(all) > 1.5 * longestDays[args.to] * day)
      fail(
        "H602",
        `${subject} has less than one value a ${args.to}, and \`resample\` makes up none.`,
        "Resample the other series to this one's period instead.",
      );
    const { starts, firsts } = periodsOf(all, args.to);
    if (args.to !== "day") warnOfEmptyPeriods(starts, args.to, subject, context);
    if (args.to !== "day" && args.using !== "first") backdated.set(starts, args.to);
    const ends = firsts.map((_, i) => firsts[i + 1] ?? all.length);
    const chosen = args.using === "first" ? firsts : ends.map((end) => end - 1);
    return mapColumns(value, starts, (column) => {
      if (column.kind !== "series") return take(column, chosen, starts);
      const values = starts.map((_, i) => summaries[args.using](column.values.subarray(firsts[i], ends[i])));
      if (values.some((element) => Math.abs(element) === Infinity))
        fail("H605", `The values of ${subject} are too large to add up.`, "Rescale the series.");
      const advice = "`dropna` before `resample` uses the values that each period has";
      return explained(values, starts, column.whyMissing ? `${column.whyMissing}; ${advice}` : advice);
    });
  },
});

/** Every day or weekday from the first date to the last. */
function calendarOver(dates: Float64Array, weekdaysOnly: boolean): Float64Array {
  const days: number[] = [];
  for (let date = dates[0]; date <= dates[dates.length - 1]; date += day)
    if (!weekdaysOnly || weekday(date) < 5) days.push(date);
  return Float64Array.from(days);
}

export const carryForward = builtin({
  name: "carry_forward",
  about:
    "Fills each missing value with the latest before it, as databases do for the days on which a market is closed. `resample` dates a period by its first day, so `lag` its result first, or each day gets a value from its future.",
  parameters: {
    x,
    calendar: {
      kind: "text",
      about: "the dates of the result: the series' own, or all weekdays or days from its first to its last",
      choices: ["own", "weekdays", "days"],
      default: "own",
    },
  },
  returns: "any",
  run(args, context) {
    const subject = `\`${context.label("x")}\``;
    const value = asDated(args.x, subject);
    const own = datesOf(value, subject);
    if (args.calendar !== "own" && own.some((date) => date % day !== 0))
      fail(
        "H602",
        `${subject} has times of day, so it does not fit a calendar of days.`,
        'Use `resample(x, to: "day")` first.',
      );
    const period = backdated.get(own);
    if (period && args.calendar !== "own")
      context.warn({
        code: "H608",
        message: `${subject} dates each ${period} by its first day, so \`carry_forward\` gives its days a value that was not known until its end.`,
        help: `Carry \`lag(…)\` of the series forward, which gives each day the value of the ${period} before.`,
      });
    const dates = args.calendar === "own" ? own : calendarOver(own, args.calendar === "weekdays");
    return mapColumns(value, dates, (column) => {
      let [next, latest] = [0, -1];
      const positions = Array.from(dates, (date) => {
        for (; own[next] <= date; next++)
          if (column.values[next] !== "" && !Number.isNaN(column.values[next])) latest = next;
        return latest;
      });
      return take(column, positions, dates);
    });
  },
});
