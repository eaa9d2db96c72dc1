import { expect, it } from "vitest";
import * as distributions from "../../src/stats/distributions.js";
import { expectClose, expected } from "./samples.js";

const functions = { ...distributions };

it.each(Object.keys(expected.distributions))("%s agrees with SciPy", (name) => {
  // SciPy's own Student quantile is good to about nine digits.
  const tolerance = name === "studentQuantile" ? 1e-8 : 1e-9;
  for (const row of expected.distributions[name])
    expectClose(functions[name](...row.slice(0, -1)), row.at(-1), tolerance, `${name}(${row})`);
});

it("is right at the ends", () => {
  const { normalQuantile, chiSquareSurvival, studentTwoSided, studentQuantile } = distributions;
  expect([0, 0.5, 1, 2, Number.NaN].map(normalQuantile)).toEqual([-Infinity, 0, Infinity, Number.NaN, Number.NaN]);
  expect([0, Infinity].map((x) => chiSquareSurvival(x, 3))).toEqual([1, 0]);
  expect([0, Infinity].map((t) => studentTwoSided(t, 3))).toEqual([1, 0]);
  expect([0, 0.5, 1].map((p) => studentQuantile(p, 3))).toEqual([-Infinity, 0, Infinity]);
});
