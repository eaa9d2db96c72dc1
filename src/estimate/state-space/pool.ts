import type { NodeId } from "../../graph/graph.js";
import { reachable } from "../../graph/traverse.js";
import type { Algebra, Vector } from "../algebra.js";
import { drawsIn, firstNonlinear, readersOf } from "./dependence.js";

/** Up to this many shocks in one equation stay apart, so that each can be filtered and smoothed. */
const mostApart = 8;

/** The coefficients of `leaves` in a `root` that is affine in them, in one pass from the root down. */
function coefficients(algebra: Algebra, root: NodeId, leaves: Vector): NodeId[] {
  const readers = readersOf(algebra, [root], leaves);
  const weights = new Map([[root, algebra.one]]);
  for (const id of reachable(algebra, [root], false).reverse()) {
    const [node, weight] = [algebra.nodes[id], weights.get(id)];
    if (node.kind !== "operation" || weight === undefined) continue;
    const { operation, args } = node;
    const passed = (position: number) => {
      if (operation === "multiply") return algebra.times(weight, args[1 - position]);
      if (operation === "divide") return algebra.over(weight, args[1]);
      if (operation === "select")
        return position === 1 ? algebra.when(args[0], weight) : algebra.when(args[0], algebra.zero, weight);
      return operation === "negate" || (operation === "subtract" && position === 1)
        ? algebra.apply("negate", weight)
        : weight;
    };
    for (const [position, argument] of args.entries())
      if (readers.has(argument))
        weights.set(argument, algebra.plus(weights.get(argument) ?? algebra.zero, passed(position)));
  }
  return leaves.map((leaf) => weights.get(leaf) ?? algebra.zero);
}

/**
 * `equations`, with one normal noise in the place of the many that only add up in one of them, as those of a family of
 * agents do. `states` are draws that are no noises.
 */
export function poolNoises(algebra: Algebra, equations: Vector, states: ReadonlySet<NodeId>): NodeId[] {
  const reads = equations.map((equation) => drawsIn(algebra, [equation]));
  const readers = new Map<NodeId, number>();
  for (const draw of reads.flat()) readers.set(draw, (readers.get(draw) ?? 0) + 1);
  return equations.map((equation, i) => {
    const own = reads[i].filter((id) => {
      const node = algebra.nodes[id];
      return node.kind === "draw" && node.law === "normal" && !states.has(id) && readers.get(id) === 1;
    });
    if (own.length <= mostApart || firstNonlinear(algebra, [equation], own) !== undefined) return equation;
    const loadings = coefficients(algebra, equation, own);
    const spread = algebra.apply("sqrt", algebra.dot(loadings, loadings));
    const [centre] = algebra.at(
      [equation],
      own,
      own.map(() => algebra.zero),
    );
    return algebra.plus(centre, algebra.times(spread, algebra.draw(`pooled noise ${i}`, "normal")));
  });
}
