import { fail } from "../language/problem.js";
import type { GraphBuilder } from "./builder.js";
import type { GraphNode, Loop, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

/** A loop is one WebAssembly function, whose size engines limit. */
const largestRound = 100_000;

/** A leaf that stands for a value to be filled in later. No finished graph reads one. */
export function standIn(builder: GraphBuilder): NodeId {
  return builder.node({ kind: "input", index: -1 - builder.nodes.length });
}

export interface Iteration {
  readonly start: readonly NodeId[];
  /** Whether to make the first round. */
  readonly go: NodeId;
  readonly limit: number;
  round(state: readonly NodeId[]): { readonly next: readonly NodeId[]; readonly again: NodeId };
}

/** The state in which a loop ends. What a round reads that does not depend on the state is computed once, before it. */
export function iterate(builder: GraphBuilder, { start, go, limit, round }: Iteration): NodeId[] {
  const state = start.map(() => standIn(builder));
  const { next, again } = round(state);
  const nodes = state.map((_, index): GraphNode => ({ kind: "parameter", index }));
  const args = [...start];
  const inside = new Map(state.map((id, position) => [id, position]));
  const outside = new Map<NodeId, NodeId>();
  const within = (id: NodeId): NodeId => {
    const known = inside.get(id) ?? outside.get(id);
    if (known !== undefined) return known;
    const node = builder.nodes[id];
    outside.set(id, nodes.length);
    return nodes.push(node.kind === "constant" ? node : { kind: "parameter", index: args.push(id) - 1 }) - 1;
  };
  for (const id of reachable(builder, [...next, again], false)) {
    const node = builder.nodes[id];
    if (node.kind !== "operation" || !node.args.some((argument) => inside.has(argument))) continue;
    const copy = { ...node, args: node.args.map(within) };
    inside.set(id, nodes.push(copy) - 1);
  }
  if (nodes.length > largestRound)
    fail(
      "H105",
      `One round of this search takes more than ${largestRound} operations.`,
      "Use smaller sets, or let one agent stand for many alike.",
    );
  const loop: Loop = { next: next.map(within), again: within(again), nodes, limit };
  return start.map((_, output) => builder.apply({ kind: "loop", loop, output }, go, ...args));
}
