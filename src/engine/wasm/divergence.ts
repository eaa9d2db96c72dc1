import type { GraphNode, NodeId } from "../../graph/graph.js";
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

/** The watched nodes that could go wrong without another watched node going wrong in the same step. */
function sentinels({ graph, watched }: KernelPlan): NodeId[] {
  const isWatched = new Set(watched);
  const covered = new Uint8Array(graph.nodes.length);
  for (let id = graph.nodes.length - 1; id >= 0; id--) {
    const node = graph.nodes[id];
    if (node.kind !== "operation" || typeof node.operation !== "string" || !(covered[id] || isWatched.has(id)))
      continue;
    for (const arg of node.args.slice(0, spreading[node.operation] ?? 0)) covered[arg] = 1;
  }
  return [...isWatched].filter((id) => !covered[id]);
}

/** Short chains of products do not wait for one another. */
const chainLength = 4;

/** Zero times a finite number is zero and times any other is NaN, so one product a node keeps watch, with no branch. */
export function lowerGuard(builder: Builder, plan: KernelPlan, valueAt: (node: NodeId) => Value): Slot {
  const { m } = builder;
  const slot = builder.slot();
  const before = builder.read(slot);
  const values = sentinels(plan).map(valueAt);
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
