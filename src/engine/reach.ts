import type { Graph, NodeId } from "../graph/graph.js";
import type { KernelPlan } from "./kernel.js";

export interface Reach {
  /** The nodes that some result depends on, in order. */
  readonly nodes: readonly NodeId[];
  /** The longest lag at which those nodes read each memory that they read. */
  readonly depths: ReadonlyMap<number, number>;
}

export function reach(plan: KernelPlan): Reach {
  const { graph, paths, watched, reductions, live } = plan;
  return reachFrom(graph, [
    ...paths,
    ...watched,
    ...reductions.map(({ node }) => node),
    ...(live === undefined ? [] : [live]),
  ]);
}

export function reachFrom(graph: Graph, roots: readonly NodeId[]): Reach {
  const live = new Uint8Array(graph.nodes.length);
  const depths = new Map<number, number>();
  const pending = [...roots];
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    if (live[id]) continue;
    live[id] = 1;
    const node = graph.nodes[id];
    if (node.kind === "operation") for (const argument of node.args) pending.push(argument);
    if (node.kind === "past") {
      depths.set(node.memory, Math.max(node.lag, depths.get(node.memory) ?? 0));
      pending.push(graph.memories[node.memory].initial, graph.memories[node.memory].source);
    }
  }
  return { nodes: [...live.keys()].filter((id) => live[id]), depths };
}
