import { operate } from "../graph/compound.js";
import type { GraphNode } from "../graph/graph.js";
import { scalarOperations } from "../math/index.js";
import { autocorrelation, hill } from "../math/reductions.js";
import type { Batch, Divergence, Kernel, KernelPlan, Lane, Reduction } from "./kernel.js";
import { type Reach, reach, reachFrom } from "./reach.js";
import { withPathsAsInputs } from "./reversed.js";
import { cachedStreamKey, openStream } from "./streams.js";

interface Reducer {
  add(value: number): void;
  result(): number;
}

function fold(start: number, combine: (total: number, value: number, index: number) => number): Reducer {
  let total = start;
  let index = 0;
  return {
    add(value) {
      total = combine(total, value, index++);
    },
    result: () => total,
  };
}

function whole(length: number, statistic: (values: Float64Array) => number): Reducer {
  const values = new Float64Array(Math.max(length, 0));
  let index = 0;
  return {
    add(value) {
      values[index++] = value;
    },
    result: () => statistic(values),
  };
}

function reducer(reduction: Reduction, length: number): Reducer {
  switch (reduction.kind) {
    case "sum":
      return fold(0, (total, value) => total + value);
    case "min":
      return fold(Infinity, (least, value) => Math.min(least, value));
    case "max":
      return fold(-Infinity, (most, value) => Math.max(most, value));
    case "first":
      return fold(Number.NaN, (first, value, index) => (index === 0 ? value : first));
    case "last":
      return fold(Number.NaN, (_, value) => value);
    case "autocorrelation":
      return whole(length, (values) => autocorrelation(values, reduction.lag));
    case "hill":
      return whole(length, (values) => hill(values, reduction.count));
  }
}

function runLane(plan: KernelPlan, live: Reach, starting: Reach, batch: Batch, lane: Lane) {
  const { nodes, memories } = plan.graph;
  const values = new Float64Array(nodes.length);
  const histories: Float64Array[] = [];

  function evaluator(node: GraphNode): (t: number) => number {
    switch (node.kind) {
      case "constant":
        return () => node.value;
      case "parameter":
        return () => lane.parameters[node.index];
      case "time":
        return (t) => t;
      case "input":
        return (t) => lane.inputs[node.index][t];
      case "draw": {
        const next = openStream(cachedStreamKey(batch.seed, node.stream), lane.replicate, node.law);
        if (!node.once) return next;
        const first = next();
        return () => first;
      }
      case "past": {
        const history = histories[node.memory];
        return (t) => (t < node.lag ? initials[node.memory] : history[(t - node.lag) % history.length]);
      }
      case "operation": {
        if (typeof node.operation !== "string")
          return () =>
            operate(
              node.operation,
              node.args.map((id) => values[id]),
            );
        const operation = scalarOperations[node.operation];
        const [a, b = a, c = a] = node.args;
        return () => operation(values[a], values[b], values[c]);
      }
    }
  }

  for (const id of starting.nodes) values[id] = evaluator(nodes[id])(0);
  const initials = memories.map(({ initial }) => values[initial]);
  const last = batch.burn + batch.steps;
  for (const [memory, depth] of live.depths) histories[memory] = new Float64Array(Math.min(depth, last + 1));
  const remembered = [...live.depths.keys()];
  const evaluators = live.nodes.map((id) => evaluator(nodes[id]));
  const paths = plan.paths.map(() => new Float64Array(batch.steps + 1));
  const reducers = plan.reductions.map((reduction) => reducer(reduction, batch.steps + 1 - reduction.skip));
  let divergence: Divergence | undefined;
  for (let t = 0; t <= last && !divergence; t++) {
    for (let i = 0; i < evaluators.length; i++) values[live.nodes[i]] = evaluators[i](t);
    for (const memory of remembered) histories[memory][t % histories[memory].length] = values[memories[memory].source];
    if (t >= batch.burn) for (let i = 0; i < paths.length; i++) paths[i][t - batch.burn] = values[plan.paths[i]];
    for (let i = 0; i < reducers.length; i++)
      if (t >= batch.burn + plan.reductions[i].skip) reducers[i].add(values[plan.reductions[i].node]);
    if (plan.live !== undefined && values[plan.live] === 0) continue;
    const watched = plan.watched.findIndex((id) => !Number.isFinite(values[id]));
    if (watched >= 0) divergence = { step: t, watched };
  }
  return { paths, reductions: reducers.map(({ result }) => result()), divergence };
}

/** The plain statement of what a kernel computes, one lane and one node at a time. */
export function referenceKernel(plan: KernelPlan, width: number): Kernel {
  const live = reach(plan);
  const initials = [...live.depths.keys()].map((memory) => plan.graph.memories[memory].initial);
  const starting = reachFrom(plan.graph, initials);
  return {
    width,
    run(batch) {
      const { lanes } = withPathsAsInputs(batch, plan.graph.inputs);
      const runs = lanes.map((lane) => runLane(plan, live, starting, batch, lane));
      return {
        reduction: (lane, index) => runs[lane].reductions[index],
        path(lane, index, into = new Float64Array(batch.steps + 1)) {
          into.set(runs[lane].paths[index]);
          return into;
        },
        divergence: (lane) => runs[lane].divergence,
      };
    },
  };
}
