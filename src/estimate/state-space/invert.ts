import type { NodeId } from "../../graph/graph.js";
import type { Operation } from "../../math/operations.js";
import type { Algebra } from "../algebra.js";

/** A node whose value follows from an observation's. */
export interface Solved {
  readonly node: NodeId;
  readonly value: NodeId;
  /** The logarithm of |d value / d observation|. */
  readonly logJacobian: NodeId;
  /** The operation that was undone last is not linear. */
  readonly curved: boolean;
}

/** The unknown argument of `operation`, given its result and the other argument. */
function undo(algebra: Algebra, operation: Operation, result: NodeId, other: NodeId, isFirst: boolean) {
  const logSize = (id: NodeId) => algebra.apply("log", algebra.apply("abs", id));
  const linear = (value: NodeId, logSlope = algebra.zero) => ({ value, logSlope, curved: false });
  switch (operation) {
    case "add":
      return linear(algebra.minus(result, other));
    case "subtract":
      return linear(isFirst ? algebra.plus(result, other) : algebra.minus(other, result));
    case "negate":
      return linear(algebra.apply("negate", result));
    case "multiply":
      return linear(algebra.over(result, other), algebra.apply("negate", logSize(other)));
    case "divide":
      return isFirst ? linear(algebra.times(result, other), logSize(other)) : undefined;
    case "exp": {
      const value = algebra.apply("log", result);
      return { value, logSlope: algebra.apply("negate", value), curved: true };
    }
    case "log":
      return { value: algebra.apply("exp", result), logSlope: result, curved: true };
    default:
      return undefined;
  }
}

/**
 * Solves `root = value` from the outside in, for as long as an operation can be undone and has one argument among
 * `unknown`. The chain starts with `root`, and ends early at a node that `isEnd`.
 */
export function solveInwards(
  algebra: Algebra,
  root: NodeId,
  value: NodeId,
  unknown: ReadonlySet<NodeId>,
  isEnd: (id: NodeId) => boolean,
): Solved[] {
  const chain: Solved[] = [{ node: root, value, logJacobian: algebra.zero, curved: false }];
  for (;;) {
    const last = chain[chain.length - 1];
    const node = algebra.nodes[last.node];
    if (node.kind !== "operation" || typeof node.operation !== "string" || isEnd(last.node)) return chain;
    const open = node.args.filter((argument) => unknown.has(argument));
    const isFirst = open[0] === node.args[0];
    const undone = open.length === 1 && undo(algebra, node.operation, last.value, node.args[isFirst ? 1 : 0], isFirst);
    if (!undone) return chain;
    const logJacobian = algebra.plus(last.logJacobian, undone.logSlope);
    chain.push({ node: open[0], value: undone.value, logJacobian, curved: undone.curved });
  }
}
