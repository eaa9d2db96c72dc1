import type { Arithmetic, Value } from "./arithmetic.js";
import { logFarTail, logTail, logTwo, twoThirds } from "./coefficients.js";
import { expOfPair } from "./exponential.js";
import { exactProduct, exactSum, type Pair, pairProduct, polynomial } from "./extended.js";

const smallestNormal = 2.2250738585072014e-308;
const twoTo54 = 18014398509481984;

/** x = 2^k (1 + f), with 1 + f between √½ and √2. */
function reduce(m: Arithmetic, x: Value) {
  const subnormal = m.less(x, smallestNormal);
  const normal = m.multiply(x, m.atLeast(1, m.keep(subnormal, twoTo54)));
  const significand = m.significand(normal);
  const large = m.less(Math.SQRT2, significand);
  const bias = m.add(m.keep(subnormal, 54), m.subtract(1023, m.keep(large, 1)));
  const halved = m.subtract(significand, m.keep(large, m.multiply(significand, 0.5)));
  return { k: m.subtract(m.exponent(normal), bias), f: m.subtract(halved, 1) };
}

/** Gives the logarithms of 0, ∞, NaN and negative numbers, by adding them to `ordinary`, which is finite. */
function atEdges(m: Arithmetic, x: Value, ordinary: Value): Value {
  const low = m.add(m.keep(m.equal(x, 0), -Infinity), m.keep(m.less(x, 0), Number.NaN));
  return m.add(ordinary, m.add(low, m.subtract(x, m.atMost(Number.MAX_VALUE, x))));
}

/** log(1 + f) = 2 atanh(s) with s = f / (2 + f), and 2s = f − sf. */
function correctedLog(m: Arithmetic, x: Value, correction?: Value): Value {
  const { k, f } = reduce(m, x);
  const s = m.divide(f, m.add(f, 2));
  const square = m.multiply(s, s);
  const shortfall = m.multiply(s, m.subtract(f, m.multiply(square, polynomial(m, square, logTail))));
  const low = m.multiply(k, logTwo[1]);
  const small = m.subtract(correction === undefined ? low : m.add(low, correction), shortfall);
  return atEdges(m, x, m.add(m.add(m.multiply(k, logTwo[0]), f), small));
}

export function log(m: Arithmetic, x: Value): Value {
  return correctedLog(m, x);
}

export function binaryExponent(m: Arithmetic, x: Value): Value {
  const exponent = m.subtract(m.exponent(x), 1023);
  return m.add(exponent, m.keep(m.less(1022, m.abs(exponent)), Number.NaN));
}

export function log1p(m: Arithmetic, x: Value): Value {
  const sum = m.add(x, 1);
  const share = m.divide(m.subtract(x, m.subtract(sum, 1)), sum);
  const lost = m.keep(m.equal(share, share), share);
  return m.select(m.equal(sum, 1), x, correctedLog(m, sum, lost));
}

/** To about 64 bits, since a power multiplies the error by up to 745. */
function logAsPair(m: Arithmetic, x: Value): Pair {
  const { k, f } = reduce(m, x);
  const [divisor, divisorLow] = exactSum(m, 2, f);
  const s = m.divide(f, divisor);
  const [back, backLow] = exactProduct(m, s, divisor);
  const sLow = m.divide(m.subtract(m.subtract(m.subtract(f, back), backLow), m.multiply(s, divisorLow)), divisor);
  const square = pairProduct(m, [s, sLow], [s, sLow]);
  const [factor, factorLow] = exactSum(m, twoThirds[0], m.multiply(square[0], polynomial(m, square[0], logFarTail)));
  const cubic = pairProduct(m, pairProduct(m, square, [s, sLow]), [factor, m.add(factorLow, twoThirds[1])]);
  const [linear, linearLow] = exactSum(m, m.multiply(k, logTwo[0]), m.add(s, s));
  const [sum, sumLow] = exactSum(m, linear, cubic[0]);
  const small = m.add(m.add(m.add(sLow, sLow), cubic[1]), m.add(linearLow, sumLow));
  return exactSum(m, sum, m.add(small, m.multiply(k, logTwo[1])));
}

/** Powers with a cheap form. `pow` uses it too, so it makes no difference whether an exponent is known in advance. */
export const simplePowers = new Map<number, (m: Arithmetic, x: Value) => Value>([
  [0, () => 1],
  [1, (_, x) => x],
  [2, (m, x) => m.multiply(x, x)],
  [3, (m, x) => m.multiply(m.multiply(x, x), x)],
  [4, (m, x) => m.multiply(m.multiply(x, x), m.multiply(x, x))],
  [-1, (m, x) => m.divide(1, x)],
  [0.5, (m, x) => m.select(m.equal(x, -Infinity), Infinity, m.add(m.sqrt(x), 0))],
]);

/** Special cases follow IEEE 754's `pow`. */
export function pow(m: Arithmetic, x: Value, y: Value): Value {
  const base = m.abs(x);
  const [logHigh, logLow] = logAsPair(m, base);
  // Any larger exponent overflows or underflows just the same, and would overflow in the exact product.
  const bounded = m.atMost(1e30, m.atLeast(-1e30, y));
  const [high, low] = exactProduct(m, atEdges(m, base, logHigh), bounded);
  const magnitude = expOfPair(m, [high, m.add(low, m.multiply(logLow, bounded))]);
  const half = m.multiply(y, 0.5);
  const whole = m.equal(m.floor(y), y);
  const odd = m.and(whole, m.notEqual(m.floor(half), half));
  const negative = m.or(m.less(x, 0), m.less(m.divide(1, x), 0));
  const undefinedRoot = m.and(m.not(whole), m.and(m.less(x, 0), m.less(-Infinity, x)));
  let result = m.select(undefinedRoot, Number.NaN, m.select(m.and(negative, odd), m.negate(magnitude), magnitude));
  for (const [exponent, form] of simplePowers) result = m.select(m.equal(y, exponent), form(m, x), result);
  return m.select(m.equal(x, 1), 1, result);
}
