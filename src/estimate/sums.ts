import { type Backend, compileKernel, type Kernel, type Lane, type Reduction } from "../engine/index.js";
import type { Graph, NodeId } from "../graph/graph.js";
import { log } from "../math/index.js";
import { Algebra } from "./algebra.js";
import { changingNodes } from "./stages.js";

type Writable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

/** An expression as `rest` + Σ `weight` × log(`argument`). */
interface Split {
  readonly rest: NodeId;
  readonly logarithms: readonly { readonly weight: number; readonly argument: NodeId }[];
}

/** Past this depth a part is left as it is, since shared parts could make the search exponential. */
const deepest = 12;

function split(algebra: Algebra, changing: readonly boolean[], id: NodeId, weight = 1, depth = 0): Split {
  const node = algebra.nodes[id];
  const whole = { rest: id, logarithms: [] };
  if (node.kind !== "operation" || !changing[id] || depth > deepest) return whole;
  const { operation, args } = node;
  const part = (position: number, factor = 1) => split(algebra, changing, args[position], weight * factor, depth + 1);
  switch (operation) {
    case "log":
      return { rest: algebra.zero, logarithms: [{ weight, argument: args[0] }] };
    case "add":
    case "subtract": {
      const [a, b] = [part(0), part(1, operation === "add" ? 1 : -1)];
      return { rest: algebra.apply(operation, a.rest, b.rest), logarithms: [...a.logarithms, ...b.logarithms] };
    }
    case "multiply": {
      const fixed = args.findIndex((arg) => algebra.constantValue(arg) !== undefined);
      if (fixed < 0) return whole;
      const { rest, logarithms } = part(1 - fixed, algebra.constantValue(args[fixed]));
      return { rest: algebra.times(args[fixed], rest), logarithms };
    }
    case "select": {
      const [yes, no] = [part(1), part(2)];
      const logarithms = [
        ...yes.logarithms.map((each) => ({ ...each, argument: algebra.when(args[0], each.argument, algebra.one) })),
        ...no.logarithms.map((each) => ({ ...each, argument: algebra.when(args[0], algebra.one, each.argument) })),
      ];
      return { rest: algebra.when(args[0], yes.rest, no.rest), logarithms };
    }
    default:
      return whole;
  }
}

/** An expression as `offset` + `factor` × `core`, with those two known. */
function peeled(algebra: Algebra, id: NodeId): { offset: number; factor: number; core: NodeId } {
  const node = algebra.nodes[id];
  const whole = { offset: 0, factor: 1, core: id };
  if (node.kind !== "operation" || (node.operation !== "add" && node.operation !== "multiply")) return whole;
  const values = node.args.map((arg) => algebra.constantValue(arg));
  const fixed = values.findIndex((value) => value !== 0 && Number.isFinite(value));
  if (fixed < 0) return whole;
  const [value, { offset, factor, core }] = [values[fixed] as number, peeled(algebra, node.args[1 - fixed])];
  return node.operation === "add"
    ? { offset: offset + value, factor, core }
    : { offset: offset * value, factor: factor * value, core };
}

/**
 * A sum of logarithms is the logarithm of a product, which is a fraction of the work. Each step moves the product's power
 * of two into the sum, so that it cannot overflow. The first reduction is the sum, without each step's `offset` and over
 * `factor`, and the others are what is left of the products.
 */
function productsFor(graph: Graph, term: NodeId) {
  const algebra = new Algebra(graph);
  const { rest, logarithms } = split(algebra, changingNodes(algebra), term);
  const { offset, factor, core } = peeled(algebra, rest);
  const products = logarithms.map(({ weight, argument }, i) => {
    const memory = algebra.memory(`product ${i} for a sum of logarithms`, algebra.one);
    const product = algebra.times(algebra.past(memory), argument);
    const node = algebra.apply("significand", product);
    algebra.remember(memory, node);
    return { node, moved: algebra.scaled((weight / factor) * Math.LN2, algebra.apply("binaryExponent", product)) };
  });
  const reductions: Reduction[] = [
    { kind: "sum", node: algebra.sum([core, ...products.map(({ moved }) => moved)]), skip: 0 },
    ...products.map(({ node }) => ({ kind: "last", node, skip: 0 }) as const),
  ];
  return { graph: algebra, reductions, offset, factor, weights: logarithms.map(({ weight }) => weight) };
}

/**
 * Compiles a function that gives the sum of `term` over `length` steps, for each of any number of parameter vectors.
 * `inputsOf` gives the inputs for the point at a position, and no array of them may change between calls.
 */
export function sumKernel(graph: Graph, term: NodeId, backend: Backend) {
  const { offset, factor, weights, ...quick } = productsFor(graph, term);
  const kernel = compileKernel({ ...quick, paths: [], watched: [] }, { backend });
  let plain: Kernel | undefined;
  // By size. A sampler asks for millions of short sums, so batches are filled in again and not made anew.
  const batches = Array.from({ length: kernel.width + 1 }, (_, length) =>
    Array.from({ length }, (): Writable<Lane> => ({ parameters: [], inputs: [], replicate: 1 })),
  );

  const blanks = Array.from({ length: kernel.width }, () => Number.NaN);

  /** A product gives NaN for a factor that is 0, infinite or tiny, where the logarithm may have a value. */
  function plainSum(lane: Lane, steps: number): number {
    const reductions = [{ kind: "sum", node: term, skip: 0 } as const];
    plain ??= compileKernel({ graph, paths: [], reductions, watched: [] }, { backend, lanes: 1 });
    return plain.run({ seed: "", burn: 0, steps, lanes: [lane] }).reduction(0, 0);
  }

  function sums(points: readonly ArrayLike<number>[], inputsOf: (point: number) => Lane["inputs"], length: number) {
    const totals = blanks.slice(0, points.length);
    for (let from = 0; from < points.length; from += kernel.width) {
      const lanes = batches[Math.min(kernel.width, points.length - from)];
      for (let lane = 0; lane < lanes.length; lane++) {
        lanes[lane].parameters = points[from + lane];
        lanes[lane].inputs = inputsOf(from + lane);
      }
      const result = kernel.run({ seed: "", burn: 0, steps: length - 1, lanes, keepInputs: true });
      for (let lane = 0; lane < lanes.length; lane++) {
        let total = offset * length + factor * result.reduction(lane, 0);
        for (let i = 0; i < weights.length; i++) total += weights[i] * log(result.reduction(lane, 1 + i));
        totals[from + lane] = Number.isNaN(total) && weights.length > 0 ? plainSum(lanes[lane], length - 1) : total;
      }
    }
    return totals;
  }
  return { width: kernel.width, sums };
}
