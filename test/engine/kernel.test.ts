import { describe, expect, it } from "vitest";
import { compileKernel } from "../../src/engine/index.js";
import { graphBuilder, laneOf, planOf } from "./graphs.js";

const range = (length) => [...Array(length).keys()];

/** x[t+1] = a x + noise, from x = 1. */
function autoregression(g, noise = g.draw("z")) {
  const memory = g.memory(g.constant(1));
  const x = memory.past();
  memory.remember(g.apply("add", g.apply("multiply", g.parameter("a"), x), noise));
  return x;
}

describe.each(["wasm", "reference"])("the %s back end", (backend) => {
  it("names the step and the first watched node of a divergence", () => {
    const g = graphBuilder();
    const x = autoregression(g, g.constant(0));
    const watched = [g.apply("tanh", x), g.apply("sqrt", x), x];
    const kernel = compileKernel(planOf(g.graph, { watched }), { backend });
    const lanes = [2, 0.5, -1, 4].map((a) => laneOf(1, [a]));
    const result = kernel.run({ seed: "1", burn: 600, steps: 900, lanes });
    expect(range(4).map((lane) => result.divergence(lane))).toEqual([
      { step: 1024, watched: 1 },
      undefined,
      { step: 1, watched: 1 },
      { step: 512, watched: 1 },
    ]);
  });

  it("notices a value that is not finite for one step only", () => {
    const g = graphBuilder();
    const watched = [g.apply("divide", g.constant(1), g.apply("subtract", g.time(), g.parameter("a")))];
    const kernel = compileKernel(planOf(g.graph, { watched }), { backend });
    const result = kernel.run({ seed: "1", burn: 0, steps: 700, lanes: [0, 700, 701].map((a) => laneOf(1, [a])) });
    expect(range(3).map((lane) => result.divergence(lane)?.step)).toEqual([0, 700, undefined]);
  });

  it("leaves a diverged lane's neighbours, and the next batch, as they would have been", () => {
    const g = graphBuilder();
    const node = autoregression(g);
    const reductions = [{ kind: "sum" }, { kind: "autocorrelation", lag: 1 }, { kind: "hill", count: 9 }].map(
      (reduction) => ({ ...reduction, node, skip: 0 }),
    );
    const kernel = compileKernel(planOf(g.graph, { paths: [node], reductions, watched: [node] }), { backend });
    const evenLanes = (odd) => {
      const lanes = range(kernel.width).map((lane) => laneOf(lane, [lane % 2 ? odd : 0.5]));
      const result = kernel.run({ seed: "1", burn: 0, steps: 500, lanes });
      expect(lanes.filter((_, lane) => result.divergence(lane))).toHaveLength(odd > 1 ? kernel.width / 2 : 0);
      return range(kernel.width / 2).map((i) => [
        result.path(2 * i, 0),
        range(3).map((k) => result.reduction(2 * i, k)),
      ]);
    };
    const calm = evenLanes(0.9);
    expect(evenLanes(1e3)).toEqual(calm);
    expect(evenLanes(0.9)).toEqual(calm);
  });

  it.each([
    [1, 0],
    [3, 40],
    [16, 700],
  ])("reads another kernel's paths backwards, in %d lanes of %d steps", (count, steps) => {
    const [g, h] = [graphBuilder(), graphBuilder()];
    const [a, t] = [g.parameter("a"), g.time()];
    const forward = compileKernel(planOf(g.graph, { paths: [g.apply("add", a, t), g.apply("multiply", a, t)] }), {
      backend,
    });
    const backward = compileKernel(planOf(h.graph, { paths: [h.input("sum"), h.input("product")] }), { backend });
    const lanes = range(count).map((lane) => laneOf(1, [lane + 2], []));
    const batch = { seed: "1", burn: 0, steps, lanes };
    const result = backward.run({ ...batch, reversed: forward.run(batch) });
    for (const lane of range(count)) {
      expect([...result.path(lane, 0)]).toEqual(range(steps + 1).map((t) => lane + 2 + steps - t));
      expect([...result.path(lane, 1)]).toEqual(range(steps + 1).map((t) => (lane + 2) * (steps - t)));
    }
  });

  it.each([3, 255, 256, 1000])("reads a lag of %d", (lag) => {
    const g = graphBuilder();
    const memory = g.memory(g.constant(-1));
    memory.remember(g.time());
    const kernel = compileKernel(planOf(g.graph, { paths: [memory.past(lag)] }), { backend });
    const path = kernel.run({ seed: "1", burn: 0, steps: 2500, lanes: [laneOf(1)] }).path(0, 0);
    expect([...path]).toEqual(range(2501).map((t) => Math.max(t - lag, -1)));
  });
});

describe("the WebAssembly back end", () => {
  const reduced = (plan, batch, backend) => {
    const result = compileKernel(plan, { backend }).run(batch);
    return batch.lanes.map((_, lane) => plan.reductions.map((_, index) => result.reduction(lane, index)));
  };

  it("gives the reference's statistics of long paths, even where its probes mislead it", () => {
    const g = graphBuilder();
    const signed = autoregression(g);
    const noisy = g.apply("abs", signed);
    // Every eighth step is probed, and here those alone are large.
    const eighths = g.apply("divide", g.time(), g.constant(8));
    const probed = g.apply("equal", eighths, g.apply("floor", eighths));
    const spiked = g.apply("add", noisy, g.apply("multiply", probed, g.constant(100)));
    // The sieve keeps all of these, and the band's probes, 35 steps apart, find only the least.
    const teeth = g.apply("divide", g.apply("subtract", g.time(), g.constant(4)), g.constant(35));
    const sawtooth = g.apply("add", g.apply("subtract", teeth, g.apply("floor", teeth)), g.constant(1));
    const reductions = [signed, noisy, spiked, sawtooth].flatMap((node) => [
      ...[1, 400, 5000, 8800].map((count) => ({ kind: "hill", node, skip: 1, count })),
      ...range(10).map((k) => ({ kind: "autocorrelation", node, skip: 1, lag: k ** 4 })),
    ]);
    const plan = planOf(g.graph, { reductions });
    const batch = {
      seed: "1",
      burn: 3,
      steps: 9000,
      lanes: range(3).map((i) => laneOf(i, [0.3 * i])),
      keepDraws: true,
    };
    expect(reduced(plan, batch, "wasm")).toEqual(reduced(plan, batch, "reference"));
  });

  it("gives the reference's bits for a family whose members share compiled code", () => {
    const g = graphBuilder();
    const price = g.memory(g.constant(0));
    const demands = range(400).map((i) => {
      const score = g.memory(g.constant(i / 400));
      const trend = g.apply("multiply", price.past(1 + (i % 50)), g.constant(i / 200 - 1));
      return score.remember(g.apply("tanh", g.apply("add", g.apply("add", score.past(), trend), g.draw(`e${i}`))));
    });
    const node = price.remember(demands.reduce((a, b) => g.apply("add", a, b)));
    const plan = planOf(g.graph, { reductions: [{ kind: "sum", node, skip: 0 }], watched: demands });
    const batch = { seed: "1", burn: 0, steps: 140, lanes: [laneOf(1), laneOf(2)] };
    expect(reduced(plan, batch, "wasm")).toEqual(reduced(plan, batch, "reference"));
  });

  it("runs a batch with very long recordings a few lanes at a time", () => {
    const g = graphBuilder();
    const node = g.apply("multiply", g.time(), g.parameter("a"));
    const steps = 90_000;
    const plan = planOf(g.graph, {
      paths: range(100).map(() => node),
      reductions: [{ kind: "last", node, skip: 0 }],
      watched: [node],
    });
    const slopes = [1, 2, 3, Infinity, 5];
    const lanes = slopes.map((a) => laneOf(1, [a]));
    const result = compileKernel(plan, { backend: "wasm" }).run({ seed: "1", burn: 0, steps, lanes });
    for (const lane of [4, 0, 1, 2]) {
      expect(result.reduction(lane, 0)).toBe(slopes[lane] * steps);
      expect(result.path(lane, 99)[1000]).toBe(slopes[lane] * 1000);
    }
    expect(range(5).map((lane) => result.divergence(lane)?.step)).toEqual([
      undefined,
      undefined,
      undefined,
      0,
      undefined,
    ]);
  });

  it("needs no memory for steps that it does not record, and explains when it cannot record them", () => {
    const g = graphBuilder();
    const node = autoregression(g, g.constant(0));
    // The run ends early, but room for a path is taken before it starts.
    const batch = { seed: "1", burn: 0, steps: 1e9, lanes: [laneOf(1, [2])] };
    const run = (wanted) =>
      compileKernel(planOf(g.graph, { watched: [node], ...wanted }), { backend: "wasm" }).run(batch);
    expect(run({ reductions: [{ kind: "sum", node, skip: 0 }] }).divergence(0).step).toBe(1024);
    expect(() => run({ paths: [node] })).toThrow(/16.0 GB of memory/);
  });
});
