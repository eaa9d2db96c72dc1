import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { reachable } from "../traverse.js";

/**
 * The x of `matrix` x = `right`, by Gaussian elimination. Rows change places by selects, so each lane has its own
 * pivots; a positive definite matrix needs none. A singular one gives values that are not finite.
 */
export function solveLinear(
  builder: GraphBuilder,
  matrix: readonly (readonly NodeId[])[],
  right: readonly NodeId[],
  pivoting = true,
): NodeId[] {
  const op = builder.apply.bind(builder);
  const zero = builder.constant(0);
  const less = (a: NodeId, b: NodeId, c: NodeId) =>
    b === zero || c === zero ? a : op("subtract", a, op("multiply", b, c));
  const size = right.length;
  if (size === 2) {
    // Cramer's rule is forward stable for two unknowns (Higham 2002), and has a third of the operations.
    const [[a, b], [c, d]] = matrix;
    const determinant = less(op("multiply", a, d), b, c);
    return [less(op("multiply", right[0], d), b, right[1]), less(op("multiply", a, right[1]), right[0], c)].map(
      (minor) => op("divide", minor, determinant),
    );
  }
  const rows = matrix.map((row, i) => [...row, right[i]]);
  for (const [column, top] of rows.entries()) {
    const below = rows.slice(column + 1).filter((row) => row[column] !== zero);
    for (const row of pivoting ? below : []) {
      const isLarger = op("less", op("abs", top[column]), op("abs", row[column]));
      for (let j = column; j <= size; j++)
        [top[j], row[j]] = [op("select", isLarger, row[j], top[j]), op("select", isLarger, top[j], row[j])];
    }
    for (const row of below) {
      const factor = op("divide", row[column], top[column]);
      for (let j = column + 1; j <= size; j++) row[j] = less(row[j], factor, top[j]);
    }
  }
  const solution: NodeId[] = [];
  for (let i = size - 1; i >= 0; i--) {
    let rest = rows[i][size];
    for (let j = i + 1; j < size; j++) rest = less(rest, rows[i][j], solution[j]);
    solution[i] = op("divide", rest, rows[i][i]);
  }
  return solution;
}

/** What is left of `roots` where all `unknowns` are 0. Nothing unless they are affine in the unknowns. */
export function intercepts(
  builder: GraphBuilder,
  roots: readonly NodeId[],
  unknowns: readonly NodeId[],
): NodeId[] | undefined {
  const zero = builder.constant(0);
  const parts = new Map(unknowns.map((id) => [id, zero]));
  for (const id of reachable(builder, roots, false)) {
    const node = builder.nodes[id];
    if (node.kind !== "operation" || !node.args.some((argument) => parts.has(argument))) continue;
    const { operation, args } = node;
    const [first, second] = args.map((argument) => parts.has(argument));
    const scales = (operation === "multiply" && !(first && second)) || (operation === "divide" && !second);
    const adds = operation === "add" || operation === "subtract" || operation === "negate";
    if (!scales && !adds && (operation !== "select" || first)) return undefined;
    const vanishes = scales && args.some((argument) => parts.get(argument) === zero);
    parts.set(
      id,
      vanishes ? zero : builder.apply(operation, ...args.map((argument) => parts.get(argument) ?? argument)),
    );
  }
  return roots.map((id) => parts.get(id) ?? id);
}
