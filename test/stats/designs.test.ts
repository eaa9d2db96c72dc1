import { expect, it } from "vitest";
import { latinHypercube, saltelliDesign, sobolPoints } from "../../src/stats/designs.js";
import { sobolIndices } from "../../src/stats/sensitivity.js";
import { expected } from "./samples.js";

const axisOf = (design, dimensions, axis) => design.filter((_, i) => i % dimensions === axis);

it("puts one point of a Latin hypercube in each slice of each axis", () => {
  const design = latinHypercube(50, 3, "a");
  const slices = [0, 1, 2].map((axis) => Array.from(axisOf(design, 3, axis), (x) => Math.floor(50 * x)));
  for (const order of slices) expect(order.toSorted((a, b) => a - b)).toEqual([...Array(50).keys()]);
  expect(slices[0]).not.toEqual(slices[1]);
  expect(latinHypercube(50, 3, "b")).not.toEqual(design);
  expect(latinHypercube(50, 1, "a")).toEqual(axisOf(design, 3, 0));
});

it("gives SciPy's unscrambled Sobol points in 128 dimensions", () => {
  expect([...sobolPoints(4, 2)]).toEqual([0, 0, 0.5, 0.5, 0.75, 0.25, 0.25, 0.75]);
  // The Gray code of 2730 is twelve ones, so this point draws on twelve direction numbers of every dimension.
  expect(Array.from(sobolPoints(2731, 128).subarray(2730 * 128), (x) => x * 4096)).toEqual(expected.sobol);
  expect(() => sobolPoints(4, 129)).toThrow("at most 128");
});

it.each([1, 5, 64])("keeps a Saltelli design of %i points inside the cube", (points) => {
  const design = saltelliDesign(points, 3);
  expect(design.length).toBe(points * 5 * 3);
  expect(design.every((x) => x > 0 && x < 1)).toBe(true);
});

it("finds the closed-form indices of the Ishigami function, whatever its mean", () => {
  const points = 4096;
  const design = saltelliDesign(points, 3).map((x) => Math.PI * (2 * x - 1));
  const outputs = new Float64Array(points * 5).map((_, row) => {
    const [x, y, z] = design.subarray(3 * row);
    return 1e6 + Math.sin(x) + 7 * Math.sin(y) ** 2 + 0.1 * z ** 4 * Math.sin(x);
  });
  const [ofX, ofY, ofXZ] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
  const truth = { first: [ofX, ofY, 0], total: [ofX + ofXZ, ofY, ofXZ] };
  const indices = sobolIndices(outputs, points, 3, "1");
  for (const [order, parts] of Object.entries(truth))
    for (const [axis, part] of parts.entries()) {
      const share = part / (ofX + ofY + ofXZ);
      const { estimate, lower, upper } = indices[order];
      expect(Math.abs(estimate[axis] - share)).toBeLessThan(0.01);
      expect(lower[axis]).toBeLessThan(share);
      expect(upper[axis]).toBeGreaterThan(share);
      expect(upper[axis] - lower[axis]).toBeLessThan(0.1);
    }
});

it("has no indices for a constant output", () => {
  expect(sobolIndices(new Float64Array(24).fill(0.1), 8, 1, "1").first.estimate[0]).toBeNaN();
});
