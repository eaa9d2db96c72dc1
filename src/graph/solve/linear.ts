import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { reachable } from "../traverse.js";

type Rows = readonly (readonly NodeId[])[];

/** a − b c. */
type Less = (a: NodeId, b: NodeId, c: NodeId) => NodeId;

function lessIn(builder: GraphBuilder): Less {
  const zero = builder.constant(0);
  return (a, b, c) => (b === zero || c === zero ? a : builder.apply("subtract", a, builder.apply("multiply", b, c)));
}

/** The upper triangle that Gaussian elimination leaves. Rows change places by selects, so each lane has its own pivots. */
function triangle(builder: GraphBuilder, matrix: Rows, pivoting: boolean, less: Less): Rows {
  const op = builder.apply.bind(builder);
  const zero = builder.constant(0);
  const rows = matrix.map((row) => [...row]);
  for (const [column, top] of rows.entries()) {
    const below = rows.slice(column + 1).filter((row) => row[column] !== zero);
    for (const row of pivoting ? below : []) {
      const isLarger = op("less", op("abs", top[column]), op("abs", row[column]));
      for (let j = column; j < top.length; j++)
        [top[j], row[j]] = [op("select", isLarger, row[j], top[j]), op("select", isLarger, top[j], row[j])];
    }
    for (const row of below) {
      const factor = op("divide", row[column], top[column]);
      for (let j = column + 1; j < top.length; j++) row[j] = less(row[j], factor, top[j]);
    }
  }
  return rows;
}

/** A difference below this share of its terms is what rounding has left of a zero. */
const roundingShare = 1e-13;
/** The test takes twice the operations of the solution. */
const largestTested = 40;

/** What the slope of an affine `root` in `unknown` would be if no terms cancelled. */
export function grossSlope(builder: GraphBuilder, root: NodeId, unknown: NodeId): NodeId {
  const op = builder.apply.bind(builder);
  const zero = builder.constant(0);
  const slopes = new Map([[unknown, builder.constant(1)]]);
  const slopeOf = (id: NodeId) => slopes.get(id) ?? zero;
  for (const id of reachable(builder, [root], false)) {
    const node = builder.nodes[id];
    if (node.kind !== "operation" || !node.args.some((argument) => slopes.has(argument))) continue;
    const { operation, args } = node;
    if (operation === "select") slopes.set(id, op("select", args[0], slopeOf(args[1]), slopeOf(args[2])));
    else if (operation === "multiply" || operation === "divide")
      slopes.set(id, op(operation, ...args.map((argument) => slopes.get(argument) ?? op("abs", argument))));
    else slopes.set(id, builder.sum(args.map(slopeOf)));
  }
  return slopeOf(root);
}

/**
 * 0 for a matrix that is singular but for rounding, and otherwise 1. No change of units alters it. A single entry can only be
 * judged by the terms that make it up, whose size `gross` gives.
 */
export function isRegular(builder: GraphBuilder, matrix: Rows, gross: () => NodeId): NodeId {
  const op = builder.apply.bind(builder);
  const zero = builder.constant(0);
  const stands = (value: NodeId, size: NodeId) =>
    op("less", op("multiply", builder.constant(roundingShare), op("abs", size)), op("abs", value));
  const less = lessIn(builder);
  if (matrix.length > largestTested) return builder.constant(1);
  if (matrix.length === 1) return stands(matrix[0][0], gross());
  if (matrix.length === 2) {
    const [[a, b], [c, d]] = matrix;
    return stands(less(op("multiply", a, d), b, c), op("multiply", a, d));
  }
  const cleanly: Less = (a, b, c) => {
    const difference = less(a, b, c);
    return difference === a || a === zero ? difference : op("select", stands(difference, a), difference, zero);
  };
  const pivots = triangle(builder, matrix, true, cleanly).map((row, i) => stands(row[i], zero));
  return pivots.reduce((all, pivot) => op("and", all, pivot));
}

/** The x of `matrix` x = `right`. A positive definite matrix needs no pivoting. A singular one gives values that are not finite. */
export function solveLinear(builder: GraphBuilder, matrix: Rows, right: readonly NodeId[], pivoting = true): NodeId[] {
  const op = builder.apply.bind(builder);
  const less = lessIn(builder);
  const size = right.length;
  if (size === 2) {
    // Cramer's rule is forward stable for two unknowns (Higham 2002), and has a third of the operations.
    const [[a, b], [c, d]] = matrix;
    const determinant = less(op("multiply", a, d), b, c);
    return [less(op("multiply", right[0], d), b, right[1]), less(op("multiply", a, right[1]), right[0], c)].map(
      (minor) => op("divide", minor, determinant),
    );
  }
  const augmented = matrix.map((row, i) => [...row, right[i]]);
  const rows = triangle(builder, augmented, pivoting, less);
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
