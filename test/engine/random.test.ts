import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compileKernel } from "../../src/engine/index.js";
import { openStream } from "../../src/engine/streams.js";
import { splitMix } from "../../src/math/bits.js";
import { scalarOperations } from "../../src/math/index.js";
import { graphBuilder, laneOf, planOf } from "./graphs.js";

const expected = JSON.parse(readFileSync(new URL("fixtures/expected.json", import.meta.url), "utf8"));

/** One path for each of the replicates. */
function paths(build, steps, replicates, { backend = "wasm", seed = "1" } = {}) {
  const g = graphBuilder();
  const kernel = compileKernel(planOf(g.graph, { paths: [build(g)] }), { backend });
  const result = kernel.run({ seed, burn: 0, steps, lanes: replicates.map((replicate) => laneOf(replicate)) });
  return replicates.map((_, lane) => result.path(lane, 0));
}

describe("the generator", () => {
  it("gives SplitMix64's known first word from the seed 0", () => {
    const word = new Int32Array(2);
    splitMix(0, 0, word);
    expect([...new Uint32Array(word.buffer)]).toEqual([0xe220a839, 0x7b1dcdaf]);
  });

  it.each(expected.streams)("agrees with NumPy's SFC64 for replicate $replicate", ({ key, replicate, uniforms }) => {
    const halves = Int32Array.from(key.join("").match(/.{8}/g), (half) => Number.parseInt(half, 16));
    const draws = Array.from({ length: 10_000 }, openStream(halves, replicate, "uniform"));
    for (const [t, uniform] of Object.entries(uniforms)) expect(draws[t]).toBe(uniform);
  });

  it("draws the reference's normals in the wedges and the tail, for twins and for strangers", () => {
    const [ours, reference] = ["wasm", "reference"].map((backend) =>
      paths((g) => g.draw("z"), 150_000, [1, 2, 3, 3], { backend }),
    );
    for (const [lane, path] of reference.entries()) {
      expect(path.some((x) => Math.abs(x) > 4.04)).toBe(true);
      expect(path.findIndex((x, t) => x !== ours[lane][t])).toBe(-1);
    }
  });

  it("gives uncorrelated numbers for other steps, replicates, names and seeds", () => {
    const steps = 100_000;
    const [base, next] = paths((g) => g.draw("z1"), steps, [1, 2]);
    const [renamed] = paths((g) => g.draw("z2"), steps, [1]);
    const [reseeded] = paths((g) => g.draw("z1"), steps, [1], { seed: "2" });
    for (const other of [base.subarray(1), next, renamed, reseeded])
      expect(Math.abs(other.reduce((sum, x, t) => sum + x * base[t], 0))).toBeLessThan(4 * Math.sqrt(steps));
  });

  it("leaves a stream alone when another is added", () => {
    const withOther = (g) => g.apply("add", g.apply("multiply", g.draw("a"), g.constant(0)), g.draw("z"));
    expect(paths(withOther, 20, [1])).toEqual(paths((g) => g.draw("z"), 20, [1]));
  });
});

/** Pearson's test at the level 0.0001, on bins that reach far into the tails. */
function expectLaw({ edges, below, limit }, build, steps, replicates) {
  const g = graphBuilder();
  const x = build(g);
  const counters = edges.map((edge) => g.apply("lessOrEqual", x, g.constant(edge)));
  const reductions = counters.map((node) => ({ kind: "sum", node, skip: 0 }));
  const kernel = compileKernel(planOf(g.graph, { reductions, watched: [x] }), { backend: "wasm", lanes: 2 });
  const total = replicates * (steps + 1);
  const counts = [...edges.map(() => 0), total];
  for (let first = 1; first <= replicates; first += 2) {
    const result = kernel.run({ seed: "1", burn: 0, steps, lanes: [laneOf(first), laneOf(first + 1)] });
    for (const lane of [0, 1]) {
      expect(result.divergence(lane)).toBeUndefined();
      for (const i of edges.keys()) counts[i] += result.reduction(lane, i);
    }
  }
  const statistic = counts.reduce((sum, count, i) => {
    const mean = total * ((below[i] ?? 1) - (below[i - 1] ?? 0));
    return sum + (count - (counts[i - 1] ?? 0) - mean) ** 2 / mean;
  }, 0);
  expect(statistic).toBeLessThan(limit);
}

describe("the samplers follow SciPy's distribution functions", () => {
  const scale = process.env.HAMLET_SLOW ? 10 : 1;
  const variate =
    (operation, ...values) =>
    (g) =>
      g.apply(operation, g.draw("u", "uniform"), ...values.map((value) => g.constant(value)));

  it.each(["normal", "uniform"])("%s, out to one in a million", (law) => {
    expectLaw(expected[law], (g) => g.draw("z", law), 1e7 * scale, 2);
  });

  it("a normal drawn once, across replicates", () => {
    const { edges, below, limit } = expected.normal;
    const inner = { edges: edges.slice(6, -6), below: below.slice(6, -6), limit };
    expectLaw(inner, (g) => g.draw("z", "normal", true), 0, 10_000);
  });

  it.each(expected.gamma)("gamma with shape %d", (shape, law) => {
    expectLaw(law, variate("gammaVariate", shape), 1e5 * scale, 2);
  });

  it.each(expected.poisson)("Poisson with rate %d", (rate, law) => {
    expectLaw(law, variate("poissonVariate", rate), 1e5 * scale, 2);
  });

  it.each(expected.binomial)("binomial with %d trials and p = %d", (n, p, law) => {
    expectLaw(law, variate("binomialVariate", n, p), 1e5 * scale, 2);
  });
});

it("answers at once for an extreme or impossible shape or rate", () => {
  const { gammaVariate, poissonVariate } = scalarOperations;
  for (const bad of [-1, Infinity, Number.NaN])
    expect([gammaVariate(0.3, bad), poissonVariate(0.3, bad)]).toEqual([Number.NaN, Number.NaN]);
  expect([gammaVariate(0.3, 0), gammaVariate(0.3, 5e-324), poissonVariate(0.3, 0)]).toEqual([Number.NaN, 0, 0]);
  for (const huge of [1e17, 1e40, 1e300, 1e308])
    for (const sample of [gammaVariate, poissonVariate]) expect(sample(0.3, huge) / huge).toBeCloseTo(1, 7);
});

it("answers at once for extreme or impossible trials", () => {
  const { binomialVariate } = scalarOperations;
  for (const n of [-1, 2.5, 1e300, Infinity, Number.NaN]) expect(binomialVariate(0.3, n, 0.5)).toBeNaN();
  for (const p of [-0.1, 1.1, Number.NaN]) expect(binomialVariate(0.3, 5, p)).toBeNaN();
  expect([binomialVariate(0.3, 0, 0.5), binomialVariate(0.3, 7, 0), binomialVariate(0.3, 7, 1)]).toEqual([0, 0, 7]);
  expect(binomialVariate(1 - 2 ** -53, 3, 0.5)).toBe(3);
  for (const p of [0.5, 1e-14]) expect(binomialVariate(0.3, 9e15, p) / (9e15 * p)).toBeCloseTo(1, 0);
});
