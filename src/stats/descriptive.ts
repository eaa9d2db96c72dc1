import { select, sum } from "../math/reductions.js";

// Throughout this folder a statistic that is not defined is NaN; the built-in functions turn that into a message.

export function mean(values: Float64Array): number {
  return sum(values) / values.length;
}

export function minimum(values: Float64Array): number {
  let least = values.length > 0 ? values[0] : Number.NaN;
  for (let i = 1; i < values.length; i++) least = Math.min(least, values[i]);
  return least;
}

export function maximum(values: Float64Array): number {
  let most = values.length > 0 ? values[0] : Number.NaN;
  for (let i = 1; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}

/** Asked of the values themselves, since a rounded mean leaves a constant series with tiny deviations. */
export function isConstant(values: Float64Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

/** Deviations from the mean. */
export function centred(values: Float64Array): Float64Array {
  const deviations = new Float64Array(values.length);
  if (isConstant(values)) return deviations;
  const centre = mean(values);
  for (let i = 0; i < values.length; i++) deviations[i] = values[i] - centre;
  return deviations;
}

/** The sum of `count` products, from `a[fromA] * b[fromB]` on. */
export function dot(a: Float64Array, b: Float64Array, count = a.length, fromA = 0, fromB = 0): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < count; i += 2) {
    even += a[fromA + i] * b[fromB + i];
    odd += a[fromA + i + 1] * b[fromB + i + 1];
  }
  return i < count ? even + odd + a[fromA + i] * b[fromB + i] : even + odd;
}

/** Divides by n − 1. */
export function variance(values: Float64Array): number {
  if (values.length < 2) return Number.NaN;
  if (isConstant(values)) return 0;
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) * (values[i] - centre);
  return squares / (values.length - 1);
}

export function standardDeviation(values: Float64Array): number {
  return Math.sqrt(variance(values));
}

/** Plain moment ratios: a normal has kurtosis 3. */
export function shape(values: Float64Array): { skewness: number; kurtosis: number } {
  if (isConstant(values)) return { skewness: Number.NaN, kurtosis: Number.NaN };
  const n = values.length;
  const centre = mean(values);
  // The scale cancels; without it, fourth powers of very large or small values would overflow or vanish.
  const scale = 1 / Math.max(maximum(values) - centre, centre - minimum(values));
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let i = 0; i < n; i++) {
    const deviation = (values[i] - centre) * scale;
    const square = deviation * deviation;
    second += square;
    third += square * deviation;
    fourth += square * square;
  }
  return { skewness: third / (second * Math.sqrt(second / n)), kurtosis: (n * fourth) / (second * second) };
}

export function skewness(values: Float64Array): number {
  return shape(values).skewness;
}

export function kurtosis(values: Float64Array): number {
  return shape(values).kurtosis;
}

function interpolatedRank(count: number, level: number, ranked: (rank: number) => number): number {
  if (count === 0) return Number.NaN;
  const position = level * (count - 1);
  const below = Math.floor(position);
  const low = ranked(below);
  return position === below ? low : low + (position - below) * (ranked(below + 1) - low);
}

/** Interpolates linearly: type 7 of Hyndman and Fan (1996). */
export function quantile(values: Float64Array, level: number): number {
  return interpolatedRank(values.length, level, (rank) => select(values, rank));
}

export function quantileOfSorted(ascending: Float64Array, level: number): number {
  return interpolatedRank(ascending.length, level, (rank) => ascending[rank]);
}

export function quantiles(values: Float64Array, levels: ArrayLike<number>): Float64Array {
  if (levels.length <= 4) return Float64Array.from(levels, (level) => quantile(values, level));
  const ascending = values.toSorted();
  return Float64Array.from(levels, (level) => quantileOfSorted(ascending, level));
}

export function median(values: Float64Array): number {
  return quantile(values, 0.5);
}

/** Divides by n − 1. */
export function covariance(x: Float64Array, y: Float64Array): number {
  return x.length < 2 ? Number.NaN : dot(centred(x), centred(y)) / (x.length - 1);
}

export function correlation(x: Float64Array, y: Float64Array): number {
  const [a, b] = [centred(x), centred(y)];
  return Math.max(-1, Math.min(1, dot(a, b) / (Math.sqrt(dot(a, a)) * Math.sqrt(dot(b, b)))));
}

/** The least-squares line of `y` on `x`. */
export function fitLine(x: Float64Array, y: Float64Array): { intercept: number; slope: number } {
  const slope = covariance(x, y) / variance(x);
  return { intercept: mean(y) - slope * mean(x), slope };
}

/** The values that are not missing. */
export const present = (values: Float64Array) => values.filter((value) => !Number.isNaN(value));
