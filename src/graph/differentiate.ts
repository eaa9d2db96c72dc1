import type { Operation } from "../math/operations.js";
import type { GraphBuilder } from "./builder.js";
import type { NodeId } from "./graph.js";
import { reachable } from "./traverse.js";

/** A gamma draw is d (1 + z / √(9d))³ with d = shape − ⅓, or below a shape of 1 that of shape + 1 times u^(1 / shape). */
function byShape(builder: GraphBuilder, u: NodeId, shape: NodeId, draw: NodeId): NodeId {
  const op = builder.apply.bind(builder);
  const number = builder.constant.bind(builder);
  const isSmall = op("less", shape, number(1));
  const logShrink = op("select", isSmall, op("divide", op("log", u), shape), number(0));
  const d = op("subtract", op("add", shape, isSmall), number(1 / 3));
  const root = op("power", op("divide", draw, op("multiply", d, op("exp", logShrink))), number(1 / 3));
  const elasticity = op("subtract", op("divide", number(1.5), root), number(0.5));
  return op("multiply", draw, op("subtract", op("divide", elasticity, d), op("divide", logShrink, shape)));
}

/** The derivative of `result = operation(a, b)` by its first or second argument; nothing where the operation is a step function. */
function partial(
  builder: GraphBuilder,
  operation: Operation,
  [a, b]: readonly NodeId[],
  result: NodeId,
  first: boolean,
): NodeId | undefined {
  const op = builder.apply.bind(builder);
  const number = builder.constant.bind(builder);
  const one = number(1);
  switch (operation) {
    case "add":
      return one;
    case "subtract":
      return number(first ? 1 : -1);
    case "negate":
      return number(-1);
    case "multiply":
      return first ? b : a;
    case "divide":
      return op("divide", first ? one : op("negate", result), b);
    case "power":
      if (first) return op("multiply", b, op("power", a, op("subtract", b, one)));
      return op("select", op("equal", a, number(0)), number(0), op("multiply", result, op("log", a)));
    case "abs":
      return op("select", op("less", a, number(0)), number(-1), one);
    case "sqrt":
      return op("divide", number(0.5), result);
    case "exp":
      return result;
    case "expm1":
      return op("add", result, one);
    case "log":
      return op("divide", one, a);
    case "log1p":
      return op("divide", one, op("add", one, a));
    case "logistic":
      return op("multiply", result, op("logistic", op("negate", a)));
    case "tanh":
      return op("subtract", one, op("multiply", result, result));
    case "atan":
      return op("divide", one, op("add", one, op("multiply", a, a)));
    case "sin":
      return op("cos", a);
    case "cos":
      return op("negate", op("sin", a));
    case "erfc":
      return op("multiply", number(-2 / Math.sqrt(Math.PI)), op("exp", op("negate", op("multiply", a, a))));
    case "gammaVariate":
      return first ? undefined : byShape(builder, a, b, result);
    default:
      return undefined;
  }
}

/** A root's slope at 0 is infinite, but `sqrt(max(0, x))` is flat where its argument does not change. */
function tamed(builder: GraphBuilder, slope: NodeId, change: NodeId): NodeId {
  if (builder.constantValue(change) !== undefined) return slope;
  const zero = builder.constant(0);
  const isSteep = builder.apply("equal", slope, builder.constant(Infinity));
  return builder.apply("select", builder.apply("and", isSteep, builder.apply("equal", change, zero)), zero, slope);
}

/**
 * Forward-mode differentiation within one step: the change in each of `roots` when the nodes in `seeds` change by
 * the given amounts. At a kink or a jump it is the derivative of the branch that is taken. Where a root does not
 * depend on any seed, or only through step functions, the result is the constant 0.
 */
export function differentiate(
  builder: GraphBuilder,
  roots: readonly NodeId[],
  seeds: ReadonlyMap<NodeId, NodeId>,
): NodeId[] {
  const zero = builder.constant(0);
  const tangents = new Map(seeds);
  const tangentOf = (id: NodeId) => tangents.get(id) ?? zero;
  for (const id of reachable(builder, roots, false)) {
    const node = builder.nodes[id];
    if (node.kind !== "operation" || seeds.has(id) || node.args.every((argument) => tangentOf(argument) === zero))
      continue;
    const { operation, args } = node;
    if (typeof operation !== "string") continue;
    if (operation === "select")
      tangents.set(id, builder.apply("select", args[0], tangentOf(args[1]), tangentOf(args[2])));
    else if (operation === "min" || operation === "max")
      tangents.set(
        id,
        builder.apply("select", builder.apply("equal", id, args[0]), tangentOf(args[0]), tangentOf(args[1])),
      );
    else {
      const terms = args.flatMap((argument, position) => {
        const slope = tangentOf(argument) === zero ? undefined : partial(builder, operation, args, id, position === 0);
        if (slope === undefined || slope === zero) return [];
        const power = operation === "power" ? (builder.constantValue(args[1]) ?? 0.5) : operation === "sqrt" ? 0.5 : 1;
        const change = tangentOf(argument);
        return [builder.apply("multiply", power > 0 && power < 1 ? tamed(builder, slope, change) : slope, change)];
      });
      tangents.set(id, builder.sum(terms));
    }
  }
  return roots.map(tangentOf);
}
