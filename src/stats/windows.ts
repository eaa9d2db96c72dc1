import { sum } from "../math/reductions.js";

/**
 * The mean and variance of each run of `window` values; element i covers those from i on. Each window joins the end
 * of one block to the start of the next (Chan, Golub and LeVeque 1983), so nothing is ever subtracted, and neither
 * an outlier nor a missing value leaves a trace once it has passed.
 */
export function rollingMoments(values: Float64Array, window: number): { means: Float64Array; variances: Float64Array } {
  const count = Math.max(0, values.length - window + 1);
  const means = new Float64Array(count);
  const variances = new Float64Array(count);
  const endMeans = new Float64Array(window + 1);
  const endSquares = new Float64Array(window + 1);
  for (let block = 0; block < count; block += window) {
    for (let size = 1; size <= window; size++) {
      const value = values[block + window - size];
      const deviation = value - endMeans[size - 1];
      endMeans[size] = endMeans[size - 1] + deviation / size;
      endSquares[size] = endSquares[size - 1] + deviation * (value - endMeans[size]);
    }
    let startMean = 0;
    let startSquares = 0;
    for (let size = 0; size < window && block + size < count; size++) {
      if (size > 0) {
        const value = values[block + window + size - 1];
        const deviation = value - startMean;
        startMean += deviation / size;
        startSquares += deviation * (value - startMean);
      }
      const rest = window - size;
      const gap = ((startMean - endMeans[rest]) * size) / window;
      means[block + size] = endMeans[rest] + gap;
      variances[block + size] =
        (endSquares[rest] + startSquares + gap * (startMean - endMeans[rest]) * rest) / (window - 1);
    }
  }
  return { means, variances };
}

/** Sums of `periods` values: of each whole block from the start, or of every run if they `overlap`. */
export function aggregated(values: Float64Array, periods: number, overlap: boolean): Float64Array {
  if (overlap) {
    const { means } = rollingMoments(values, periods);
    for (let i = 0; i < means.length; i++) means[i] *= periods;
    return means;
  }
  const blocks = new Float64Array(Math.floor(values.length / periods));
  return blocks.map((_, i) => sum(values.subarray(i * periods, (i + 1) * periods)));
}

/** `average = (1 − weight) average + weight value`, from `start` before the first value. */
export function exponentialAverage(values: Float64Array, weight: number, start = values[0]): Float64Array {
  const averages = new Float64Array(values.length);
  let average = start;
  for (let t = 0; t < values.length; t++) {
    average = (1 - weight) * average + weight * values[t];
    averages[t] = average;
  }
  return averages;
}
