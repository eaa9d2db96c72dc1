import { fail } from "../language/problem.js";
import { formatDate } from "../values/format.js";
import { periodStart } from "./calendar.js";
import type { ReadDates } from "./dates.js";
import { at, type Notes } from "./grid.js";
import type { Layout } from "./layout.js";
import type { Selection } from "./table.js";

/** Midnight in UTC may fall within a market's trading day. */
export function warnOfMovedDays({ grid, rows }: Layout, { written, utc }: ReadDates, notes: Notes): void {
  const moved = utc?.findIndex((time, i) => periodStart(time, "day") !== periodStart(written[i], "day")) ?? -1;
  if (!utc || moved < 0) return;
  const [own, converted] = [written, utc].map((times) => formatDate(periodStart(times[moved], "day")));
  notes.warn(
    `${at(grid, rows[moved])}: this time on ${own} falls on ${converted} in UTC, so \`resample\` and \`between\` count it to that day.`,
    'Say `clock: "written"` to keep the times and days that the file has, or `clock: "utc"` to keep them in UTC.',
  );
}

/** Where summer time ends, an hour's written times come twice, and sorting by them would shuffle its rows. */
export function requireTrueOrder(layout: Layout, { dates, utc }: ReadDates, { rows }: Selection): void {
  if (!utc || dates === utc) return;
  const { grid } = layout;
  const moments = new Float64Array(grid.rows.length);
  for (let i = 0; i < utc.length; i++) moments[layout.rows[i]] = utc[i];
  const early = rows.findIndex((row, i) => i > 0 && moments[row] < moments[rows[i - 1]]);
  if (early < 0) return;
  fail(
    "H507",
    `${at(grid, rows[early - 1])}: the clock was put back, so \`clock: "written"\` would set this row before ${grid.place(rows[early])}, which is earlier.`,
    'Say `clock: "utc"`, or leave that hour out with `from:`, `to:` or `where:`.',
  );
}
