import { dateRange, extent, pick } from "../data/calendar.js";
import { fail } from "../language/problem.js";
import { asOwnDates } from "../values/alignment.js";
import { type Builtin, builtin } from "../values/builtin.js";
import { requireComplete } from "../values/coerce.js";
import { series } from "../values/value.js";
import { asDated, datesOf, mapColumns, take, x } from "./dated/columns.js";
import { join } from "./dated/join.js";
import { carryForward, resample } from "./dated/resample.js";

const from = { kind: "text", about: 'the first date: "2008", "2008-09" or "2008-09-15"', optional: true } as const;
const to = { kind: "text", about: 'the last date; "2009" means the end of 2009', optional: true } as const;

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

const undated = builtin({
  name: "undated",
  about: "The same values without their dates, to be combined by position on purpose.",
  parameters: { x },
  returns: "any",
  run: (args) =>
    mapColumns(asDated(args.x, "`x` of `undated`"), undefined, (column) => ({ ...column, dates: undefined })),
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
      return series(values, { dates: asOwnDates(dates) });
    },
  });
}

export const datedFunctions: Builtin[] = [
  resample,
  ranged("between", true, "The part of a dated series or table from one date to another, both included."),
  ranged("exclude", false, "A dated series or table without the dates from one to another, both included."),
  carryForward,
  join,
  undated,
  calendarPart("year", "The year of each date.", (date) => date.getUTCFullYear()),
  calendarPart("month", "The month of each date, from 1 to 12.", (date) => date.getUTCMonth() + 1),
];
