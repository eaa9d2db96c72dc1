import { correlogram } from "./autocorrelation.js";
import { shape } from "./descriptive.js";
import { chiSquareSurvival } from "./distributions.js";

/** Ljung and Box (1978): are the first `lags` autocorrelations all zero? Each fitted parameter costs a degree. */
export function ljungBox(values: Float64Array, lags: number, fitted = 0) {
  const n = values.length;
  const statistic = n * (n + 2) * correlogram(values, lags).reduce((sum, r, i) => sum + (r * r) / (n - i - 1), 0);
  return { statistic, degrees: lags - fitted, p: chiSquareSurvival(statistic, lags - fitted) };
}

/** Jarque and Bera (1980): are the skewness and kurtosis a normal's? */
export function jarqueBera(values: Float64Array) {
  const { skewness, kurtosis } = shape(values);
  const statistic = (values.length / 6) * (skewness * skewness + ((kurtosis - 3) * (kurtosis - 3)) / 4);
  return { statistic, p: chiSquareSurvival(statistic, 2), skewness, kurtosis };
}
