import { fail } from "../language/problem.js";
import { formatDate } from "./format.js";

interface Positioned {
  readonly kind?: string;
  readonly values: ArrayLike<unknown>;
  readonly dates?: Float64Array;
}

function extent(dates: Float64Array): string {
  if (dates.length === 0) return "no dates";
  return `${dates.length} dates from ${formatDate(dates[0])} to ${formatDate(dates[dates.length - 1])}`;
}

/** A column of dates dates what is made of it, unless they repeat or fall, as a contract's expiry does. */
export function asOwnDates(dates: Float64Array): Float64Array | undefined {
  return dates.every((date, i) => date > (i > 0 ? dates[i - 1] : -Infinity)) ? dates : undefined;
}

/** The dates by which a column's elements are paired with another's. */
export function pairingDates({ kind, values, dates }: Positioned): Float64Array | undefined {
  return dates ?? (kind === "dates" && values instanceof Float64Array ? asOwnDates(values) : undefined);
}

/** Fails unless two series can be paired element by element: the same dates if both have them, else the same length. */
export function requireAligned(a: Positioned, b: Positioned): void {
  // Two columns of dates, such as starts and ends, are meant to differ.
  const [left, right] = a.kind === "dates" && b.kind === "dates" ? [] : [pairingDates(a), pairingDates(b)];
  if (left && right && left !== right) {
    const differs = left.findIndex((date, i) => i < right.length && date !== right[i]);
    if (differs === -1 && left.length === right.length) return;
    const first =
      differs === -1 ? "" : `; they part at ${formatDate(left[differs])} against ${formatDate(right[differs])}`;
    fail(
      "H604",
      `These dated series do not line up: one has ${extent(left)}, the other ${extent(right)}${first}.`,
      'Keep the dates that they share with `let both = join("a": a, "b": b)` and use `both.a` and `both.b`. If their frequencies differ, `resample` them first. To pair them by position on purpose, use `undated`.',
    );
  }
  if (a.values.length !== b.values.length)
    fail(
      "H604",
      `These series differ in length: ${a.values.length} against ${b.values.length}.`,
      "Cut the longer one with a range, as in `x[2..count(x)]`.",
    );
}
