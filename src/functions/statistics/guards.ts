import { fail } from "../../language/problem.js";
import { isConstant } from "../../stats/descriptive.js";
import { counted } from "../../values/format.js";
import type { Series } from "../../values/value.js";

export const sample = { kind: "sample", about: "the series" } as const;

/** `subject` reads like "`sd`", or "`sd` in the group 0.5". */
export function undefinedStatistic(subject: string, reason: string, help: string): never {
  return fail("H605", `${subject} is not defined: ${reason}.`, help);
}

export function requireLength(subject: string, values: ArrayLike<unknown>, least: number): void {
  if (values.length >= least) return;
  undefinedStatistic(
    subject,
    `it needs at least ${counted(least, "value")}, and the series has ${values.length}`,
    "Use a longer series: more steps, more replicates or a wider range of dates.",
  );
}

export function requireVarying(subject: string, values: Float64Array, least = 2): void {
  requireLength(subject, values, least);
  if (!isConstant(values)) return;
  undefinedStatistic(
    subject,
    `every value of the series is ${values[0]}`,
    "Check that this is the series you meant. A model without noise may have come to rest.",
  );
}

export function requireFinite(subject: string, result: number): number {
  if (Number.isFinite(result)) return result;
  return undefinedStatistic(
    subject,
    "the values are too large or too small for its arithmetic",
    "Rescale the series. A simulated path of this size may be exploding.",
  );
}

/** One number or a list of them, as a list. */
export function listOf(numbers: number | Series): Float64Array {
  return typeof numbers === "number" ? Float64Array.of(numbers) : numbers.values;
}

export function wholeLags(name: string, lags: number | Series): Float64Array {
  const list = listOf(lags);
  const broken = list.find((lag) => !Number.isInteger(lag));
  if (broken === undefined) return list;
  return fail(
    "H602",
    `A lag of \`${name}\` must be a whole number, but is ${broken}.`,
    "Write lags as in `[1, 5, 10]`.",
  );
}
