import type { Arithmetic, Value } from "./arithmetic.js";

/** A number as the unevaluated sum of a high and a low part (Dekker 1971). */
export type Pair = readonly [high: Value, low: Value];

/** Exact when |a| ≥ |b| or a = 0. */
export function exactSum(m: Arithmetic, a: Value, b: Value): Pair {
  const high = m.add(a, b);
  return [high, m.subtract(b, m.subtract(high, a))];
}

function split(m: Arithmetic, a: Value): Pair {
  const spread = m.multiply(a, 134217729);
  const high = m.subtract(spread, m.subtract(spread, a));
  return [high, m.subtract(a, high)];
}

export function exactProduct(m: Arithmetic, a: Value, b: Value): Pair {
  const [aHigh, aLow] = split(m, a);
  const [bHigh, bLow] = a === b ? [aHigh, aLow] : split(m, b);
  const high = m.multiply(a, b);
  const leading = m.subtract(m.multiply(aHigh, bHigh), high);
  const crossed = m.add(m.add(leading, m.multiply(aHigh, bLow)), m.multiply(aLow, bHigh));
  return [high, m.add(crossed, m.multiply(aLow, bLow))];
}

export function pairProduct(m: Arithmetic, a: Pair, b: Pair): Pair {
  const [high, low] = exactProduct(m, a[0], b[0]);
  return [high, m.add(low, m.add(m.multiply(a[0], b[1]), m.multiply(a[1], b[0])))];
}

function horner(m: Arithmetic, x: Value, coefficients: readonly Value[]): Value {
  return coefficients.reduceRight((sum, coefficient) => m.add(sum === 1 ? x : m.multiply(sum, x), coefficient));
}

/** Coefficients ascend. A long polynomial runs as two chains, of even and of odd powers, to halve the wait. */
export function polynomial(m: Arithmetic, x: Value, coefficients: readonly number[]): Value {
  if (coefficients.length < 6) return horner(m, x, coefficients);
  const square = m.multiply(x, x);
  const [constant, ...rest] = coefficients;
  const chain = (parity: number) =>
    horner(
      m,
      square,
      rest.filter((_, i) => i % 2 === parity),
    );
  return m.add(m.add(m.multiply(chain(0), x), m.multiply(chain(1), square)), constant);
}
