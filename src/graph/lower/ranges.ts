import type { GraphBuilder } from "../builder.js";
import type { Graph, NodeId } from "../graph.js";
import type { Limit } from "../model-graph.js";
import { isFixed, reachable } from "../traverse.js";
import type { Lowering } from "./context.js";

/** How far rounding may take a sum of shares or probabilities past the end of its range. */
export const roundingSlack = 1e-9;

/** Notes that `low` is at most `high`, if that turns on open parameters alone, for an estimate to keep to. */
export function noteLimit(
  lowering: Lowering,
  low: NodeId,
  high: NodeId,
  about: Pick<Limit, "label" | "span" | "isSum">,
): void {
  const { builder } = lowering;
  if (builder.constantValue(low) === -Infinity || builder.constantValue(high) === Infinity) return;
  const node = builder.apply("lessOrEqual", low, high);
  if (builder.constantValue(node) !== undefined || !isFixed(builder, node)) return;
  if (reachable(builder, [node], false).includes(lowering.unknown())) return;
  lowering.limits.set(node, { ...about, node, excess: builder.apply("subtract", low, high) });
}

/** `value` where `valid` holds, and otherwise NaN, which ends the run as diverged. */
export function onlyIf(builder: GraphBuilder, valid: NodeId, value: NodeId): NodeId {
  return builder.apply("select", valid, value, builder.constant(Number.NaN));
}

/** An open parameter, perhaps times a number. Its extremes are checked as constants, and tell for all between. */
function isScaledParameter(builder: GraphBuilder, id: NodeId): boolean {
  const node = builder.nodes[id];
  if (node.kind !== "operation") return node.kind === "parameter";
  const [left, right] = node.args;
  if (node.operation === "multiply" && builder.constantValue(left) !== undefined)
    return isScaledParameter(builder, right);
  const scales = node.operation === "multiply" || node.operation === "divide";
  return scales && builder.constantValue(right) !== undefined && isScaledParameter(builder, left);
}

function isNeverNegative(builder: GraphBuilder, id: NodeId, depth = 4): boolean {
  const node = builder.nodes[id];
  if (node.kind !== "operation") return node.kind === "constant" && node.value >= 0;
  const isAmong = (...operations: unknown[]) => operations.includes(node.operation);
  if (isAmong("sqrt", "exp", "abs")) return true;
  return (
    depth > 0 &&
    isAmong("add", "multiply", "divide") &&
    node.args.every((argument) => isNeverNegative(builder, argument, depth - 1))
  );
}

/** A value that is not a constant, as NaN wherever it leaves its range. One that cannot do so unseen costs nothing. */
export function keptWithin(builder: GraphBuilder, id: NodeId, min: number, max: number): NodeId {
  if (isScaledParameter(builder, id)) return id;
  const tests: NodeId[] = [];
  if (min > -Infinity && !(min <= 0 && isNeverNegative(builder, id)))
    tests.push(builder.apply("lessOrEqual", builder.constant(min > 0 ? min : min - roundingSlack), id));
  if (max < Infinity) tests.push(builder.apply("lessOrEqual", id, builder.constant(max + roundingSlack)));
  return tests.reduce((value, test) => onlyIf(builder, test, value), id);
}

/**
 * The guarded probabilities that Markov chains hold against their draws. A comparison would hide their NaN, and the state
 * cannot carry it, since a likelihood needs a few fixed values there. So a run has to watch these themselves.
 */
export function thresholdsAmong({ nodes }: Graph, ids: readonly NodeId[]): NodeId[] {
  return ids.flatMap((id) => {
    const test = nodes[id];
    if (test.kind !== "operation" || test.operation !== "less") return [];
    const [threshold, draw] = test.args.map((argument) => nodes[argument]);
    if (draw.kind !== "draw" || threshold.kind !== "operation" || threshold.operation !== "select") return [];
    const otherwise = nodes[threshold.args[2]];
    return otherwise.kind === "constant" && Number.isNaN(otherwise.value) ? [test.args[0]] : [];
  });
}
