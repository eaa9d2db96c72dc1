import { operationName } from "./compound.js";
import type { GraphNode } from "./graph.js";
import type { ModelGraph } from "./model-graph.js";
import { prune } from "./traverse.js";

/** One step of a model as the engine gets it, a node to a line. */
export function listGraph({ graph: whole, variables }: ModelGraph): string {
  const { graph, renumber } = prune(
    whole,
    Array.from(variables.values(), ({ node }) => node),
  );
  const names = new Map<number, string[]>();
  for (const { name, node } of variables.values())
    names.set(renumber(node), [...(names.get(renumber(node)) ?? []), name]);
  const shown = (node: GraphNode): string => {
    switch (node.kind) {
      case "constant":
        return String(node.value);
      case "parameter":
        return `parameter ${graph.parameters[node.index] ?? "(awaits a run)"}`;
      case "input":
        return `input ${graph.inputs[node.index]}`;
      case "time":
        return "t";
      case "draw":
        return `draw ${node.law} ${JSON.stringify(node.stream)}${node.once ? " once" : ""}`;
      case "past":
        return `past m${node.memory} ${node.lag}`;
      case "operation":
        return [operationName(node.operation), ...node.args.map((id) => `%${id}`)].join(" ");
    }
  };
  const nodes = graph.nodes.map(
    (node, id) => `%${id} = ${shown(node)}${names.has(id) ? `  # ${names.get(id)?.join(", ")}` : ""}`,
  );
  const memories = graph.memories.map(
    ({ name, initial, source }, i) => `m${i} starts at %${initial}, takes %${source}  # ${name}`,
  );
  return `${[...nodes, ...memories].join("\n")}\n`;
}
