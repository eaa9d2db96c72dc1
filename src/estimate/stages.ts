import { type Backend, compileKernel, type Lane } from "../engine/index.js";
import type { Graph, GraphNode, NodeId } from "../graph/graph.js";
import { prune, reachable } from "../graph/traverse.js";

/** Whether each node can change within a run. */
export function changingNodes({ nodes }: Graph): boolean[] {
  const changing: boolean[] = [];
  for (const node of nodes)
    changing.push(
      node.kind === "operation"
        ? node.args.some((id) => changing[id])
        : node.kind !== "constant" && node.kind !== "parameter",
    );
  return changing;
}

/**
 * The graph of `roots` as a later stage of a computation: each node that `isGiven` is read from an input, and nothing under
 * it is kept. `given` lists those nodes in the order of the inputs.
 */
export function laterStage(graph: Graph, roots: readonly NodeId[], isGiven: (id: NodeId) => boolean) {
  const nodes = graph.nodes.map((node, id): GraphNode => (isGiven(id) ? { kind: "input", index: id } : node));
  const given = reachable({ ...graph, nodes }, roots, true).filter(isGiven);
  for (const [index, id] of given.entries()) nodes[id] = { kind: "input", index };
  const stage = prune({ ...graph, nodes, inputs: given.map((_, index) => `given ${index}`) }, roots);
  return { graph: stage.graph, roots: roots.map(stage.renumber), given };
}

/** Compiles a function that gives the value of each of `paths` at each of `length` steps. */
export function pathsKernel(graph: Graph, paths: readonly NodeId[], backend: Backend) {
  const kernel = compileKernel({ graph, paths, reductions: [], watched: [] }, { backend, lanes: 1 });
  return (parameters: ArrayLike<number>, inputs: Lane["inputs"], length: number): Float64Array[] => {
    const result = kernel.run({ seed: "", burn: 0, steps: length - 1, lanes: [{ parameters, inputs, replicate: 1 }] });
    return paths.map((_, i) => result.path(0, i));
  };
}
