import { cholesky, type Rows, solveFactored, squareMatrix } from "../../stats/cholesky.js";
import { dot, mean } from "../../stats/descriptive.js";

/** (moments − target)′ weights (moments − target), or Infinity if a moment is not finite. */
export function loss(moments: Float64Array, target: Float64Array, weights: Rows): number {
  let total = 0;
  for (let i = 0; i < target.length; i++) {
    let row = 0;
    for (let j = 0; j < target.length; j++) row += weights[i][j] * (moments[j] - target[j]);
    total += row * (moments[i] - target[i]);
  }
  return Number.isFinite(total) ? Math.max(total, 0) : Infinity;
}

export function columnOf(rows: Rows, column: number): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = rows[i][column];
  return values;
}

export function meanRow(rows: Rows): Float64Array {
  return rows[0].map((_, i) => mean(columnOf(rows, i)));
}

/** Dividing by the number of rows. A column that varies by rounding alone has variance 0. */
export function covarianceOfRows(rows: Rows): Rows {
  const centre = meanRow(rows);
  const columns = Array.from(centre, (level, i) => {
    const deviations = columnOf(rows, i).map((value) => value - level);
    return deviations.every((deviation) => Math.abs(deviation) <= 1e-11 * Math.abs(level))
      ? deviations.fill(0)
      : deviations;
  });
  return squareMatrix(centre.length, (i, j) => dot(columns[i], columns[j]) / rows.length);
}

/** The first moment that is a combination of earlier ones, which are `of`; there are none if it never varies. */
export interface Dependence {
  readonly moment: number;
  readonly of: readonly number[];
}

export function invertCovariance(covariance: Rows): Rows | Dependence {
  const factor = cholesky(covariance, 1e-10);
  const moment = factor.length;
  if (moment === covariance.length)
    return squareMatrix(moment, (i, j) => Number(i === j)).map((unit) => solveFactored(factor, unit));
  const shares = solveFactored(factor, covariance[moment].slice(0, moment));
  const matters = (i: number) => shares[i] * shares[i] * covariance[i][i] > 1e-6 * covariance[moment][moment];
  return { moment, of: [...shares.keys()].filter(matters) };
}
