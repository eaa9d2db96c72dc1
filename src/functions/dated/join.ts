import { extent } from "../../data/calendar.js";
import { once } from "../../data/lazy.js";
import { fail } from "../../language/problem.js";
import { builtin, type CallContext, type Labelled } from "../../values/builtin.js";
import { counted } from "../../values/format.js";
import type { Column, Table, Value } from "../../values/value.js";
import { asDated, type Dated, datesOf, take } from "./columns.js";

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

export const join = builtin({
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
