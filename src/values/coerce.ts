import { fail } from "../language/problem.js";
import type { Parameter, ParameterKind } from "../language/signature.js";
import { didYouMean, listed } from "../language/suggest.js";
import { describe, isKind, type Series, series, type Value } from "./value.js";

export const kindNames: Readonly<Record<ParameterKind, string>> = {
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  text: "text",
  series: "a series of numbers",
  sample: "a series of numbers",
  numeric: "a number or a series",
  table: "a table",
  paths: "a model variable of an experiment, such as `runs.p`",
  any: "a value",
};

/** Fails, saying why, if any element is missing. `subject` reads like "`x` of `mean`". */
export function requireComplete(
  sample: Series,
  subject: string,
  help = "To leave them out, wrap the series in `dropna(…)`.",
): Series {
  const { values } = sample;
  let missing = 0;
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) missing++;
  if (missing === 0) return sample;
  const first = values.findIndex(Number.isNaN) + 1;
  const why = sample.whyMissing ?? `${missing} of its ${values.length} are missing; the first is element ${first}`;
  return fail("H603", `${subject} has missing values: ${why}.`, help);
}

export function wrongKind(value: Value, wanted: string, subject: string): never {
  const help = isKind(value, "paths")
    ? `Pick one run, as in \`runs[1].${value.variable}\`, or declare a \`measure\` to get one number from each.`
    : isKind(value, "table")
      ? `Pick a column: ${listed(
          value.columns.map((column) => `\`${column.name}\``),
          "or",
        )}.`
      : isKind(value, "record")
        ? `Pick one of its results: ${listed(
            value.names().map((name) => `\`${name}\``),
            "or",
          )}.`
        : isKind(value, "series")
          ? "Reduce the series to one number first, with `mean`, `median` or `last`, say."
          : `Give ${wanted} here.`;
  return fail("H601", `${subject} must be ${wanted}, but is ${describe(value)}.`, help);
}

function requireRange(value: number, { min = -Infinity, max = Infinity, about }: Parameter, subject: string): void {
  if (!(value < min || value > max)) return;
  const range = max === Infinity ? `at least ${min}` : min === -Infinity ? `at most ${max}` : `from ${min} to ${max}`;
  fail("H602", `${subject} must be ${range}, but is ${value}.`, `It is ${about}.`);
}

function toNumber(value: Value, parameter: Parameter, subject: string): number {
  const single = isKind(value, "series") && value.values.length === 1;
  const number = single ? requireComplete(value, subject).values[0] : value;
  if (typeof number !== "number") return wrongKind(value, kindNames[parameter.kind], subject);
  if (Number.isNaN(number))
    fail("H603", `${subject} is missing.`, "Look for a division by zero or a logarithm of a negative number.");
  if (parameter.kind === "integer" && !Number.isInteger(number))
    fail("H602", `${subject} must be a whole number, but is ${number}.`, "Round it with `round`, `floor` or `ceil`.");
  requireRange(number, parameter, subject);
  return number;
}

function toNumeric(value: Value, parameter: Parameter, subject: string): number | Series {
  if (typeof value !== "number" && !isKind(value, "series"))
    return wrongKind(value, kindNames[parameter.kind], subject);
  const all = typeof value === "number" ? series([value]) : value;
  if (parameter.min !== undefined || parameter.max !== undefined)
    for (const element of requireComplete(all, subject).values) requireRange(element, parameter, subject);
  if (parameter.kind === "sample") requireComplete(all, subject);
  return parameter.kind === "numeric" ? value : all;
}

function toText(value: Value, { choices }: Parameter, subject: string): string {
  if (typeof value !== "string") return wrongKind(value, "text", subject);
  if (choices && !choices.includes(value))
    fail("H602", `${subject} cannot be "${value}".`, didYouMean(value, choices, `Choose ${listed(choices, "or")}.`));
  return value;
}

/** A value as the kind that `parameter` declares. */
export function coerce(value: Value, parameter: Parameter, subject: string): Value | boolean {
  switch (parameter.kind) {
    case "number":
    case "integer":
      return toNumber(value, parameter, subject);
    case "boolean":
      return toNumber(value, parameter, subject) !== 0;
    case "text":
      return toText(value, parameter, subject);
    case "series":
    case "sample":
    case "numeric":
      return toNumeric(value, parameter, subject);
    case "table":
    case "paths":
      return isKind(value, parameter.kind) ? value : wrongKind(value, kindNames[parameter.kind], subject);
    case "any":
      return value;
  }
}
