import { exp, log } from "../math/index.js";
import { fitLine } from "./descriptive.js";

export interface PriceImpact {
  /** The mean volume and the mean absolute return of each bin. */
  readonly volume: Float64Array;
  readonly impact: Float64Array;
  /** Of `impact = scale * volume^exponent`, fitted in logarithms; NaN unless every bin's means are positive. */
  readonly exponent: number;
  readonly scale: number;
}

/** Bins of about equal count. Equal volumes share a bin, so ties can leave fewer bins than were asked for. */
export function priceImpact(returns: Float64Array, volumes: Float64Array, bins: number): PriceImpact {
  const ascending = volumes.toSorted();
  const tops = new Float64Array(bins).map((_, i) => ascending[Math.ceil(((i + 1) * volumes.length) / bins) - 1]);
  const [counts, volumeSums, impactSums] = [0, 0, 0].map(() => new Float64Array(bins));
  for (let t = 0; t < volumes.length; t++) {
    let bin = 0;
    for (let last = bins - 1; bin < last; ) {
      const middle = (bin + last) >> 1;
      if (volumes[t] > tops[middle]) bin = middle + 1;
      else last = middle;
    }
    counts[bin]++;
    volumeSums[bin] += volumes[t];
    impactSums[bin] += Math.abs(returns[t]);
  }
  const [volume, impact] = [volumeSums, impactSums].map((sums) =>
    sums.map((total, bin) => total / counts[bin]).filter((_, bin) => counts[bin] > 0),
  );
  const { slope, intercept } = fitLine(volume.map(log), impact.map(log));
  return { volume, impact, exponent: slope, scale: exp(intercept) };
}

export interface Run {
  /** The positions of its first and last moves, from 0. */
  readonly first: number;
  last: number;
  moves: number;
  total: number;
}

/**
 * Spikes and crashes (Johnson and others 2013): at least `moves` moves one way before one the other way, totalling
 * more than `size`. A zero return neither counts nor ends a run.
 */
export function extremeRuns(returns: Float64Array, moves: number, size: number): Run[] {
  const runs: Run[] = [];
  let run: Run = { first: 0, last: 0, moves: 0, total: 0 };
  const close = () => {
    if (run.moves >= moves && Math.abs(run.total) > size) runs.push(run);
  };
  for (let t = 0; t < returns.length; t++) {
    if (returns[t] === 0) continue;
    if (Math.sign(returns[t]) !== Math.sign(run.total)) {
      close();
      run = { first: t, last: t, moves: 0, total: 0 };
    }
    run.last = t;
    run.moves++;
    run.total += returns[t];
  }
  close();
  return runs;
}
