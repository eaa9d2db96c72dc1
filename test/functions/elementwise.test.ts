import { expect, test } from "vitest";
import { valuesOf } from "../support/scenario.js";

test("log10 is exact at powers of ten, and close between them", async () => {
  const powers = Array.from({ length: 45 }, (_, i) => i - 22);
  const { exact, between } = await valuesOf(
    `let exact = log10([${powers.map((power) => `1e${power}`)}])\nlet between = log10([2, 0.3, 5e-320, 1.7e308])`,
  );
  expect([...exact]).toEqual(powers);
  for (const [i, x] of [2, 0.3, 5e-320, 1.7e308].entries()) expect(between[i] / Math.log10(x)).toBeCloseTo(1, 14);
});
