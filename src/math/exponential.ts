import { type Arithmetic, scaleShift, type Value } from "./arithmetic.js";
import { erfcScaled, erfNearZero, expEven, expOdd, expTail, logTwo } from "./coefficients.js";
import { exactProduct, exactSum, type Pair, polynomial } from "./extended.js";

/** x = k log 2 + high − low (Cody and Waite 1980), with `shifted` = k + `shift`. */
function reduce(m: Arithmetic, x: Value, shift = scaleShift) {
  const shifted = m.add(m.multiply(x, Math.LOG2E), shift);
  const k = m.subtract(shifted, shift);
  return { k, shifted, high: m.subtract(x, m.multiply(k, logTwo[0])), low: m.multiply(k, logTwo[1]) };
}

/** Beyond these limits the exponential is 0 or infinite. */
function clamp(m: Arithmetic, x: Value): Value {
  return m.atMost(710, m.atLeast(-746, x));
}

/** e^r − 1 − r. */
function tail(m: Arithmetic, r: Value): Value {
  return m.multiply(m.multiply(r, r), polynomial(m, r, expTail));
}

/** e^r = (even + odd) / (even − odd). */
function rational(m: Arithmetic, r: Value) {
  const square = m.multiply(r, r);
  return { odd: m.multiply(r, polynomial(m, square, expOdd)), even: polynomial(m, square, expEven) };
}

/** One division replaces half of a polynomial's instructions: e^r / 2 = ½ + odd / (even − odd). */
export function exp(m: Arithmetic, x: Value): Value {
  const { shifted, high, low } = reduce(m, clamp(m, x), scaleShift + 1);
  const { odd, even } = rational(m, m.subtract(high, low));
  return m.scale(m.add(m.divide(odd, m.subtract(even, odd)), 0.5), shifted);
}

/**
 * The logistic function of x and of −x, from two weights whose ratio is e^x. Each takes half of the power of two, so
 * neither overflows. Negating x exchanges the results, to the bit.
 */
export function logistics(m: Arithmetic, x: Value): [Value, Value] {
  const { k, shifted, high, low } = reduce(m, m.atMost(746, m.atLeast(-746, x)));
  const { odd, even } = rational(m, m.subtract(high, low));
  const own = m.multiply(m.add(even, odd), m.halfPower(shifted));
  const other = m.multiply(m.subtract(even, odd), m.halfPower(m.subtract(scaleShift, k)));
  const total = m.add(own, other);
  return [m.divide(own, total), m.divide(other, total)];
}

export function logistic(m: Arithmetic, x: Value): Value {
  return logistics(m, x)[0];
}

/** Accurate enough before its last rounding that a result which is a double comes out exactly. */
export function expOfPair(m: Arithmetic, [x, xLow]: Pair): Value {
  const clamped = clamp(m, x);
  const { shifted, high, low } = reduce(m, clamped);
  const [r, rLow] = exactSum(m, high, m.subtract(m.keep(m.equal(x, clamped), xLow), low));
  const [sum, sumLow] = exactSum(m, 1, r);
  return m.scale(m.add(sum, m.add(m.add(sumLow, m.multiply(rLow, sum)), tail(m, r))), shifted);
}

/** For x in [−40, 709]. */
function moderateExpm1(m: Arithmetic, x: Value): Value {
  const { shifted, high, low } = reduce(m, x);
  const power = m.scale(1, shifted);
  const rest = m.subtract(tail(m, m.subtract(high, low)), low);
  return m.add(m.add(m.subtract(power, 1), m.multiply(power, high)), m.multiply(power, rest));
}

export function expm1(m: Arithmetic, x: Value): Value {
  const moderate = moderateExpm1(m, m.atMost(40, m.atLeast(-40, x)));
  return m.select(m.less(40, x), exp(m, x), m.select(m.equal(x, 0), x, moderate));
}

export function tanh(m: Arithmetic, x: Value): Value {
  const grown = moderateExpm1(m, m.multiply(m.atMost(20, m.abs(x)), 2));
  return m.withSignOf(x, m.divide(grown, m.add(grown, 2)));
}

/** The change of variable is that of Shepherd and Laframboise (1981). */
export function erfc(m: Arithmetic, x: Value): Value {
  const a = m.atMost(28, m.abs(x));
  const [square, squareLow] = exactProduct(m, a, a);
  const gaussian = expOfPair(m, [m.negate(square), m.negate(squareLow)]);
  const excess = polynomial(m, m.divide(m.subtract(a, 4), m.add(a, 4)), erfcScaled);
  const far = m.divide(m.add(gaussian, m.multiply(gaussian, excess)), m.add(m.add(a, a), 1));
  const near = m.subtract(m.subtract(1, x), m.multiply(x, polynomial(m, square, erfNearZero)));
  return m.select(m.less(a, 0.5), near, m.select(m.less(x, 0), m.subtract(2, far), far));
}
