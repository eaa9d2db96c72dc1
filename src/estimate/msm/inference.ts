import { type Rows, squareMatrix } from "../../stats/cholesky.js";
import { dot } from "../../stats/descriptive.js";
import { covarianceFrom } from "../covariance.js";
import { loss, meanRow } from "./loss.js";

/** What is known of the moments near an estimate. */
export interface Neighbourhood {
  /** For each parameter, the derivative of every moment. */
  readonly slopes: Rows;
  readonly weights: Rows;
  /** Of the observed moments. */
  readonly covariance: Rows;
  /** The variance of observed less simulated moments, over that of the observed ones alone. */
  readonly inflation: number;
}

export function times(matrix: Rows, vector: Float64Array): Float64Array {
  return Float64Array.from(matrix, (row) => dot(row, vector));
}

/**
 * Standard errors of the parameters in `axes`, by the sandwich of Duffie and Singleton (1993), which holds for any weights.
 * The others, and those that are `unidentified`, have none.
 */
export function standardErrors({ slopes, weights, covariance, inflation }: Neighbourhood, axes: readonly number[]) {
  const weighted = slopes.map((slope) => times(weights, slope));
  const information = squareMatrix(slopes.length, (a, b) => dot(slopes[a], weighted[b]));
  const { unidentified } = covarianceFrom(information, axes);
  // One parameter for each direction that the moments can take, so that the identified ones allow for the rest.
  const spanning: number[] = [];
  for (const axis of axes)
    if (covarianceFrom(information, [...spanning, axis]).unidentified.length === 0) spanning.push(axis);
  const inverse = covarianceFrom(information, spanning).covariance;
  const responses = slopes.map((_, a) =>
    weights[0].map((_, i) => spanning.reduce((total, b) => total + inverse[a][b] * weighted[b][i], 0)),
  );
  const errors = Float64Array.from(responses, (response, a) =>
    spanning.includes(a) && !unidentified.includes(a)
      ? Math.sqrt(inflation * dot(response, times(covariance, response)))
      : Number.NaN,
  );
  /** What is left of an error in the moments once the parameters have been fitted to it. */
  const residual = (error: Float64Array) => {
    const moves = spanning.map((a) => dot(responses[a], error));
    return error.map((value, i) => spanning.reduce((left, a, k) => left - moves[k] * slopes[a][i], value));
  };
  return { errors, unidentified, residual, spare: weights.length - spanning.length };
}

/**
 * The least J on each resample, were the model true: the resamples are recentred (Hall and Horowitz 1996), and each is
 * fitted by one linear step.
 */
export function lossesUnderModel(
  { weights, inflation }: Neighbourhood,
  resamples: Rows,
  residual: (error: Float64Array) => Float64Array,
): Float64Array {
  const centre = meanRow(resamples);
  const zero = new Float64Array(centre.length);
  return Float64Array.from(
    resamples,
    (row) => inflation * loss(residual(row.map((value, i) => value - centre[i])), zero, weights),
  );
}

export function shareOf<Item>(items: ArrayLike<Item>, holds: (item: Item) => boolean): number {
  return Array.from(items).filter(holds).length / items.length;
}

/** The share of runs with each moment inside its band, and with all inside. A run with no moments is outside. */
export function coverage(runs: Rows, lower: Float64Array, upper: Float64Array) {
  const isInside = (run: Float64Array, i: number) => run[i] >= lower[i] && run[i] <= upper[i];
  return {
    each: lower.map((_, i) => shareOf(runs, (run) => isInside(run, i))),
    joint: shareOf(runs, (run) => run.every((_, i) => isInside(run, i))),
  };
}
