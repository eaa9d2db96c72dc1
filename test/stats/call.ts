import { expect } from "vitest";
import { statisticFunctions } from "../../src/functions/statistics/index.js";
import { coerce } from "../../src/values/coerce.js";
import { series, texts } from "../../src/values/value.js";
import { expectClose } from "./samples.js";

function toValue(given) {
  if (typeof given === "boolean") return Number(given);
  if (!Array.isArray(given) && !(given instanceof Float64Array)) return given;
  return typeof given[0] === "string" ? texts(given) : series(given);
}

/** Calls a built-in with arguments by name. A repeated argument is an object of labelled values. */
export function call(name, given, warnings = []) {
  const { parameters, run, fields } = statisticFunctions.find((declared) => declared.name === name);
  const args = Object.entries(parameters).map(([key, parameter]) => {
    const convert = (value) => coerce(toValue(value), parameter, `\`${key}\` of \`${name}\``);
    const value = given[key] ?? parameter.default;
    if (!parameter.repeated) return [key, value === undefined ? undefined : convert(value)];
    return [key, Object.entries(value ?? {}).map(([label, one]) => ({ label, value: convert(one) }))];
  });
  const result = run(Object.fromEntries(args), { label: (key) => key, warn: (problem) => warnings.push(problem) });
  if (fields) expect(result.names().toSorted()).toEqual(fields.toSorted());
  return result;
}

/** "H605 The message." */
export function problemOf(name, given) {
  try {
    call(name, given);
  } catch (error) {
    if (!error.problem) throw error;
    return `${error.problem.code} ${error.problem.message}`;
  }
  return "no problem";
}

export function expectFields(record, fields, tolerance?) {
  for (const [name, value] of Object.entries(fields)) expectClose(record.get(name), value, tolerance, name);
}
