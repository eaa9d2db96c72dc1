import { createRandom } from "../math/random.js";
import { centred, dot, quantiles } from "./descriptive.js";

/** One element for each dimension. */
export interface Indices {
  readonly estimate: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface SobolIndices {
  /** The share of the output's variance that each input explains alone. */
  readonly first: Indices;
  /** The share that it has any part in. */
  readonly total: Indices;
}

/**
 * First-order (Saltelli and others 2010) and total (Jansen 1999) indices of outputs in `saltelliDesign`'s row order,
 * with percentile intervals from resampling the base points. All are NaN if an output is missing or none varies.
 */
export function sobolIndices(
  outputs: Float64Array,
  points: number,
  dimensions: number,
  seed: string,
  { draws = 1000, level = 0.95 } = {},
): SobolIndices {
  const rows = dimensions + 2;
  if (outputs.length !== points * rows)
    throw new RangeError(`Expected ${points * rows} outputs, not ${outputs.length}.`);
  // The first-order estimator's error grows with the outputs' mean.
  const deviations = centred(outputs);
  const outputsOf = (row: number) => new Float64Array(points).map((_, i) => deviations[i * rows + row]);
  const [a, b] = [outputsOf(0), outputsOf(rows - 1)];
  const changes = Array.from({ length: dimensions }, (_, axis) => outputsOf(axis + 1).map((y, i) => y - a[i]));
  const terms = [
    ...changes.map((change) => change.map((step, i) => b[i] * step)),
    ...changes.map((change) => change.map((step) => (step * step) / 2)),
  ];
  const centres = a.map((y, i) => (y + b[i]) / 2);
  const squares = a.map((y, i) => (y * y + b[i] * b[i]) / 2);
  const indicesFor = (counts: Float64Array) => {
    const sum = dot(counts, centres);
    const spread = dot(counts, squares) - (sum * sum) / points;
    return Float64Array.from(terms, (term) => (spread > 0 ? dot(counts, term) / spread : Number.NaN));
  };

  const estimate = indicesFor(new Float64Array(points).fill(1));
  const random = createRandom(seed);
  const resampled = Array.from({ length: draws }, () => {
    const counts = new Float64Array(points);
    for (let i = 0; i < points; i++) counts[random.below(points)]++;
    return indicesFor(counts);
  }).filter((indices) => !indices.some(Number.isNaN));
  const intervals = terms.map((_, k) =>
    quantiles(
      Float64Array.from(resampled, (indices) => indices[k]),
      [(1 - level) / 2, (1 + level) / 2],
    ),
  );
  const [lower, upper] = [0, 1].map((end) => Float64Array.from(intervals, (interval) => interval[end]));
  const part = (from: number): Indices => ({
    estimate: estimate.slice(from, from + dimensions),
    lower: lower.slice(from, from + dimensions),
    upper: upper.slice(from, from + dimensions),
  });
  return { first: part(0), total: part(dimensions) };
}
