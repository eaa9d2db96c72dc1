import { scalarOperations } from "../math/index.js";
import { operate } from "./compound.js";
import type { Graph, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

type Evaluate = (parameters: ArrayLike<number>) => Float64Array;

interface Step {
  readonly place: number;
  readonly compute: (parameters: ArrayLike<number>) => number;
  /** The same as JavaScript, where that saves a call. It holds positions alone, and nothing that a scenario wrote. */
  readonly text?: string;
}

const spellings = new Map<unknown, (a: string, b: string, c: string) => string>([
  ["add", (a, b) => `${a} + ${b}`],
  ["subtract", (a, b) => `${a} - ${b}`],
  ["multiply", (a, b) => `${a} * ${b}`],
  ["divide", (a, b) => `${a} / ${b}`],
  ["negate", (a) => `-${a}`],
  ["abs", (a) => `Math.abs(${a})`],
  ["less", (a, b) => `${a} < ${b} ? 1 : 0`],
  ["and", (a, b) => `${a} !== 0 && ${b} !== 0 ? 1 : 0`],
  ["select", (a, b, c) => `${a} !== 0 ? ${b} : ${c}`],
]);

/** Samplers evaluate priors millions of times. After this many, steps that V8 can optimise as one function become one. */
const [callsBeforeCompiling, mostCompiled] = [500, 1000];

function compiled(steps: readonly Step[], values: Float64Array): Evaluate {
  const lines = steps.map(({ place, text }, i) => `values[${place}] = ${text ?? `steps[${i}].compute(parameters)`};`);
  return new Function("values", "steps", `return (parameters) => { ${lines.join("\n")} return values; };`)(
    values,
    steps,
  );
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
    else if (node.kind === "parameter")
      steps.push({ place, compute: (parameters) => parameters[node.index], text: `parameters[${node.index}]` });
    else if (node.kind !== "operation") throw new RangeError(`A ${node.kind} node changes within a run.`);
    else {
      const args = node.args.map((argument) => places.get(argument) as number);
      const [a, b = a, c = a] = args;
      const scalar = typeof node.operation === "string" ? scalarOperations[node.operation] : undefined;
      const compute = scalar
        ? () => scalar(values[a], values[b], values[c])
        : () =>
            operate(
              node.operation,
              args.map((at) => values[at]),
            );
      const text = spellings.get(node.operation)?.(`values[${a}]`, `values[${b}]`, `values[${c}]`);
      steps.push({ place, compute, text });
    }
  }
  let calls = 0;
  const interpreted: Evaluate = (parameters) => {
    if (++calls === callsBeforeCompiling && steps.length <= mostCompiled) own.evaluate = compiled(steps, values);
    for (const { place, compute } of steps) values[place] = compute(parameters);
    return values;
  };
  const own = { evaluate: interpreted, results: ids.map((id) => places.get(id) as number) };
  return own;
}

/** A node that is made of constants and parameters alone, as a function of the open parameters. */
export function fixedValue(graph: Graph, id: NodeId): (parameters: ArrayLike<number>) => number {
  const node = graph.nodes[id];
  if (node.kind === "constant") return () => node.value;
  const own = evaluator(graph, [id]);
  const [result] = own.results;
  return (parameters) => own.evaluate(parameters)[result];
}

/** The same for several nodes, whose shared parts are evaluated once. */
export function fixedValues(graph: Graph, ids: readonly NodeId[]): (parameters: ArrayLike<number>) => Float64Array {
  const own = evaluator(graph, ids);
  const { results } = own;
  return (parameters) => {
    const values = own.evaluate(parameters);
    return new Float64Array(results.length).map((_, i) => values[results[i]]);
  };
}
