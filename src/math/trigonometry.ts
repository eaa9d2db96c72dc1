import { type Arithmetic, roundingShift, type Value } from "./arithmetic.js";
import { atanAbove, atanBelow, cosTail, halfPi, sinTail } from "./coefficients.js";
import { exactProduct, polynomial } from "./extended.js";

/** Beyond this, `sin` and `cos` give NaN. Neighbouring doubles there are already 0.0001 radians apart. */
const largestAngle = 1e12;

function oddSeries(m: Arithmetic, r: Value, tail: readonly number[]): Value {
  const square = m.multiply(r, r);
  return m.add(r, m.multiply(m.multiply(r, square), polynomial(m, square, tail)));
}

export function atan(m: Arithmetic, x: Value): Value {
  const a = m.abs(x);
  const beyondFirst = m.less(Math.SQRT2 - 1, a);
  // A NaN passes neither test, and comes out of 0 / 0.
  const withinSecond = m.lessOrEqual(a, Math.SQRT2 + 1);
  const [beyond, within] = [m.keep(beyondFirst, 1), m.keep(withinSecond, 1)];
  const numerator = m.subtract(m.keep(withinSecond, a), beyond);
  const denominator = m.add(m.keep(beyondFirst, a), within);
  const eighthTurns = m.add(m.subtract(beyond, within), 1);
  const r = m.divide(numerator, denominator);
  const square = m.multiply(r, r);
  const above = m.multiply(m.multiply(r, square), polynomial(m, square, atanAbove));
  const rest = m.add(r, m.divide(above, polynomial(m, square, atanBelow)));
  return m.withSignOf(x, m.add(m.multiply(eighthTurns, halfPi[0] / 2), rest));
}

/** sin(x + quarterTurns · π/2). */
function turnedSine(m: Arithmetic, x: Value, quarterTurns: number): Value {
  const k = m.subtract(m.add(m.multiply(x, 2 / Math.PI), roundingShift), roundingShift);
  const [first, firstLow] = exactProduct(m, k, halfPi[0]);
  const [second, secondLow] = exactProduct(m, k, halfPi[1]);
  const coarse = m.subtract(m.subtract(m.subtract(x, first), firstLow), second);
  const r = m.subtract(coarse, m.add(secondLow, m.multiply(k, halfPi[2])));
  const square = m.multiply(r, r);
  const cosine = m.add(m.multiply(square, polynomial(m, square, cosTail)), 1);
  const turns = m.multiply(m.add(k, quarterTurns), 0.25);
  const phase = m.subtract(turns, m.floor(turns));
  const value = m.select(m.equal(m.abs(m.subtract(phase, 0.5)), 0.25), cosine, oddSeries(m, r, sinTail));
  const signed = m.select(m.less(phase, 0.5), value, m.negate(value));
  return m.select(m.lessOrEqual(m.abs(x), largestAngle), signed, Number.NaN);
}

export function sin(m: Arithmetic, x: Value): Value {
  return m.select(m.equal(x, 0), x, turnedSine(m, x, 0));
}

export function cos(m: Arithmetic, x: Value): Value {
  return turnedSine(m, x, 1);
}
