import { exp, log } from "../math/index.js";
import { autocorrelation } from "../math/reductions.js";
import { centred, dot, isConstant } from "./descriptive.js";

/** With the whole-sample mean and sum of squares, and the same bits as a kernel's. */
export function autocorrelations(values: Float64Array, lags: ArrayLike<number>): Float64Array {
  const constant = isConstant(values);
  return Float64Array.from(lags, (lag) =>
    constant || lag >= values.length ? Number.NaN : autocorrelation(values, lag),
  );
}

/** The correlation of `x[t + lag]` with `y[t]`, with whole-sample means and sums of squares. */
export function crossCorrelations(x: Float64Array, y: Float64Array, lags: ArrayLike<number>): Float64Array {
  const a = centred(x);
  const b = y === x ? a : centred(y);
  const scale = Math.sqrt(dot(a, a)) * Math.sqrt(dot(b, b));
  return Float64Array.from(lags, (lag) => {
    const pairs = a.length - Math.abs(lag);
    return pairs > 0 ? dot(a, b, pairs, Math.max(lag, 0), Math.max(-lag, 0)) / scale : Number.NaN;
  });
}

/** The whole numbers from `first` to `last`. */
export function lagRange(first: number, last: number): Float64Array {
  return Float64Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/** Autocorrelations at lags 1 to `lags`, centring the series only once. */
export function correlogram(values: Float64Array, lags: number): Float64Array {
  return crossCorrelations(values, values, lagRange(1, lags));
}

export interface PowerDecay {
  readonly exponent: number;
  readonly scale: number;
}

/**
 * Least squares for `scale / lag^exponent`, given the correlations at lags 1, 2, …. The fit is in levels, because a
 * fit in logarithms must drop the correlations that noise has made negative, which biases it.
 */
export function powerDecay(correlations: Float64Array): PowerDecay {
  const logLags = lagRange(1, correlations.length).map(log);
  const fitAt = (exponent: number) => {
    const curve = logLags.map((logLag) => exp(-exponent * logLag));
    const overlap = dot(curve, correlations);
    const scale = overlap / dot(curve, curve);
    let gradient = 0;
    for (let i = 0; i < curve.length; i++) gradient += (correlations[i] - scale * curve[i]) * curve[i] * logLags[i];
    return { exponent, scale, gradient, explained: overlap * Math.abs(scale) };
  };
  const step = 0.25;
  const coarse = Array.from(lagRange(-8, 32), (i) => fitAt(i * step));
  const best = coarse.reduce((a, b) => (b.explained > a.explained ? b : a));
  let [low, high] = [best.exponent - step, best.exponent + step];
  if (!(best.scale > 0 && fitAt(low).gradient < 0 && fitAt(high).gradient > 0))
    return { exponent: Number.NaN, scale: Number.NaN };
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (fitAt(middle).gradient < 0) low = middle;
    else high = middle;
  }
  return { exponent: low, scale: fitAt(low).scale };
}
