import { type Rows, solveTransposed, squareMatrix } from "./cholesky.js";
import { centred, dot } from "./descriptive.js";
import { studentTwoSided } from "./distributions.js";

/** Takes from `rest` its parts along the orthonormal `basis`, and gives their sizes. */
function project(rest: Float64Array, basis: Rows): Float64Array {
  const sizes = new Float64Array(basis.length);
  // The second pass removes what rounding left of the first (Giraud, Langou and Rozložník 2005).
  for (let pass = 0; pass < 2; pass++)
    for (const [j, unit] of basis.entries()) {
      const size = dot(unit, rest);
      sizes[j] += size;
      for (let t = 0; t < rest.length; t++) rest[t] -= size * unit[t];
    }
  return sizes;
}

/**
 * Gram-Schmidt: an orthonormal basis, and the Cholesky factor of the columns' cross-products without forming them.
 * It stops at the first column that the earlier ones explain, and gives that column's weights on them.
 */
export function orthogonalize(columns: Rows): { basis: Rows; factor: Rows; dependence?: Float64Array } {
  const basis: Float64Array[] = [];
  const factor: Float64Array[] = [];
  for (const column of columns) {
    const rest = column.slice();
    const sizes = project(rest, basis);
    const length = Math.sqrt(dot(rest, rest));
    if (!(length > 1e-11 * Math.sqrt(dot(column, column))))
      return { basis, factor, dependence: solveTransposed(factor, sizes) };
    basis.push(rest.map((x) => x / length));
    factor.push(Float64Array.of(...sizes, length));
  }
  return { basis, factor };
}

/** The intercept, if any, comes first. */
export interface Regression {
  readonly coefficients: Float64Array;
  readonly standardErrors: Float64Array;
  /** NaN where the fit is exact. */
  readonly tStatistics: Float64Array;
  readonly pValues: Float64Array;
  readonly residuals: Float64Array;
  /** About the mean with an intercept, and about zero without. */
  readonly rSquared: number;
  readonly adjustedRSquared: number;
}

/** A term that is a combination of earlier `partners`; with none, it is all zeros. */
export interface Collinearity {
  readonly term: number;
  readonly partners: readonly number[];
}

/** The variance of a sum of scores, with Bartlett weights (Newey and West 1987). */
function longRunVariance(scores: Float64Array, lags: number): number {
  let total = dot(scores, scores);
  for (let lag = 1; lag <= lags && lag < scores.length; lag++)
    total += 2 * (1 - lag / (lags + 1)) * dot(scores, scores, scores.length - lag, lag);
  return total;
}

/** Ordinary least squares. It needs more observations than terms. */
export function leastSquares(
  y: Float64Array,
  regressors: Rows,
  { intercept, neweyWest }: { intercept: boolean; neweyWest?: number },
): Regression | Collinearity {
  const columns = intercept ? [y.map(() => 1), ...regressors] : regressors;
  const { basis, factor, dependence } = orthogonalize(columns);
  if (dependence) {
    const length = (j: number) => Math.sqrt(dot(columns[j], columns[j]));
    const term = basis.length;
    const partners = [...dependence.keys()].filter((j) => Math.abs(dependence[j]) * length(j) > 1e-8 * length(term));
    return { term, partners };
  }
  const residuals = y.slice();
  const coefficients = solveTransposed(factor, project(residuals, basis));
  if (dot(residuals, residuals) < 1e-29 * dot(y, y)) residuals.fill(0);
  const degrees = y.length - columns.length;
  const unexplained = dot(residuals, residuals);
  const identity = squareMatrix(columns.length, (i, j) => Number(i === j));
  const inverseColumns = identity.map((unit) => solveTransposed(factor, unit));
  const standardErrors = coefficients.map((_, j) => {
    const weights = Float64Array.from(inverseColumns, (column) => column[j]);
    if (neweyWest === undefined) return Math.sqrt((dot(weights, weights) * unexplained) / degrees);
    const scores = new Float64Array(y.length);
    for (const [k, unit] of basis.entries())
      for (let t = 0; t < y.length; t++) scores[t] += weights[k] * unit[t] * residuals[t];
    return Math.sqrt(longRunVariance(scores, neweyWest));
  });
  const tStatistics = coefficients.map((value, j) => (standardErrors[j] > 0 ? value / standardErrors[j] : Number.NaN));
  const deviations = intercept ? centred(y) : y;
  const share = regressors.length === 0 ? 1 : unexplained / dot(deviations, deviations);
  return {
    coefficients,
    standardErrors,
    tStatistics,
    pValues: tStatistics.map((t) => studentTwoSided(t, degrees)),
    residuals,
    rSquared: 1 - share,
    adjustedRSquared: 1 - (share * (y.length - Number(intercept))) / degrees,
  };
}
