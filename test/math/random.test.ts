import { expect, test } from "vitest";
import { createRandom, gammaDraw } from "../../src/math/random.js";
import { upperGamma } from "../../src/stats/special.js";

test.each([0.3, 1, 2.5, 50])("gamma draws of shape %d pass Kolmogorov's test at 0.1%", (shape) => {
  const random = createRandom("gamma");
  const draws = Float64Array.from({ length: 20_000 }, () => gammaDraw(random, shape)).sort();
  const gaps = draws.map((x, i) => Math.abs(1 - upperGamma(shape, x) - (i + 0.5) / draws.length));
  expect(Math.max(...gaps)).toBeLessThan(1.95 / Math.sqrt(draws.length));
});

test("a gamma without a possible shape has no draw", () => {
  for (const shape of [0, -1, Infinity, Number.NaN]) expect(gammaDraw(createRandom(""), shape)).toBeNaN();
});
