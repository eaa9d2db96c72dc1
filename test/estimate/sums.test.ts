import { describe, expect, test } from "vitest";
import { Algebra } from "../../src/estimate/algebra.js";
import { sumKernel } from "../../src/estimate/sums.js";

describe.each(["wasm", "reference"])("a sum of logarithms on %s", (backend) => {
  const graph = new Algebra();
  const [x, scale] = [graph.input("x"), graph.parameter("scale")];
  const ln = (id) => graph.apply("log", id);
  const isLarge = graph.apply("less", graph.constant(2), x);
  const term = graph.minus(graph.when(isLarge, graph.scaled(3, ln(x)), x), ln(graph.times(scale, x)));
  const { sums } = sumKernel(graph, term, backend);
  const byHand = (values, scale) =>
    values.reduce((total, x) => total + (x > 2 ? 3 * Math.log(x) : x) - Math.log(scale * x), 0);

  test("is that of the terms, however far their product would overflow, and for each point's own data", () => {
    const data = [0, 1].map((shift) => Float64Array.from({ length: 200 }, (_, t) => 1.5 ** (t - 20) + shift));
    const scales = [1, 1e-200, 1e200];
    for (const turn of [0, 1]) {
      const dataOf = (i) => data[(i + turn) % 2];
      const found = sums(
        scales.map((value) => [value]),
        (i) => [dataOf(i)],
        200,
      );
      for (const [i, value] of scales.entries()) expect(found[i] / byHand(dataOf(i), value)).toBeCloseTo(1, 13);
    }
  });

  test("keeps the logarithm's own values at 0, below it, and among the subnormals", () => {
    const values = Float64Array.of(1, 4);
    const found = sums([[0], [-1], [1e-320], [Infinity]], () => [values], 2);
    expect(found).toEqual([Infinity, Number.NaN, expect.closeTo(byHand(values, 1e-320), 10), -Infinity]);
  });
});
