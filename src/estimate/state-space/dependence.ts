import type { Graph, NodeId } from "../../graph/graph.js";
import { reachable } from "../../graph/traverse.js";

/** The draws that `roots` read within a step. */
export function drawsIn(graph: Graph, roots: readonly NodeId[]): NodeId[] {
  return reachable(graph, roots, false).filter((id) => graph.nodes[id].kind === "draw");
}

/** The nodes under `roots` that are, or read within a step, one of `leaves`. */
export function readersOf(graph: Graph, roots: readonly NodeId[], leaves: Iterable<NodeId>): Set<NodeId> {
  const readers = new Set(leaves);
  for (const id of reachable(graph, roots, false)) {
    const node = graph.nodes[id];
    if (node.kind === "operation" && node.args.some((argument) => readers.has(argument))) readers.add(id);
  }
  return readers;
}

/** The first operation that keeps `roots` from being affine in `leaves`. The coefficients may be anything else. */
export function firstNonlinear(graph: Graph, roots: readonly NodeId[], leaves: Iterable<NodeId>): NodeId | undefined {
  const readers = readersOf(graph, roots, leaves);
  return reachable(graph, roots, false).find((id) => {
    const node = graph.nodes[id];
    if (node.kind !== "operation" || !readers.has(id)) return false;
    const [first, second] = node.args.map((argument) => readers.has(argument));
    switch (node.operation) {
      case "add":
      case "subtract":
      case "negate":
        return false;
      case "multiply":
        return first && second;
      case "divide":
        return second;
      case "select":
        return first;
      default:
        return true;
    }
  });
}

/** The positions of the open parameters that `roots` read, in this step or through earlier ones. */
export function parametersBehind(graph: Graph, roots: readonly NodeId[]): number[] {
  return reachable(graph, roots, true).flatMap((id) => {
    const node = graph.nodes[id];
    return node.kind === "parameter" ? [node.index] : [];
  });
}
