import { expect } from "vitest";
import { valuesOf } from "./scenario.js";

/** The paths of some variables in the first run of a scenario's `runs`. */
export async function pathsIn(scenario, names, options = {}) {
  const lets = names.map((name, i) => `let v${i} = runs[1].${name}`).join("\n");
  const values = await valuesOf(`${scenario}\n${lets}`, options);
  return names.map((_, i) => values[`v${i}`]);
}

/** The same for a model made of `lines`. */
export function paths(lines, names, steps = 3, options = {}) {
  return pathsIn(`model M {\n${lines}\n}\nsimulate runs of M { steps: ${steps} }`, names, options);
}

/** The tolerance is relative above 1, and absolute below. */
export function expectClose(actual, expected, tolerance = 1e-13) {
  expect(actual).toHaveLength(expected.length);
  const wrong = expected.findIndex(
    (value, i) => actual[i] === null || !(Math.abs(actual[i] - value) <= tolerance * Math.max(1, Math.abs(value))),
  );
  if (wrong !== -1) expect.fail(`Element ${wrong} is ${actual[wrong]}, not ${expected[wrong]}.`);
}
