import { log } from "../math/index.js";
import { cholesky, type Rows, solveLower, squareMatrix } from "./cholesky.js";
import { dot, mean } from "./descriptive.js";
import { dickeyFullerCriticalValues, dickeyFullerP, type Trend } from "./mackinnon.js";
import { orthogonalize } from "./regression.js";

export interface UnitRootTest {
  readonly statistic: number;
  readonly p: number;
  readonly lags: number;
  readonly observations: number;
  /** At 1, 5 and 10%. */
  readonly criticalValues: readonly number[];
}

const deterministicTerms: Readonly<Record<Trend, number>> = { none: 0, constant: 1, trend: 2 };

/** The shortest series that leaves the regression a degree of freedom. */
export function shortestForDickeyFuller(lags: number, trend: Trend): number {
  return 2 * lags + deterministicTerms[trend] + 3;
}

/** Schwert's (1989) rule, held to what the sample allows. */
export function defaultMaximumLags(length: number, trend: Trend): number {
  const terms = deterministicTerms[trend];
  const allowed = Math.min(Math.floor(length / 2) - terms - 1, Math.floor((length - terms - 3) / 2));
  return Math.max(0, Math.min(Math.ceil(12 * Math.sqrt(Math.sqrt(length / 100))), allowed));
}

/** The deterministic terms and the lagged level, made orthogonal so that their cross-products lose no digits. */
function leadingColumns(level: Float64Array, terms: number): Float64Array[] {
  const count = level.length;
  if (terms === 0) return [level];
  const centre = mean(level);
  const rest = new Float64Array(count);
  for (let t = 0; t < count; t++) rest[t] = level[t] - centre;
  const ones = new Float64Array(count).fill(1);
  if (terms === 1) return [ones, rest];
  const time = new Float64Array(count);
  for (let t = 0; t < count; t++) time[t] = t - (count - 1) / 2;
  const slope = dot(time, rest) / dot(time, time);
  for (let t = 0; t < count; t++) rest[t] -= slope * time[t];
  return [ones, time, rest];
}

/** The triangular factor of: deterministic terms, lagged level, changes at lags 1 to `lags`, and the change itself. */
function regressionFactor(values: Float64Array, changes: Float64Array, lags: number, terms: number): Rows {
  const count = changes.length - lags;
  const leading = leadingColumns(values.subarray(lags, lags + count), terms);
  const lagged = (lag: number) => changes.subarray(lags - lag, lags - lag + count);
  // Moving both lags back a step changes one product at each end of the sum, so only the first row costs a pass.
  const products = squareMatrix(lags + 1, (i, j) => (i === 0 ? dot(lagged(0), lagged(j)) : 0));
  for (let i = 1; i <= lags; i++)
    for (let j = i; j <= lags; j++) {
      const [a, b] = [lags - i, lags - j];
      products[i][j] = products[i - 1][j - 1] + changes[a] * changes[b] - changes[a + count] * changes[b + count];
    }
  const order = Array.from({ length: lags + 1 }, (_, i) => (i + 1) % (lags + 1));
  const columns = [...leading, ...order.map(lagged)];
  const crossProducts = squareMatrix(columns.length, (i, j) => {
    if (j > i) return 0;
    if (j < leading.length) return dot(columns[i], columns[j]);
    const [a, b] = [order[i - leading.length], order[j - leading.length]];
    return products[Math.min(a, b)][Math.max(a, b)];
  });
  const factor = cholesky(crossProducts, 1e-4);
  const squares = products.map((row, i) => row[i]);
  // Cross-products square the condition number, so a very smooth or explosive series takes the slow, stable way.
  const stable = factor.length === columns.length && Math.min(...squares) > 1e-4 * Math.max(...squares);
  return stable ? factor : orthogonalize(columns).factor;
}

/** All lag lengths share one sample, so one factor holds every nested regression's residual sum. */
function lagsByAkaike(factor: Rows, most: number, count: number, terms: number): number {
  const response = factor[terms + most + 1];
  let [best, least, unexplained] = [most, Infinity, 0];
  for (let lags = most; lags >= 0; lags--) {
    unexplained += response[terms + lags + 1] * response[terms + lags + 1];
    const criterion = count * log(unexplained) + 2 * lags;
    if (criterion <= least) [best, least] = [lags, criterion];
  }
  return best;
}

/**
 * The augmented Dickey-Fuller test (Said and Dickey 1984). Without `lags`, Akaike's criterion picks up to `maxLags`.
 * Undefined if the series is too short, or so regular that the regression is singular or exact.
 */
export function dickeyFuller(
  values: Float64Array,
  { trend, lags: fixed, maxLags }: { trend: Trend; lags?: number; maxLags?: number },
): UnitRootTest | undefined {
  const terms = deterministicTerms[trend];
  let lags = fixed ?? maxLags ?? defaultMaximumLags(values.length, trend);
  if (values.length < shortestForDickeyFuller(lags, trend)) return undefined;
  const changes = new Float64Array(values.length - 1);
  const drift = terms > 0 ? (values[changes.length] - values[0]) / changes.length : 0;
  let [largestChange, largestValue] = [0, 0];
  for (let t = 0; t < changes.length; t++) {
    changes[t] = values[t + 1] - values[t] - drift;
    largestChange = Math.max(largestChange, Math.abs(changes[t]));
    largestValue = Math.max(largestValue, Math.abs(values[t]));
  }
  // Of a straight line, nothing is left but rounding errors.
  if (!(largestChange > 1e-13 * largestValue)) return undefined;

  let factor = regressionFactor(values, changes, lags, terms);
  if (fixed === undefined && factor.length === terms + lags + 2) {
    lags = lagsByAkaike(factor, lags, changes.length - lags, terms);
    factor = regressionFactor(values, changes, lags, terms);
  }
  const size = terms + lags + 1;
  if (factor.length <= size) return undefined;
  const observations = changes.length - lags;
  const unit = new Float64Array(size).map((_, i) => Number(i === terms));
  const weights = solveLower(factor, unit);
  const residualSd = factor[size][size] / Math.sqrt(observations - size);
  const statistic = dot(weights, factor[size]) / (residualSd * Math.sqrt(dot(weights, weights)));
  const criticalValues = dickeyFullerCriticalValues(observations, trend);
  return { statistic, p: dickeyFullerP(statistic, trend), lags, observations, criticalValues };
}
