import type { Graph, GraphNode, Memory, NodeId } from "./graph.js";

/** A node has been seen in the current walk if it bears that walk's number, so a walk costs only what it reaches. */
let marks = new Float64Array(0);
let walks = 0;

/**
 * Everything that `roots` read, each after its arguments; with `throughTime`, what their memories read as well.
 * The order depends on the graph's meaning alone, not on the order in which it was built.
 */
export function reachable(graph: Graph, roots: readonly NodeId[], throughTime: boolean): NodeId[] {
  if (marks.length < graph.nodes.length) marks = new Float64Array(2 * graph.nodes.length);
  const walk = ++walks;
  const isNew = (id: NodeId) => marks[id] !== walk;
  const order: NodeId[] = [];
  const queue = [...roots];
  const stack: NodeId[] = [];
  for (const root of queue) {
    if (isNew(root)) stack.push(root);
    while (stack.length > 0) {
      const id = stack[stack.length - 1];
      const node = graph.nodes[id];
      const waiting = node.kind === "operation" ? node.args.find(isNew) : undefined;
      if (waiting !== undefined) {
        stack.push(waiting);
        continue;
      }
      stack.pop();
      marks[id] = walk;
      order.push(id);
      if (throughTime && node.kind === "past")
        queue.push(graph.memories[node.memory].initial, graph.memories[node.memory].source);
    }
  }
  return order;
}

/** The names of the open parameters that a node reads within a step. */
export function parametersRead(graph: Graph, id: NodeId): string[] {
  const nodes = reachable(graph, [id], false).map((next) => graph.nodes[next]);
  return nodes.flatMap((node) => (node.kind === "parameter" ? [graph.parameters[node.index]] : []));
}

/**
 * The part of a graph that `roots` need, in canonical order: two models that mean the same give equal results.
 * `parameters` and `inputs` stay as they are.
 */
export function prune(graph: Graph, roots: readonly NodeId[]): { graph: Graph; renumber(id: NodeId): NodeId } {
  const order = reachable(graph, roots, true);
  const numbers = new Array<NodeId>(graph.nodes.length);
  for (let position = 0; position < order.length; position++) numbers[order[position]] = position;
  const renumber = (id: NodeId) => numbers[id];
  const memoryNumbers = new Map<number, number>();
  const memories: Memory[] = [];
  const nodes = order.map((id): GraphNode => {
    const node = graph.nodes[id];
    if (node.kind === "operation")
      return { kind: "operation", operation: node.operation, args: node.args.map(renumber) };
    if (node.kind !== "past") return node;
    if (!memoryNumbers.has(node.memory)) {
      const { name, initial, source } = graph.memories[node.memory];
      memoryNumbers.set(node.memory, memories.push({ name, initial: renumber(initial), source: renumber(source) }) - 1);
    }
    return { ...node, memory: memoryNumbers.get(node.memory) as number };
  });
  return { graph: { nodes, memories, parameters: [...graph.parameters], inputs: [...graph.inputs] }, renumber };
}

/** Whether a node is made of constants, parameters and `given` alone. Without those, it has one value for a whole run. */
export function isFixed(graph: Graph, root: NodeId, given: readonly NodeId[] = []): boolean {
  const kinds = ["constant", "parameter", "operation"];
  return reachable(graph, [root], false).every((id) => kinds.includes(graph.nodes[id].kind) || given.includes(id));
}
