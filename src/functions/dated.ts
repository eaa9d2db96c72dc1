import { dateRange, day, extent, type Period, periodStart, pick, usualStep } from "../data/calendar.js";
import { once } from "../data/lazy.js";
import { fail } from "../language/problem.js";
import { type Builtin, builtin, type CallContext, type Labelled } from "../values/builtin.js";
import { requireComplete, wrongKind } from "../values/coerce.js";
import { counted, formatDate } from "../values/format.js";
import { type Column, type ColumnValue, isKind, type Series, series, type Table, type Value } from "../values/value.js";

type Dated = ColumnValue | Table;

const x = { kind: "any", about: "a dated series or table" } as const;
const from = { kind: "text", about: 'the first date: "2008", "2008-09" or "2008-09-15"', optional: true } as const;
const to = { kind: "text", about: 'the last date; "2009" means the end of 2009', optional: true } as const;

function asDated(value: Value, subject: string): Dated {
  if (isKind(value, "series") || isKind(value, "texts") || isKind(value, "dates") || isKind(value, "table"))
    return value;
  return wrongKind(value, "a dated series or table", subject);
}

function datesOf(value: Dated, subject: string): Float64Array {
  const dates = value.kind === "dates" ? value.values : value.dates;
  if (dates) return dates;
  return fail(
    "H514",
    `${subject} has no dates.`,
    "Dates come from a data file's date column; `hamlet data FILE` shows whether one was found.",
  );
}

/** Says which elements are missing now, keeping the reason that the series had before. */
function explained(values: Float64Array, dates: Float64Array, earlier: string | undefined): Series {
  const missing = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (missing === 0) return series(values, { dates });
  const first = formatDate(dates[values.findIndex(Number.isNaN)]);
  const why = `${missing} of ${counted(values.length, "date")}, the first being ${first}`;
  return series(values, { dates, whyMissing: earlier ? `${why} (before that, ${earlier})` : why });
}

/** The elements at `positions`, under new dates. A position of -1 gives a missing element. */
function take(column: ColumnValue, positions: readonly number[], dates: Float64Array): ColumnValue {
  if (column.kind === "texts") return { kind: "texts", values: positions.map((i) => column.values[i] ?? ""), dates };
  const values = pick(column.values, positions);
  return column.kind === "dates" ? { kind: "dates", values } : explained(values, dates, column.whyMissing);
}

/** Changes a series, or each column of a table when it is first used. */
function mapColumns(
  value: Dated,
  dates: Float64Array | undefined,
  change: (column: ColumnValue) => ColumnValue,
): Dated {
  if (value.kind !== "table") return change(value);
  const changed = (column: ColumnValue): ColumnValue =>
    dates && column.kind === "dates" && column.values === value.dates
      ? { kind: "dates", values: dates }
      : change(column);
  const columns = value.columns.map((column) => ({ name: column.name, read: once(() => changed(column.read())) }));
  return { ...value, columns, dates };
}

function ranged(name: string, inside: boolean, about: string): Builtin {
  return builtin({
    name,
    about,
    parameters: { x, from, to },
    returns: "any",
    run(args, context) {
      const subject = `\`${context.label("x")}\``;
      const value = asDated(args.x, subject);
      const all = datesOf(value, subject);
      if (args.from === undefined && args.to === undefined)
        fail(
          "H602",
          `\`${name}\` needs \`from:\`, \`to:\` or both.`,
          `Write \`${name}(x, from: "2008", to: "2009")\`.`,
        );
      const { start, end } = dateRange(args.from, args.to);
      const kept = [...all.keys()].filter((i) => (all[i] >= start && all[i] < end) === inside);
      const span = all.length > 0 ? `Its dates run from ${extent(all)}.` : "It is empty.";
      if (kept.length === 0) fail("H513", `\`${name}\` leaves nothing of ${subject}.`, span);
      if (!inside && kept.length === all.length)
        context.warn({ code: "H608", message: `\`${name}\` leaves out no date of ${subject}.`, help: span });
      const dates = pick(all, kept);
      return mapColumns(value, dates, (column) => take(column, kept, dates));
    },
  });
}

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

const resample = builtin({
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

/** A table brings all its columns, as `joined["label.Close"]`. */
function joinedColumns(label: string, value: Dated, own: Float64Array, dates: Float64Array): Column[] {
  let next = 0;
  const positions = Array.from(dates, (date) => {
    while (own[next] < date) next++;
    return own[next] === date ? next : -1;
  });
  const sources = value.kind === "table" ? value.columns : [{ name: undefined, read: () => value }];
  return sources.map((source) => ({
    name: source.name === undefined ? label : `${label}.${source.name}`,
    read: once(() => take(source.read(), positions, dates)),
  }));
}

function joinByDate(arguments_: readonly Labelled<Value>[], keepAll: boolean, context: CallContext): Table {
  if (arguments_.length < 2)
    fail("H602", "`join` needs at least two dated series.", 'Write `join("dax": dax.Close, "mib": mib.Close)`.');
  const parts = arguments_.map(({ label, value }, position) => {
    if (arguments_.findIndex((other) => other.label === label) < position)
      fail("H602", `\`join\` has two series named "${label}".`, 'Name them apart: `join("a": x, "b": y)`.');
    const dated = asDated(value, `\`${label}\``);
    const own = datesOf(dated, `\`${label}\``);
    if (own.length === 0) fail("H513", `\`${label}\` is empty.`, "Widen its range of dates.");
    if (own.some((date, i) => i > 0 && !(date > own[i - 1])))
      fail("H512", `The dates of \`${label}\` repeat or are out of order.`, "Pick one series with `where:`.");
    return { label, dated, own };
  });
  const sorted = Float64Array.from(parts.flatMap(({ own }) => [...own])).sort();
  const dates = sorted.filter((date, i) => (keepAll ? date !== sorted[i - 1] : date === sorted[i + parts.length - 1]));
  const spans = parts.map(({ label, own }) => `\`${label}\` runs from ${extent(own)}`).join("; ");
  const help = 'If they date their periods differently, `resample` each first, as in `resample(x, to: "month")`.';
  if (dates.length === 0) fail("H513", `These series share no date: ${spans}.`, help);
  const start = Math.max(...parts.map(({ own }) => own[0]));
  const end = Math.min(...parts.map(({ own }) => own[own.length - 1]));
  const overlap = Math.max(...parts.map(({ own }) => own.filter((date) => date >= start && date <= end).length));
  if (2 * dates.length < overlap)
    context.warn({
      code: "H608",
      message: `\`join\` keeps only ${dates.length} of ${counted(overlap, "date")} in the span that the series share.`,
      help,
    });
  const columns = parts.flatMap(({ label, dated, own }) => joinedColumns(label, dated, own, dates));
  return {
    kind: "table",
    columns: [{ name: "date", read: () => ({ kind: "dates", values: dates }) }, ...columns],
    dates,
  };
}

const join = builtin({
  name: "join",
  about: "A table of dated series side by side, matched by date. Its first column is `date`.",
  parameters: {
    series: { kind: "any", about: 'dated series, each best given a name: `"dax": dax.Close`', repeated: true },
    keep: {
      kind: "text",
      about: "the dates that every series has, or all dates, with missing values where a series has none",
      choices: ["shared", "all"],
      default: "shared",
      named: true,
    },
  },
  returns: "table",
  run: (args, context) => joinByDate(args.series, args.keep === "all", context),
});

const undated = builtin({
  name: "undated",
  about: "The same values without their dates, to be combined by position on purpose.",
  parameters: { x },
  returns: "any",
  run: (args) =>
    mapColumns(asDated(args.x, "`x` of `undated`"), undefined, (column) =>
      column.kind === "dates" ? column : { ...column, dates: undefined },
    ),
});

function calendarPart(name: string, about: string, part: (date: Date) => number): Builtin {
  return builtin({
    name,
    about,
    parameters: { dates: { kind: "any", about: "a column of dates, or a dated series or table" } },
    returns: "series",
    run(args, context) {
      const subject = `\`${context.label("dates")}\``;
      const dates = datesOf(asDated(args.dates, subject), subject);
      const values = requireComplete(series(dates), subject).values.map((date) => part(new Date(date)));
      return series(values, { dates: dates.every((date, i) => !(date < dates[i - 1])) ? dates : undefined });
    },
  });
}

export const datedFunctions: Builtin[] = [
  resample,
  ranged("between", true, "The part of a dated series or table from one date to another, both included."),
  ranged("exclude", false, "A dated series or table without the dates from one to another, both included."),
  join,
  undated,
  calendarPart("year", "The year of each date.", (date) => date.getUTCFullYear()),
  calendarPart("month", "The month of each date, from 1 to 12.", (date) => date.getUTCMonth() + 1),
];
