import { scalarOperations } from "../math/index.js";
import { numberText } from "../math/javascript.js";
import { operate } from "./compound.js";
import type { Graph, NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

type Evaluate = (parameters: ArrayLike<number>) => void;

const spellings = new Map<unknown, (...args: string[]) => string>([
  ["add", (a, b) => `${a} + ${b}`],
  ["subtract", (a, b) => `${a} - ${b}`],
  ["multiply", (a, b) => `${a} * ${b}`],
  ["divide", (a, b) => `${a} / ${b}`],
  ["negate", (a) => `-${a}`],
  ["abs", (a) => `Math.abs(${a})`],
  ["min", (a, b) => `Math.min(${a}, ${b})`],
  ["max", (a, b) => `Math.max(${a}, ${b})`],
  ["less", (a, b) => `${a} < ${b} ? 1 : 0`],
  ["and", (a, b) => `${a} !== 0 && ${b} !== 0 ? 1 : 0`],
  ["select", (a, b, c) => `${a} !== 0 ? ${b} : ${c}`],
]);

/** Samplers evaluate priors millions of times. After this many, nodes that V8 can optimise as one function become one. */
const [callsBeforeCompiling, mostCompiled] = [500, 1000];

/** The text holds positions and numbers alone, and nothing that a scenario spelled. */
function compiled({ nodes }: Graph, order: readonly NodeId[], ids: readonly NodeId[], results: Float64Array): Evaluate {
  const scope = new Map<string, unknown>([["results", results]]);
  const textOf = (id: NodeId) => {
    const node = nodes[id];
    if (node.kind === "parameter") return `+parameters[${node.index}]`;
    if (node.kind !== "operation") return numberText(node.kind === "constant" ? node.value : Number.NaN);
    const { operation } = node;
    const args = node.args.map((arg) => `v${arg}`);
    const text = spellings.get(operation)?.(...args);
    if (text) return text;
    const compute = (...values: number[]) => operate(operation, values);
    scope.set(`call${id}`, typeof operation === "string" ? scalarOperations[operation] : compute);
    return `call${id}(${args})`;
  };
  const lines = [
    ...order.map((id) => `const v${id} = ${textOf(id)};`),
    ...ids.map((id, i) => `results[${i}] = v${id};`),
  ];
  return new Function(...scope.keys(), `return (parameters) => { ${lines.join("\n")} };`)(...scope.values());
}

function interpreted(
  { nodes }: Graph,
  order: readonly NodeId[],
  ids: readonly NodeId[],
  results: Float64Array,
): Evaluate {
  const places = new Map(order.map((node, place) => [node, place]));
  const placeOf = (id: NodeId) => places.get(id) as number;
  const values = new Float64Array(order.length);
  const steps = order.map((id): ((parameters: ArrayLike<number>) => number) => {
    const node = nodes[id];
    if (node.kind === "constant") return () => node.value;
    if (node.kind === "parameter") return (parameters) => parameters[node.index];
    if (node.kind !== "operation") throw new RangeError(`A ${node.kind} node changes within a run.`);
    const args = node.args.map(placeOf);
    const [a, b = a, c = a] = args;
    const scalar = typeof node.operation === "string" ? scalarOperations[node.operation] : undefined;
    if (scalar) return () => scalar(values[a], values[b], values[c]);
    return () =>
      operate(
        node.operation,
        args.map((at) => values[at]),
      );
  });
  const wanted = ids.map(placeOf);
  return (parameters) => {
    for (let i = 0; i < steps.length; i++) values[i] = steps[i](parameters);
    for (let i = 0; i < wanted.length; i++) results[i] = values[wanted[i]];
  };
}

/** Nodes that are made of constants and parameters alone. */
export class Fixed {
  readonly #values: Float64Array;
  #evaluate: Evaluate;

  constructor(graph: Graph, ids: readonly NodeId[]) {
    this.#values = new Float64Array(ids.length);
    const order = reachable(graph, ids, false);
    const slowly = interpreted(graph, order, ids, this.#values);
    let calls = 0;
    this.#evaluate = (parameters) => {
      if (++calls === callsBeforeCompiling && order.length <= mostCompiled)
        this.#evaluate = compiled(graph, order, ids, this.#values);
      slowly(parameters);
    };
  }

  /** Their values, in an array that the next call overwrites. */
  at(parameters: ArrayLike<number>): Float64Array {
    this.#evaluate(parameters);
    return this.#values;
  }
}

/** Such a node as a function of the open parameters. */
export function fixedValue(graph: Graph, id: NodeId): (parameters: ArrayLike<number>) => number {
  const fixed = new Fixed(graph, [id]);
  return (parameters) => fixed.at(parameters)[0];
}

/** The same for several nodes, whose shared parts are evaluated once. */
export function fixedValues(graph: Graph, ids: readonly NodeId[]): (parameters: ArrayLike<number>) => Float64Array {
  const fixed = new Fixed(graph, ids);
  return (parameters) => fixed.at(parameters).slice();
}
