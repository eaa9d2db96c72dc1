import { erfc, exp, log } from "../math/index.js";
import { incompleteBeta, upperGamma } from "./special.js";

export { logGamma } from "./special.js";

export function normalDensity(z: number): number {
  return exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
}

export function normalCdf(z: number): number {
  return 0.5 * erfc(-z / Math.SQRT2);
}

export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  if (probability === 0.5) return 0;
  if (!(probability > 0)) return probability === 0 ? -Infinity : Number.NaN;
  return normalQuantileFrom(-Math.sqrt(-2 * log(2 * probability)), probability);
}

/** For the lower half. Newton's method on the logarithm of the distribution function, which is concave, so it cannot go astray. */
export function normalQuantileFrom(guess: number, probability: number): number {
  let z = guess;
  for (let i = 0; i < 30; i++) {
    const below = normalCdf(z);
    const step = log(below / probability) * (below / normalDensity(z));
    if (!Number.isFinite(step)) break;
    z -= step;
    if (Math.abs(step) < 1e-9 * Math.abs(z)) break;
  }
  return z;
}

/** The chance of a chi-square above `x`: a test's p-value. */
export function chiSquareSurvival(x: number, degrees: number): number {
  return upperGamma(degrees / 2, x / 2);
}

/** Where a survival function on the positive numbers falls to `tail`. */
function invertSurvival(survival: (x: number) => number, tail: number): number {
  if (!(tail >= 0 && tail <= 1) || Number.isNaN(survival(1))) return Number.NaN;
  if (tail === 0 || tail === 1) return tail === 0 ? Infinity : 0;
  let [low, high] = [0, 1];
  while (survival(high) > tail) [low, high] = [high, 2 * high];
  for (let middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (survival(middle) > tail) low = middle;
    else high = middle;
  }
  return high;
}

export function chiSquareQuantile(probability: number, degrees: number): number {
  return invertSurvival((x) => chiSquareSurvival(x, degrees), 1 - probability);
}

/** The chance that Student's t lies further from zero than `t`: a two-sided p-value. */
export function studentTwoSided(t: number, degrees: number): number {
  return incompleteBeta(degrees / 2, 0.5, degrees / (t * t));
}

export function studentQuantile(probability: number, degrees: number): number {
  const size = invertSurvival((t) => studentTwoSided(t, degrees), 2 * Math.min(probability, 1 - probability));
  return probability < 0.5 ? -size : size;
}
