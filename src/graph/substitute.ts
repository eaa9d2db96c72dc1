import type { GraphBuilder } from "./builder.js";
import type { GraphNode, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

/**
 * `roots` again, within one step, with every node for which `replace` has an answer swapped for that answer. `copyOf` gives
 * what has become of the node's arguments.
 */
export function substitute(
  builder: GraphBuilder,
  roots: readonly NodeId[],
  replace: (id: NodeId, node: GraphNode, copyOf: (id: NodeId) => NodeId) => NodeId | undefined,
): NodeId[] {
  const copies = new Map<NodeId, NodeId>();
  const copyOf = (id: NodeId) => copies.get(id) as NodeId;
  for (const id of reachable(builder, roots, false)) {
    const node = builder.nodes[id];
    copies.set(
      id,
      replace(id, node, copyOf) ??
        (node.kind === "operation" ? builder.apply(node.operation, ...node.args.map(copyOf)) : id),
    );
  }
  return roots.map(copyOf);
}
