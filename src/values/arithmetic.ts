import { fail, type Problem } from "../language/problem.js";
import { scalarOperations } from "../math/index.js";
import type { Operation } from "../math/operations.js";
import { asOwnDates, requireAligned } from "./alignment.js";
import { wrongKind } from "./coerce.js";
import { formatDate, formatNumber, millisecondsPerDay } from "./format.js";
import { isKind, type Series, series, type Value } from "./value.js";

export type Numeric = number | Series;
export type Warn = (problem: Problem) => void;
type Scalar = (a: number, b: number, c: number) => number;

/** A square is a product here as it is in a model. */
export function scalarOf(operation: Operation): Scalar {
  return operation === "power"
    ? (a, b) => (b === 2 ? a * a : scalarOperations.power(a, b, 0))
    : scalarOperations[operation];
}

/** "1987-10-19", "t = 412" or "element 17". */
export function placeIn({ dates, start }: Series, position: number): string {
  return dates
    ? formatDate(dates[position])
    : start === undefined
      ? `element ${position + 1}`
      : `t = ${start + position}`;
}

function warnUndefined(name: string, operands: readonly number[], extent: string, warn: Warn): string {
  const given = operands.map((operand) => formatNumber(operand)).join(" and ");
  const isLogarithm = name === "log" && operands[0] <= 0;
  const cause = isLogarithm
    ? `\`log\` was given a value that is zero or negative (${given})${extent}`
    : `\`${name}\` of ${given} is not a finite number${extent}`;
  const help = isLogarithm
    ? "The result is missing there. If a file writes 0 for a missing price, say `missing: 0` in its `data` block, or end the sample earlier with `to:`."
    : "The result is missing there. Guard it with `if`, or leave those elements out with `dropna`.";
  warn({ code: "H607", message: `${cause}.`, help });
  return cause;
}

/** The series among `operands`, which must line up, and what a result inherits from them. */
export function frameOf(operands: readonly Numeric[]): Series | undefined {
  const all = operands.filter((operand) => typeof operand !== "number");
  const frame = all.find(({ dates }) => dates) ?? all.find(({ start }) => start !== undefined) ?? all[0];
  for (const other of all) if (other !== frame) requireAligned(frame, other);
  return frame && { ...frame, whyMissing: all.find(({ whyMissing }) => whyMissing)?.whyMissing };
}

/** Applies a function element by element. A missing operand gives a missing result, and so, with a warning, does overflow. */
export function elementwise(name: string, apply: Scalar, operands: readonly Numeric[], warn: Warn): Numeric {
  const frame = frameOf(operands);
  if (!frame) {
    const numbers = operands as number[];
    if (numbers.some(Number.isNaN)) return Number.NaN;
    const result = apply(numbers[0], numbers[1], numbers[2]);
    if (Number.isFinite(result) || !numbers.every(Number.isFinite)) return result;
    warnUndefined(name, numbers, "", warn);
    return Number.NaN;
  }
  const [a, b, c] = [0, 1, 2]
    .map((i) => operands[i] ?? 0)
    .map((operand) => (typeof operand === "number" ? Float64Array.of(operand) : operand.values));
  const [stepA, stepB, stepC] = [0, 1, 2].map((i) => Number(typeof operands[i] === "object"));
  const values = new Float64Array(frame.values.length);
  let undefinedCount = 0;
  let first = 0;
  for (let i = 0; i < values.length; i++) {
    const x = a[i * stepA];
    const y = b[i * stepB];
    const z = c[i * stepC];
    const isMissing = Number.isNaN(x) || Number.isNaN(y) || Number.isNaN(z);
    const result = isMissing ? Number.NaN : apply(x, y, z);
    values[i] = Number.isFinite(result) ? result : Number.NaN;
    if (!isMissing && !Number.isFinite(result) && undefinedCount++ === 0) first = i;
  }
  if (undefinedCount === 0) return { ...frame, values };
  const extent = ` in ${undefinedCount} of ${values.length} elements, first at ${placeIn(frame, first)}`;
  const cause = warnUndefined(
    name,
    operands.map((operand) => (typeof operand === "number" ? operand : operand.values[first])),
    extent,
    warn,
  );
  return { ...frame, values, whyMissing: frame.whyMissing ? `${frame.whyMissing}; and ${cause}` : cause };
}

export function numeric(value: Value, subject: string): Numeric {
  return typeof value === "number" || isKind(value, "series")
    ? value
    : wrongKind(value, "a number or a series", subject);
}

/** A date in quotes stands for the whole of its day, so times are compared with it `byDay`. */
function dateAsNumber(value: Value, byDay: boolean): Numeric {
  if (isKind(value, "dates")) {
    const midnight = (date: number) => Math.floor(date / millisecondsPerDay) * millisecondsPerDay;
    return series(byDay ? value.values.map(midnight) : value.values, { dates: asOwnDates(value.values) });
  }
  const time =
    typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value) ? Date.parse(`${value}T00:00:00Z`) : Number.NaN;
  if (!Number.isNaN(time) && formatDate(time) === value) return time;
  return fail("H601", "Dates compare with other dates, or with a date in quotes.", 'Write the date as "1987-10-19".');
}

function compareTexts(operation: Operation, [a, b]: readonly Value[]): Numeric | undefined {
  const same = (left: string, right: string) => Number((left === right) === (operation === "equal"));
  if (typeof a === "string" && typeof b === "string") return same(a, b);
  const [column, other] = isKind(a, "texts") ? [a, b] : [b, a];
  if (!isKind(column, "texts") || (typeof other !== "string" && !isKind(other, "texts"))) return undefined;
  if (typeof other !== "string") requireAligned(column, other);
  return series(
    column.values.map((text, i) => same(text, typeof other === "string" ? other : other.values[i])),
    { dates: column.dates },
  );
}

function requireRightQuotes(operands: readonly Value[]): void {
  const has = (kind: "series" | "texts") => operands.some((operand) => isKind(operand, kind));
  for (const operand of operands) {
    if (typeof operand === "string" && /^-?\d+(?:\.\d+)?$/.test(operand) && has("series"))
      fail("H601", `This compares numbers with the text "${operand}".`, `Drop the quotes: write ${Number(operand)}.`);
    if (typeof operand === "number" && has("texts"))
      fail("H601", `This compares text with the number ${operand}.`, `Put the number in quotes: write "${operand}".`);
  }
}

/** An operator of the language. Text can be compared for equality, and dates for order too. */
export function operate(operation: Operation, operands: readonly Value[], warn: Warn): Numeric {
  const isEquality = operation === "equal" || operation === "notEqual";
  const isComparison = isEquality || operation === "less" || operation === "lessOrEqual";
  const onDates = isComparison && operands.some((operand) => isKind(operand, "dates"));
  const compared = isEquality && !onDates ? compareTexts(operation, operands) : undefined;
  if (compared !== undefined) return compared;
  if (isEquality) requireRightQuotes(operands);
  const byDay = operands.some((operand) => typeof operand === "string");
  const numbers = operands.map((operand) =>
    onDates ? dateAsNumber(operand, byDay) : numeric(operand, "An operand here"),
  );
  return elementwise(operation, scalarOf(operation), numbers, warn);
}

/** `if` over a series of conditions. A value that is missing in the branch not taken does no harm. */
export function choose(condition: Series, whenTrue: Numeric, whenFalse: Numeric): Series {
  const frame = frameOf([condition, whenTrue, whenFalse]) as Series;
  const at = (branch: Numeric, i: number) => (typeof branch === "number" ? branch : branch.values[i]);
  return {
    ...frame,
    values: condition.values.map((holds, i) => (Number.isNaN(holds) ? holds : at(holds ? whenTrue : whenFalse, i))),
  };
}

/** 1 if every element is true, 0 if one is false or there is none, and otherwise missing. */
export function allTrue(truth: Numeric): number {
  if (typeof truth === "number") return Number.isNaN(truth) ? truth : Number(truth !== 0);
  if (truth.values.length === 0 || truth.values.includes(0)) return 0;
  return truth.values.some(Number.isNaN) ? Number.NaN : 1;
}
