import fc from "fast-check";
import { expect, it } from "vitest";
import { compileKernel } from "../../src/engine/index.js";
import { operationArity } from "../../src/math/operations.js";
import { graphBuilder, planOf } from "./graphs.js";

const plainOperations = Object.keys(operationArity);
const everyOperation = [...plainOperations, "loop", "loop", "table"];
const edges = [0, -0, 1, -1, 2, 3, 0.5, -2.5, 12, 710, -745, 5e-324, 1e308, Infinity, -Infinity, Number.NaN];
const moderate = fc.integer({ min: -3000, max: 3000 }).map((n) => n / 997);
const number = fc.oneof(
  { weight: 8, arbitrary: moderate },
  { weight: 2, arbitrary: fc.constantFrom(...edges) },
  { weight: 1, arbitrary: fc.double() },
);
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: "max" });
const pick = fc.nat(1_000_000);
const longest = 700;

const recipe = (fewest, most) =>
  fc.record({
    constants: list(number, 1, 5),
    memories: list(
      fc.record({ initial: pick, source: pick, lags: list(fc.constantFrom(1, 1, 2, 3, 4, 7, 64, 300), 1, 3) }),
      0,
      5,
    ),
    operations: list(fc.record({ name: fc.constantFrom(...everyOperation), args: list(pick, 3, 3) }), fewest, most),
    paths: list(pick, 0, 6),
    watched: list(pick, 0, 6),
    reductions: list(
      fc.record({
        kind: fc.constantFrom("sum", "min", "max", "first", "last", "autocorrelation", "hill"),
        node: pick,
        skip: fc.nat(2),
        lag: fc.nat(12),
        count: fc.integer({ min: 1, max: 9 }),
      }),
      0,
      6,
    ),
  });

/** A loop with two states and one invariant, whose round holds a table and, at the top, another loop. */
function loopFrom([a, b, c], nested = true) {
  const nodes = [0, 1, 2].map((index) => ({ kind: "parameter", index }));
  nodes.push({ kind: "constant", value: 0.75 });
  const apply = (operation, ...args) => nodes.push({ kind: "operation", operation, args }) - 1;
  for (const choice of [a, b, c, a + b, b + c]) {
    const name = plainOperations.filter((each) => !each.endsWith("Variate")).at(choice % 30);
    apply(name, ...[a, b, c].slice(0, operationArity[name]).map((each) => (each + choice) % nodes.length));
  }
  apply(table, a % nodes.length);
  if (nested) apply({ kind: "loop", loop: loopFrom([b, c, a], false), output: a % 2 }, 0, 1, 4, 5);
  const next = [a % 3 === 0 ? 1 : nodes.length - 1, b % nodes.length];
  return { nodes, next, again: apply("less", c % nodes.length, 3), limit: 1 + (a % 7) };
}

const table = { kind: "table", values: Float64Array.of(0.5, -2, 7) };

function planFrom({ constants, memories, operations, paths, watched, reductions }) {
  const g = graphBuilder();
  const fixed = [...constants.map(g.constant), g.parameter("a"), g.parameter("b")];
  fixed.push(g.draw("z", "normal", true), g.draw("w", "uniform", true), g.apply("multiply", fixed[0], fixed.at(-1)));
  const histories = memories.map(({ initial }) => g.memory(fixed[initial % fixed.length]));
  for (const [i, { lags }] of memories.entries()) lags.map(histories[i].past);
  g.time();
  g.input("x");
  g.draw("z");
  g.draw("y");
  const uniform = g.draw("u", "uniform");
  const any = (choice) => choice % g.graph.nodes.length;
  for (const { name, args } of operations) {
    if (name === "table") g.apply(table, any(args[0]));
    if (name === "loop") {
      const loop = loopFrom(args);
      const given = [g.apply("less", any(args[0]), any(args[1])), ...args.map(any)];
      for (const output of [0, 1]) g.apply({ kind: "loop", loop, output }, ...given);
    }
    if (!(name in operationArity)) continue;
    const chosen = args.slice(0, operationArity[name]).map(any);
    if (name.endsWith("Variate") && args[2] % 4 > 0) chosen[0] = uniform;
    g.apply(name, ...chosen);
  }
  for (const [i, { source }] of memories.entries()) histories[i].remember(any(source));
  // Every node is a path in a large graph, so that none is dropped and the step is split into several functions.
  return planOf(g.graph, {
    paths: operations.length > 100 ? [...g.graph.nodes.keys()] : [...paths.map(any), g.graph.nodes.length - 1],
    watched: watched.map(any),
    reductions: reductions.map((reduction) => ({ ...reduction, node: any(reduction.node) })),
  });
}

const series = [1, 2].map((phase) => Float64Array.from({ length: longest }, (_, t) => Math.sin(phase * t) * 3));
const lane = fc.record({
  parameters: list(number, 2, 2),
  replicate: fc.oneof(fc.nat(2), fc.maxSafeNat()),
  inputs: fc.constantFrom([series[0]], [series[1]]),
});
const batch = (steps) =>
  fc.record({
    seed: fc.constantFrom("1", "2"),
    burn: fc.constantFrom(0, 0, 1, 70),
    steps,
    lanes: list(lane, 1, 16),
    keepDraws: fc.boolean(),
  });

/** Everything that the contract specifies about one lane. */
function outcome(plan, { burn }, result, lane) {
  const divergence = result.divergence(lane);
  const specified = divergence ? Math.max(divergence.step + 1 - burn, 0) : Infinity;
  return {
    divergence,
    paths: plan.paths.map((_, index) => [...result.path(lane, index).slice(0, specified)]),
    reductions: divergence ? [] : plan.reductions.map((_, index) => result.reduction(lane, index)),
  };
}

const spelled = (value) =>
  JSON.stringify(value, (_, x) => (typeof x !== "number" || (x && Number.isFinite(x)) ? x : `${x} ${1 / x}`));

function agree(plan, batches, lanes) {
  const kernel = compileKernel(plan, { backend: "wasm", lanes });
  const reference = compileKernel(plan, { backend: "reference" });
  for (const wanted of batches) {
    const together = { ...wanted, lanes: wanted.lanes.slice(0, kernel.width) };
    const result = kernel.run(together);
    for (const [i, one] of together.lanes.entries()) {
      const actual = outcome(plan, together, result, i);
      const expected = outcome(plan, together, reference.run({ ...together, lanes: [one] }), 0);
      if (spelled(actual) !== spelled(expected)) expect(actual).toEqual(expected);
    }
  }
}

const scale = process.env.HAMLET_SLOW ? 6 : 1;
const width = fc.integer({ min: 1, max: 16 });

it("gives the reference's bits for any small graph, lane, width and neighbours", () => {
  const batches = list(batch(fc.constantFrom(0, 1, 5, 5, 40, 40, 330)), 1, 3);
  fc.assert(fc.property(recipe(1, 40).map(planFrom), batches, width, agree), { seed: 1, numRuns: 200 * scale });
});

it("gives the reference's bits for a graph that is split into several functions", () => {
  const batches = list(batch(fc.constant(12)), 1, 1);
  fc.assert(fc.property(recipe(200, 1200).map(planFrom), batches, width, agree), {
    seed: 2,
    numRuns: 12 * scale,
    endOnFailure: true,
  });
});

it("gives the reference's bits for a graph whose stages loop over the vectors", () => {
  const full = fc.record({ batch: batch(fc.constant(12)), lanes: list(lane, 9, 16) });
  const batches = full.map(({ batch, lanes }) => [{ ...batch, lanes }]);
  fc.assert(fc.property(recipe(500, 700).map(planFrom), batches, fc.constant(16), agree), {
    seed: 3,
    numRuns: 3 * scale,
    endOnFailure: true,
  });
});

it("gives the reference's bits for a middling step that records nothing", () => {
  const summed = (plan) => ({
    ...plan,
    paths: [],
    reductions: plan.graph.nodes.slice(-12).map((_, i, { length }) => {
      return { kind: i % 2 ? "sum" : "last", node: plan.graph.nodes.length - length + i, skip: i % 3 };
    }),
  });
  const batches = list(batch(fc.constantFrom(1, 12)), 1, 2);
  fc.assert(fc.property(recipe(15, 50).map(planFrom).map(summed), batches, width, agree), {
    seed: 4,
    numRuns: 60 * scale,
  });
});
