import { chartFunctions } from "../../src/functions/charts/index.js";
import { series } from "../../src/values/value.js";

const valueFrom = (given) => (Array.isArray(given) || given instanceof Float64Array ? series(given) : given);

/** Calls a chart function as the evaluator does. A repeated argument is an object of labels and values. */
export function chart(name, given, warnings = []) {
  const declared = chartFunctions.find((each) => each.name === name);
  const args = Object.entries(declared.parameters).map(([key, parameter]) => [
    key,
    parameter.repeated
      ? Object.entries(given[key] ?? {}).map(([label, value]) => ({ label, value: valueFrom(value) }))
      : valueFrom(given[key] ?? parameter.default),
  ]);
  return declared.run(Object.fromEntries(args), { label: (key) => key, warn: (problem) => warnings.push(problem) });
}

export const sequence = (length, at) => Float64Array.from({ length }, (_, i) => at(i));

export function pathsOf(runs, start = 0) {
  return {
    kind: "paths",
    variable: "p",
    runs: runs.length,
    length: runs[0].length,
    start,
    varied: [],
    forEach: (visit) => runs.forEach((run, i) => void visit(series(run), i)),
    remember: (_, compute) => compute(),
  };
}
