import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { substitute } from "../substitute.js";
import { reachable } from "../traverse.js";
import { grossSlope, intercepts, isRegular, solveLinear } from "./linear.js";
import { type Equation, jacobianOf, newtonRoot } from "./newton.js";

export type { Equation } from "./newton.js";

/** The equations that have to be solved together, each block after those that it reads (Tarjan 1972). */
export function blocksOf<E extends Equation>(builder: GraphBuilder, equations: readonly E[]): E[][] {
  const owners = new Map(equations.map((equation) => [equation.unknown, equation]));
  const numbers = new Map<E, number>();
  const open: E[] = [];
  const blocks: E[][] = [];
  function visit(equation: E): number {
    const own = numbers.size;
    const place = open.push(equation) - 1;
    numbers.set(equation, own);
    let lowest = own;
    const { residual, lower, upper, guess } = equation;
    for (const id of reachable(builder, [residual, lower, upper, guess], false)) {
      const other = owners.get(id);
      if (other) lowest = Math.min(lowest, numbers.get(other) ?? visit(other));
    }
    if (lowest < own) return lowest;
    const block = open.splice(place);
    for (const member of block) numbers.set(member, Infinity);
    blocks.push(block);
    return Infinity;
  }
  for (const equation of equations) if (!numbers.has(equation)) visit(equation);
  return blocks;
}

/** The equations with values in place of some unknowns. */
export function given<E extends Equation>(
  builder: GraphBuilder,
  equations: readonly E[],
  values: ReadonlyMap<NodeId, NodeId>,
): E[] {
  const parts = equations.flatMap(({ residual, lower, upper, guess }) => [residual, lower, upper, guess]);
  const filled = substitute(builder, parts, (id) => values.get(id));
  return equations.map((equation, i) => {
    const [residual, lower, upper, guess] = filled.slice(4 * i, 4 * i + 4);
    return { ...equation, residual, lower, upper, guess };
  });
}

function isBounded(builder: GraphBuilder, { lower, upper }: Equation): boolean {
  return builder.constantValue(lower) !== -Infinity || builder.constantValue(upper) !== Infinity;
}

function exactly(builder: GraphBuilder, equations: readonly Equation[]): NodeId[] | undefined {
  const op = builder.apply.bind(builder);
  const [residuals, unknowns] = [equations.map(({ residual }) => residual), equations.map(({ unknown }) => unknown)];
  const constants = intercepts(builder, residuals, unknowns);
  if (!constants) return undefined;
  const right = constants.map((constant) => op("negate", constant));
  const matrix = jacobianOf(builder, equations);
  const none = builder.constant(Number.NaN);
  const isSingle = isRegular(builder, matrix, () => grossSlope(builder, residuals[0], unknowns[0]));
  // A factor, unlike a choice, is something that a likelihood can undo.
  const factor = op("select", isSingle, builder.constant(1), none);
  return solveLinear(builder, matrix, right).map((solution, j) => {
    const x = op("multiply", factor, solution);
    const { lower, upper } = equations[j];
    if (!isBounded(builder, equations[j])) return x;
    return op("select", op("and", op("lessOrEqual", lower, x), op("lessOrEqual", x, upper)), x, none);
  });
}

/** Where one unknown has a range and the rest are linear given it, the search is for that one alone, and can bracket it. */
function byElimination(builder: GraphBuilder, equations: readonly Equation[]): NodeId[] | undefined {
  const rest = equations.filter((equation) => !isBounded(builder, equation));
  const outer = equations.find((equation) => isBounded(builder, equation));
  if (!outer || rest.length === 0 || rest.length !== equations.length - 1) return undefined;
  const zero = builder.constant(0);
  const inner = jacobianOf(builder, rest).every((row, i) => row[i] !== zero) && exactly(builder, rest);
  if (!inner) return undefined;
  const [root] = newtonRoot(
    builder,
    given(builder, [outer], new Map(rest.map(({ unknown }, j) => [unknown, inner[j]]))),
  );
  const solution = substitute(builder, inner, (id) => (id === outer.unknown ? root : undefined));
  return solution.toSpliced(equations.indexOf(outer), 0, root);
}

/** The unknowns of one block: exact where it is linear in them, and not finite where there is no solution. */
export function solveBlock(builder: GraphBuilder, equations: readonly Equation[]): NodeId[] {
  return exactly(builder, equations) ?? byElimination(builder, equations) ?? newtonRoot(builder, equations);
}
