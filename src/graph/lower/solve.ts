import type { Expression } from "../../language/expression.js";
import { compareNames } from "../../language/suggest.js";
import type { MemberOf, Solving } from "../../language/syntax.js";
import { differentiate } from "../differentiate.js";
import type { NodeId } from "../graph.js";
import { standIn } from "../iterate.js";
import { blocksOf, type Equation, given, solveBlock } from "../solve/system.js";
import { substitute } from "../substitute.js";
import { reachable } from "../traverse.js";
import type { Cell, Environment, Lowering } from "./context.js";

interface Posed extends Equation {
  readonly cell: Cell;
}

const posed = new WeakMap<Lowering, Posed[]>();

/** A solved variable is a leaf while the model is lowered, so that its own equation and all in it may read it. */
export function unknownOf(
  lowering: Lowering,
  cell: Cell,
  { value }: MemberOf<"definition">,
  { range, guess }: Solving,
  environment: Environment,
): NodeId {
  const { builder } = lowering;
  const op = builder.apply.bind(builder);
  const unknown = standIn(builder);
  const equations = posed.get(lowering) ?? [];
  posed.set(lowering, equations);
  lowering.deferred.push(() => {
    const node = (expression: Expression) => lowering.node(expression, environment);
    const written = value.kind === "binary" ? op("subtract", node(value.left), node(value.right)) : lowering.unknown();
    const [lower, upper] = range?.map(node) ?? [-Infinity, Infinity].map((end) => builder.constant(end));
    if (builder.constantValue(op("less", upper, lower)) === 1)
      lowering.reject("H311", "This range is the wrong way round.", "Give the lower end first.", range?.[0].span);
    const one = builder.constant(1);
    const middle = op("divide", op("add", lower, upper), builder.constant(2));
    const inside = op("min", op("max", one, op("add", lower, one)), op("subtract", upper, one));
    const usual = op("select", op("less", op("abs", middle), builder.constant(Infinity)), middle, inside);
    // While a scheduled shock sets the variable, its equation rests, and any value serves for the unknown.
    const shocked = lowering.value(cell, environment.mode, cell.span);
    const [isFree] = shocked === unknown ? [one] : differentiate(builder, [shocked], new Map([[unknown, one]]));
    const residual = op("select", isFree, written, op("subtract", unknown, usual));
    equations.push({ cell, unknown, residual, lower, upper, guess: guess ? node(guess) : usual });
  });
  return unknown;
}

function solved(lowering: Lowering, block: readonly Posed[]): NodeId[] | undefined {
  const { builder } = lowering;
  const reads = (roots: readonly NodeId[]) => new Set(reachable(builder, roots, false));
  const inResiduals = reads(block.map(({ residual }) => residual));
  const inRanges = reads(block.flatMap(({ lower, upper, guess }) => [lower, upper, guess]));
  if (inResiduals.has(lowering.unknown()) || inRanges.has(lowering.unknown())) return undefined;
  for (const { cell, unknown } of block) {
    const { name, pattern, span } = cell;
    if (inRanges.has(unknown)) {
      const help = `Use what is known before it is solved, such as \`${pattern}[t-1]\`.`;
      lowering.reject("H311", `A range or a first guess depends on \`${name}\` itself.`, help, span);
    } else if (!inResiduals.has(unknown)) {
      const help = `Let one side read \`${pattern}\` at t, directly or through other variables.`;
      lowering.reject("H311", `This equation does not depend on \`${name}\`, so it cannot fix it.`, help, span);
    } else continue;
    return undefined;
  }
  const solution = solveBlock(builder, block);
  const failed = block.find((_, j) => !Number.isFinite(builder.constantValue(solution[j]) ?? 0));
  if (!failed) return solution;
  lowering.reject(
    "H312",
    `\`solve\` finds no single value of \`${failed.cell.name}\` that meets this equation.`,
    "Check that it has one. If so, say where to look: `solve x in [0, 10] from 2 such that …`.",
    failed.cell.span,
  );
  return undefined;
}

/** Solves every equation that has been posed, and puts the solutions wherever their leaves stand. */
export function resolveUnknowns(lowering: Lowering, cells: readonly Cell[]): void {
  const { builder } = lowering;
  // By name, so that moving a line cannot change how a solution rounds.
  const byName = (equations: readonly Posed[]) => equations.toSorted((a, b) => compareNames(a.cell.name, b.cell.name));
  const values = new Map<NodeId, NodeId>();
  for (const block of blocksOf(builder, byName(posed.get(lowering) ?? [])).map(byName)) {
    const solution = lowering.diagnostics.attempt(block[0].cell.span, () =>
      solved(lowering, given(builder, block, values)),
    );
    for (const [j, { unknown }] of block.entries()) values.set(unknown, solution?.[j] ?? lowering.unknown());
  }
  if (values.size === 0) return;
  const places: [holder: Record<string, unknown>, key: string][] = [
    ...builder.memories.flatMap((memory) => ["initial", "source"].map((key): [typeof memory, string] => [memory, key])),
    ...cells
      .flatMap(({ values, distribution }): Record<string, unknown>[] => [values, distribution?.args ?? {}])
      .flatMap((holder) => Object.keys(holder).map((key): [typeof holder, string] => [holder, key])),
  ];
  const roots = places.map(([holder, key]) => holder[key] as NodeId);
  const filled = substitute(builder, roots, (id) => values.get(id));
  for (const [i, [holder, key]] of places.entries()) holder[key] = filled[i];
}
