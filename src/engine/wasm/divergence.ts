import type { Graph, GraphNode, NodeId } from "../../graph/graph.js";
import type { Value } from "../../math/arithmetic.js";
import type { Operation } from "../../math/operations.js";
import type { Divergence, KernelPlan } from "../kernel.js";
import type { Builder } from "./builder.js";
import type { Slot } from "./program.js";

/** How many leading operands make an operation's result non-finite whenever they are. */
const spreading: Partial<Record<Operation, number>> = {
  add: 2,
  subtract: 2,
  multiply: 2,
  divide: 1,
  negate: 1,
  abs: 1,
  floor: 1,
  ceil: 1,
  round: 1,
  sqrt: 1,
  log: 1,
  log1p: 1,
  sin: 1,
  cos: 1,
};

/** Far beyond what 64 random bits can give. */
const largestDraw = 1e3;
const truths: readonly unknown[] = ["less", "lessOrEqual", "equal", "notEqual", "and", "or", "not"];

/** For each node a limit on its size, which is not finite if none is known. */
function limitsOf({ nodes }: Graph): Float64Array {
  const limits = new Float64Array(nodes.length).fill(Infinity);
  for (const [id, node] of nodes.entries()) {
    if (node.kind === "constant") limits[id] = Math.abs(node.value);
    if (node.kind === "draw") limits[id] = largestDraw;
    if (node.kind !== "operation") continue;
    const { operation, args } = node;
    if (truths.includes(operation)) limits[id] = 1;
    else if (operation === "select") limits[id] = Math.max(limits[args[1]], limits[args[2]]);
    else if (operation === "add" || operation === "subtract") limits[id] = limits[args[0]] + limits[args[1]];
  }
  return limits;
}

/** The watched nodes that could go wrong without another watched node going wrong in the same step or an earlier one. */
function sentinels({ graph, watched }: KernelPlan): NodeId[] {
  const isWatched = new Set(watched);
  const covered = new Uint8Array(graph.nodes.length);
  for (let id = graph.nodes.length - 1; id >= 0; id--) {
    const node = graph.nodes[id];
    if (node.kind !== "operation" || typeof node.operation !== "string" || !(covered[id] || isWatched.has(id)))
      continue;
    for (const arg of node.args.slice(0, spreading[node.operation] ?? 0)) covered[arg] = 1;
  }
  const limits = limitsOf(graph);
  const wasChecked = (node: GraphNode) => {
    if (node.kind !== "past") return false;
    const { initial, source } = graph.memories[node.memory];
    return limits[initial] < Infinity && (isWatched.has(source) || covered[source] === 1);
  };
  return [...isWatched].filter((id) => !covered[id] && !(limits[id] < Infinity) && !wasChecked(graph.nodes[id]));
}

/** One chain of products can follow the step through its stages. A large family has many, which do not wait for one another. */
const [longestChain, familyChain] = [200, 4];

/** Zero times a finite number is zero and times any other is NaN, so one product a node keeps watch, with no branch. */
export function lowerGuard(builder: Builder, plan: KernelPlan, valueAt: (node: NodeId) => Value): Slot {
  const { m } = builder;
  const slot = builder.slot();
  const before = builder.read(slot);
  const values = sentinels(plan).map(valueAt);
  const chainLength = values.length <= longestChain ? longestChain : familyChain;
  const chains: Value[] = [];
  for (let i = 0; i < values.length; i += chainLength)
    chains.push(values.slice(i, i + chainLength).reduce((zero, value) => m.multiply(zero, value), before));
  builder.initialize(slot, 0);
  if (chains.length === 0) return slot;
  const after = chains.reduce((a, b) => m.add(a, b));
  builder.write(slot, plan.live === undefined ? after : m.select(m.notEqual(valueAt(plan.live), 0), after, before));
  return slot;
}

/** A plan whose one reduction is the least `step × watched.length + position` at which a watched node is not finite. */
export function locatingPlan({ graph, watched }: KernelPlan): KernelPlan {
  const nodes = [...graph.nodes];
  const add = (node: GraphNode) => nodes.push(node) - 1;
  const constant = (value: number) => add({ kind: "constant", value });
  const apply = (operation: Operation, ...args: NodeId[]) => add({ kind: "operation", operation, args });
  const infinity = constant(Infinity);
  const position = watched.reduceRight(
    (later, node, index) => apply("select", apply("less", apply("abs", node), infinity), later, constant(index)),
    infinity,
  );
  const node = apply("add", apply("multiply", add({ kind: "time" }), constant(watched.length)), position);
  return { graph: { ...graph, nodes }, paths: [], reductions: [{ kind: "min", node, skip: 0 }], watched: [] };
}

export function decodeLocation({ watched }: KernelPlan, location: number): Divergence {
  const position = location % watched.length;
  return { step: (location - position) / watched.length, watched: position };
}
