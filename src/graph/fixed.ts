import { scalarOperations } from "../math/index.js";
import { operate } from "./compound.js";
import type { Graph, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

/** Evaluates all that `ids` read, into an array that the next call overwrites. */
function evaluator(graph: Graph, ids: readonly NodeId[]) {
  const order = reachable(graph, ids, false);
  const places = new Map(order.map((node, place) => [node, place]));
  const values = new Float64Array(order.length);
  const steps = order.map((next): ((parameters: ArrayLike<number>) => number) => {
    const node = graph.nodes[next];
    if (node.kind === "constant") return () => node.value;
    if (node.kind === "parameter") return (parameters) => parameters[node.index];
    if (node.kind !== "operation") throw new RangeError(`A ${node.kind} node changes within a run.`);
    const args = node.args.map((argument) => places.get(argument) as number);
    if (typeof node.operation !== "string")
      return () =>
        operate(
          node.operation,
          args.map((place) => values[place]),
        );
    const [a, b = a, c = a] = args;
    const operation = scalarOperations[node.operation];
    return () => operation(values[a], values[b], values[c]);
  });
  const evaluate = (parameters: ArrayLike<number>) => {
    for (let i = 0; i < steps.length; i++) values[i] = steps[i](parameters);
    return values;
  };
  return { evaluate, results: ids.map((id) => places.get(id) as number) };
}

/** A node that is made of constants and parameters alone, as a function of the open parameters. */
export function fixedValue(graph: Graph, id: NodeId): (parameters: ArrayLike<number>) => number {
  const { evaluate, results } = evaluator(graph, [id]);
  return (parameters) => evaluate(parameters)[results[0]];
}

/** The same for several nodes, whose shared parts are evaluated once. */
export function fixedValues(graph: Graph, ids: readonly NodeId[]): (parameters: ArrayLike<number>) => Float64Array {
  const { evaluate, results } = evaluator(graph, ids);
  return (parameters) => {
    const values = evaluate(parameters);
    return new Float64Array(results.length).map((_, i) => values[results[i]]);
  };
}
