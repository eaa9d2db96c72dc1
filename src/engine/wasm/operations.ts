import type { Value } from "../../math/arithmetic.js";
import { logistics } from "../../math/exponential.js";
import { simplePowers } from "../../math/logarithm.js";
import type { Operation } from "../../math/operations.js";
import { routines } from "../../math/routines.js";
import type { Builder } from "./builder.js";
import { negativeOf, signedProduct, signedSum } from "./signs.js";

/** A node as a number and, if it is a truth value, as the mask that a `select` can use directly. */
export interface Lowered {
  readonly value: Value;
  readonly mask?: Value;
}

/** Routines are copied into the step until it has this many instructions, and called after that. */
const inliningLimit = 1000;

function sharedLogistic({ m, logistics: known }: Builder, x: Value): Value {
  const positive = negativeOf(x) ?? x;
  const both = known.get(positive) ?? logistics(m, positive);
  known.set(positive, both);
  return both[positive === x ? 0 : 1];
}

export function lowerOperation(builder: Builder, operation: Operation, args: readonly Lowered[]): Lowered {
  const { m } = builder;
  const values = args.map(({ value }) => value);
  const [a, b, c] = values;
  const holds = (index: number) => args[index].mask ?? m.notEqual(values[index], 0);
  const truth = (mask: Value) => ({ mask, value: m.keep(mask, 1) });
  switch (operation) {
    case "add":
    case "subtract":
      return { value: signedSum(m, operation, a, b) };
    case "multiply":
      return { value: signedProduct(builder, operation, a, b) };
    case "divide":
      return {
        value:
          b === 2 || b === 4 ? signedProduct(builder, "multiply", a, 1 / b) : signedProduct(builder, operation, a, b),
      };
    case "min":
    case "max": {
      // The full instructions are long sequences on x86, for the sake of a NaN or a −0 that a constant cannot be.
      const [limit, x] = typeof a === "number" ? [a, b] : [b, a];
      if (typeof limit !== "number" || Number.isNaN(limit) || Object.is(limit, -0))
        return { value: m[operation](a, b) };
      if (operation === "min") return { value: m.atMost(limit, x) };
      return { value: limit === 0 ? m.add(m.atLeast(0, x), 0) : m.atLeast(limit, x) };
    }
    case "negate":
      return { value: negativeOf(a) ?? m.negate(a) };
    case "abs":
    case "floor":
    case "ceil":
    case "round":
    case "sqrt":
      return { value: m[operation](a) };
    case "less":
    case "lessOrEqual":
    case "equal":
    case "notEqual":
      return truth(m[operation](a, b));
    case "and":
    case "or":
      return truth(m[operation](holds(0), holds(1)));
    case "not":
      return truth(m.not(holds(0)));
    case "select":
      return { value: Object.is(c, 0) ? m.keep(holds(0), b) : m.select(holds(0), b, c) };
    case "sign":
      // Multiplying by 10^600 takes even a subnormal beyond ±1, and adding 0 turns −0 into 0.
      return { value: m.add(m.atMost(1, m.atLeast(-1, m.multiply(m.multiply(a, 1e300), 1e300))), 0) };
    default: {
      const simple = operation === "power" && typeof b === "number" && simplePowers.get(b);
      if (simple) return { value: simple(m, a) };
      const routine = routines[operation];
      const inline = m.terms.length < inliningLimit && values.some(builder.varies);
      if (inline && operation === "logistic") return { value: sharedLogistic(builder, a) };
      return { value: inline ? routine.body(m, a, b, c) : m.call(routine, ...values) };
    }
  }
}
