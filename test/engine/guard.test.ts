import { expect, test } from "vitest";
import { compileKernel } from "../../src/engine/index.js";
import { graphBuilder, laneOf, planOf } from "./graphs.js";

// A kernel leaves out the watched values that it can prove finite. These are the near misses of that proof.
test.each([
  ["a lag whose source is not watched", 1, ({ lag }) => [lag], { step: 5, watched: 0 }],
  ["a lag whose source is watched", 1, ({ lag, source }) => [lag, source], { step: 3, watched: 1 }],
  ["a lag with an infinite start", Infinity, ({ lag, source }) => [lag, source], { step: 0, watched: 0 }],
  ["a choice of constants with an infinite one", 1, ({ choose }) => [choose(Infinity)], { step: 3, watched: 0 }],
  [
    "a sum that overflows",
    1,
    ({ g, choose }) => [g.apply("add", choose(1e308), choose(1e308))],
    { step: 3, watched: 0 },
  ],
])("finds the divergence of %s", (_, start, watch, expected) => {
  const g = graphBuilder();
  const memory = g.memory(g.constant(start));
  const lag = memory.past(2);
  const source = memory.remember(g.apply("divide", g.constant(1), g.apply("subtract", g.time(), g.constant(3))));
  const choose = (value) =>
    g.apply("select", g.apply("equal", g.time(), g.constant(3)), g.constant(value), g.constant(0));
  const plan = planOf(g.graph, { watched: watch({ g, lag, source, choose }) });
  for (const backend of ["wasm", "reference"]) {
    const result = compileKernel(plan, { backend }).run({ seed: "1", burn: 0, steps: 9, lanes: [laneOf(1)] });
    expect(result.divergence(0)).toEqual(expected);
  }
});
