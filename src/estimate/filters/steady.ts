import { type Backend, compileKernel, type Lane } from "../../engine/index.js";
import { embed } from "../../graph/embed.js";
import type { GraphNode, NodeId } from "../../graph/graph.js";
import { reachable } from "../../graph/traverse.js";
import { Algebra } from "../algebra.js";
import { withSumsRevealed } from "../state-space/reveal.js";
import type { StateSpace } from "../state-space/state-space.js";
import { type GaussianFilter, type GaussianOptions, gaussianFilter } from "./gaussian.js";

/** A covariance that moves by less than this share in a step has settled, to within rounding. */
const settledShare = 1e-14;

/** The filter's memories of its mean, its covariance and its diffuse part, by the `past` nodes that read them. */
function memoriesOf({ algebra, predicted, transition }: GaussianFilter) {
  const size = transition.mean.length;
  const memoryOf = (id: NodeId) => {
    const node = algebra.nodes[id];
    return node.kind === "past" ? [{ now: id, memory: node.memory, next: algebra.memories[node.memory].source }] : [];
  };
  const triangle = (matrix: typeof predicted.covariance) =>
    matrix
      .slice(0, size)
      .flatMap((row, i) => row.slice(0, i + 1).flatMap((id, j) => memoryOf(id).map((entry) => ({ ...entry, i, j }))));
  return {
    mean: predicted.mean.slice(0, size).flatMap(memoryOf),
    covariance: triangle(predicted.covariance),
    diffuse: predicted.directions.flatMap(({ entries, history }) => [...entries, ...history]).flatMap(memoryOf),
  };
}

/** The whole filter. It gives its likelihood so far, whether it has settled, and its next mean and covariance. */
function openingPlan(filter: GaussianFilter) {
  const { algebra, predicted } = filter;
  const { mean, covariance, diffuse } = memoriesOf(filter);
  const conditions = [
    ...covariance.map(({ now, next, i, j }) => {
      const change = algebra.minus(next, now);
      const scale = algebra.times(predicted.covariance[i][i], predicted.covariance[j][j]);
      return algebra.apply(
        "lessOrEqual",
        algebra.times(change, change),
        algebra.scaled(settledShare * settledShare, scale),
      );
    }),
    ...diffuse.map(({ now }) => algebra.apply("equal", now, algebra.zero)),
  ];
  const settled = conditions.reduce((all, condition) => algebra.apply("and", all, condition));
  const lasts = [settled, ...[...mean, ...covariance].map(({ next }) => next)].map(
    (node) => ({ kind: "last", node, skip: 0 }) as const,
  );
  return {
    graph: algebra,
    paths: [],
    watched: [],
    reductions: [{ kind: "sum", node: filter.term, skip: 0 } as const, ...lasts],
  };
}

/**
 * The filter with its covariance fixed, or nothing if the covariance depends on time or on the data. Its parameters go on
 * with the last step of the opening, and the mean and the covariance after that step.
 */
function steadyPlan(space: StateSpace) {
  const graph = new Algebra(space.graph);
  const observations = space.observations.map((observation) => ({ ...observation, active: graph.one }));
  const filter = gaussianFilter({ ...space, graph, observations }, { filter: "kalman" });
  const { mean, covariance, diffuse } = memoriesOf(filter);
  const own = new Set([...covariance, ...diffuse].map(({ now }) => now));
  const isFixed = (id: NodeId) =>
    own.has(id) || ["constant", "parameter", "operation"].includes(filter.algebra.nodes[id].kind);
  if (covariance.length === 0 || !reachable(filter.algebra, [...own], true).every(isFixed)) return undefined;

  const algebra = new Algebra({ ...space.graph, nodes: [], memories: [] });
  const isHandover = algebra.apply("equal", algebra.time(), algebra.parameter("handover step"));
  const handed = [...mean, ...covariance].map((_, i) => algebra.parameter(`handover ${i}`));
  const fixed = new Map([
    ...covariance.map(({ memory }, i) => [memory, handed[mean.length + i]] as const),
    ...diffuse.map(({ memory }) => [memory, algebra.zero] as const),
  ]);
  const bound = (node: GraphNode) => (node.kind === "past" ? fixed.get(node.memory) : undefined);
  const copy = embed(algebra, filter.algebra, [filter.term], "", bound);
  for (const [i, { memory }] of mean.entries()) {
    const copied = copy.memory(memory);
    if (copied !== undefined)
      algebra.remember(copied, algebra.when(isHandover, handed[i], algebra.memories[copied].source));
  }
  return {
    graph: algebra,
    paths: [],
    watched: [],
    reductions: [{ kind: "sum", node: copy.node(filter.term), skip: 0 } as const],
  };
}

/**
 * Where a Kalman filter's covariance depends on the parameters alone, it soon settles, and only the mean needs updating
 * from there. The compiled function runs the whole filter for `opening` steps and the steady one up to `length`, which must
 * all be observed and counted. A point at which the covariance has not settled by then gets no value.
 */
export function compileSteadyFilter(whole: StateSpace, options: GaussianOptions, backend: Backend) {
  if (options.filter !== "kalman") return undefined;
  const space = withSumsRevealed(whole);
  const later = steadyPlan(space);
  if (!later) return undefined;
  const first = openingPlan(gaussianFilter(space, options));
  const kernels = [first, later].map((plan) => compileKernel(plan, { backend }));
  const width = Math.min(...kernels.map((kernel) => kernel.width));

  return (points: readonly Float64Array[], inputs: Lane["inputs"], opening: number, length: number) => {
    const laneOf = (parameters: ArrayLike<number>) => ({ parameters, inputs, replicate: 1 });
    const values: (number | undefined)[] = points.map(() => undefined);
    for (let from = 0; from < points.length; from += width) {
      const batch = points.slice(from, from + width);
      const start = kernels[0].run({ seed: "", burn: 0, steps: opening - 1, lanes: batch.map(laneOf) });
      const settled = [...batch.keys()].filter((lane) => start.reduction(lane, 1) === 1);
      if (settled.length === 0) continue;
      const lanes = settled.map((lane) =>
        laneOf([...batch[lane], opening - 1, ...first.reductions.slice(2).map((_, i) => start.reduction(lane, 2 + i))]),
      );
      const rest = kernels[1].run({ seed: "", burn: opening, steps: length - opening - 1, lanes });
      for (const [i, lane] of settled.entries()) values[from + lane] = start.reduction(lane, 0) + rest.reduction(i, 0);
    }
    return values;
  };
}
