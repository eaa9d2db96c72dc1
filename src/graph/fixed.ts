import { scalarOperations } from "../math/index.js";
import { operate } from "./compound.js";
import type { Graph, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

/** Samplers evaluate priors millions of times, and a call for each of these would box its numbers. */
const inlined: readonly unknown[] = ["add", "subtract", "multiply", "divide", "less", "and"];
const parameterCode = -2;

interface Step {
  /** A position in `inlined`, `parameterCode`, or −1 for `other`. */
  readonly code: number;
  readonly place: number;
  readonly a: number;
  readonly b: number;
  readonly other: () => number;
}

/** Evaluates all that `ids` read, into an array that the next call overwrites. */
function evaluator(graph: Graph, ids: readonly NodeId[]) {
  const order = reachable(graph, ids, false);
  const places = new Map(order.map((node, place) => [node, place]));
  const values = new Float64Array(order.length);
  const steps: Step[] = [];
  for (const [place, id] of order.entries()) {
    const node = graph.nodes[id];
    if (node.kind === "constant") values[place] = node.value;
    else if (node.kind === "parameter") steps.push({ code: parameterCode, place, a: node.index, b: 0, other: () => 0 });
    else if (node.kind !== "operation") throw new RangeError(`A ${node.kind} node changes within a run.`);
    else {
      const args = node.args.map((argument) => places.get(argument) as number);
      const [a, b = a, c = a] = args;
      const scalar = typeof node.operation === "string" ? scalarOperations[node.operation] : undefined;
      const other = scalar
        ? () => scalar(values[a], values[b], values[c])
        : () =>
            operate(
              node.operation,
              args.map((at) => values[at]),
            );
      steps.push({ code: inlined.indexOf(node.operation), place, a, b, other });
    }
  }
  const evaluate = (parameters: ArrayLike<number>) => {
    for (let i = 0; i < steps.length; i++) {
      const { code, place, a, b, other } = steps[i];
      if (code === parameterCode) values[place] = parameters[a];
      else if (code === 0) values[place] = values[a] + values[b];
      else if (code === 1) values[place] = values[a] - values[b];
      else if (code === 2) values[place] = values[a] * values[b];
      else if (code === 3) values[place] = values[a] / values[b];
      else if (code === 4) values[place] = values[a] < values[b] ? 1 : 0;
      else if (code === 5) values[place] = values[a] !== 0 && values[b] !== 0 ? 1 : 0;
      else values[place] = other();
    }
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
