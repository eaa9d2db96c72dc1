/** Builds a graph node by node, for tests that need no scenario. */
export function graphBuilder() {
  const graph = { nodes: [], memories: [], parameters: [], inputs: [] };
  const add = (node) => graph.nodes.push(node) - 1;
  const constant = (value) => add({ kind: "constant", value });
  return {
    graph,
    add,
    constant,
    time: () => add({ kind: "time" }),
    parameter: (name) => add({ kind: "parameter", index: graph.parameters.push(name) - 1 }),
    input: (name) => add({ kind: "input", index: graph.inputs.push(name) - 1 }),
    draw: (stream, law = "normal", once = false) => add({ kind: "draw", stream, law, once }),
    apply: (operation, ...args) => add({ kind: "operation", operation, args }),
    memory(initial) {
      const record = { name: `m${graph.memories.length}`, initial, source: initial };
      const memory = graph.memories.push(record) - 1;
      return {
        past: (lag = 1) => add({ kind: "past", memory, lag }),
        remember(source) {
          record.source = source;
          return source;
        },
      };
    },
  };
}

export const planOf = (graph, wanted) => ({ graph, paths: [], reductions: [], watched: [], ...wanted });

export const laneOf = (replicate, parameters = [], inputs = []) => ({ replicate, parameters, inputs });
