// Moves negations outwards until a sum or a constant takes them in. No rewrite changes a bit, not even a zero's sign.
import type { Arithmetic, Value } from "../../math/arithmetic.js";
import type { Builder } from "./builder.js";

/** What `value` is the negation of, if it was computed as one. */
export function negativeOf(value: Value): Value | undefined {
  return typeof value !== "number" && value.primitive === "negate" ? value.args[0] : undefined;
}

export function signedSum(m: Arithmetic, operation: "add" | "subtract", a: Value, b: Value): Value {
  const [left, right] = [negativeOf(a), negativeOf(b)];
  if (right !== undefined) return operation === "add" ? m.subtract(a, right) : m.add(a, right);
  return left !== undefined && operation === "add" ? m.subtract(b, left) : m[operation](a, b);
}

export function signedProduct({ m, varies }: Builder, operation: "multiply" | "divide", a: Value, b: Value): Value {
  if (b === -1 || (a === -1 && operation === "multiply")) {
    const other = b === -1 ? a : b;
    return negativeOf(other) ?? m.negate(other);
  }
  // Negating what stays fixed costs the step nothing.
  const [left, right] = [a, b].map((value) => (varies(value) ? negativeOf(value) : undefined));
  if (left === undefined && right === undefined) return m[operation](a, b);
  if (left !== undefined && right !== undefined) return m[operation](left, right);
  const [x, y] = [left ?? a, right ?? b];
  const negated = (value: Value) => (typeof value === "number" ? -value : m.negate(value));
  if (!varies(x)) return m[operation](negated(x), y);
  return varies(y) ? m.negate(m[operation](x, y)) : m[operation](x, negated(y));
}
