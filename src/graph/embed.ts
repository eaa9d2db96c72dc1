import type { GraphBuilder } from "./builder.js";
import type { Graph, GraphNode, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

/**
 * Copies what `roots` need of `graph` into `builder`, with memories of its own. Parameters, inputs and random streams of
 * the same name are shared, so two copies run on common random numbers, unless `bound` names a node of `builder` to
 * stand in for one. Gives the new numbers of nodes and memories.
 */
export function embed(
  builder: GraphBuilder,
  graph: Graph,
  roots: readonly NodeId[],
  prefix: string,
  bound?: (node: GraphNode) => NodeId | undefined,
) {
  const copies = new Map<NodeId, NodeId>();
  const memories = new Map<number, number>();
  const copyOf = (id: NodeId) => copies.get(id) as NodeId;
  for (const id of reachable(graph, roots, true)) {
    const node = graph.nodes[id];
    const standIn = bound?.(node);
    if (standIn !== undefined) copies.set(id, standIn);
    else if (node.kind === "operation") copies.set(id, builder.apply(node.operation, ...node.args.map(copyOf)));
    else if (node.kind === "parameter") copies.set(id, builder.parameter(graph.parameters[node.index]));
    else if (node.kind === "input") copies.set(id, builder.input(graph.inputs[node.index]));
    else if (node.kind !== "past") copies.set(id, builder.node(node));
    else {
      const memory =
        memories.get(node.memory) ?? builder.memory(prefix + graph.memories[node.memory].name, builder.constant(0));
      memories.set(node.memory, memory);
      copies.set(id, builder.past(memory, node.lag));
    }
  }
  for (const [original, copy] of memories) {
    const { initial, source } = graph.memories[original];
    Object.assign(builder.memories[copy], { initial: copyOf(initial), source: copyOf(source) });
  }
  return { node: copyOf, memory: (original: number) => memories.get(original) };
}
