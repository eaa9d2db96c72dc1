import { createRandom } from "../math/random.js";
import { maximum, mean, minimum, variance } from "./descriptive.js";
import { type Bins, binned, countModes, type Interval, narrowestBandwidth, smoothed } from "./modes.js";
import { polynomial } from "./special.js";

export interface SilvermanOptions {
  /** The null hypothesis: at most this many modes. */
  readonly modes: number;
  readonly draws: number;
  readonly seed: string;
  /** Only modes here count, which keeps stray values in the tails from deciding the test. */
  readonly within?: Interval;
}

export interface SilvermanTest {
  /** The narrowest bandwidth that gives no more than that many modes. */
  readonly bandwidth: number;
  /** Calibrated if the null hypothesis is one mode. */
  readonly p: number;
  readonly uncorrectedP: number;
}

/** Hall and York's (2001) factor on the critical bandwidth, for a test of one mode at a given level. */
function hallYorkFactor(level: number): number {
  return polynomial([0.48971, 0.17695, -1.59914, 0.94029], level) / polynomial([0.42423, 0.36162, -1.77793, 1], level);
}

/** Where `tooNarrow` turns false. With a Gaussian kernel the number of modes only falls as the bandwidth grows. */
function bisect(tooNarrow: (bandwidth: number) => boolean, from: number, to: number, steps: number): number {
  let [low, high] = [from, to];
  for (let i = 0; i < steps; i++) {
    const middle = (low + high) / 2;
    if (tooNarrow(middle)) low = middle;
    else high = middle;
  }
  return high;
}

function criticalBandwidth(values: Float64Array, modes: number, within: Interval): number {
  const tooNarrow = (bandwidth: number) => countModes(binned(values, bandwidth), bandwidth, within) > modes;
  const narrowest = narrowestBandwidth(values);
  for (let bandwidth = (maximum(values) - minimum(values)) / 3; bandwidth > narrowest; bandwidth /= 2)
    if (tooNarrow(bandwidth)) return bisect(tooNarrow, bandwidth, 2 * bandwidth, 16);
  return Number.NaN;
}

/** Draws binned samples from a binned density, at one uniform a value, by Chen and Asau's (1974) guide table. */
function resampler(density: Bins, size: number, uniform: () => number): () => Bins {
  let total = 0;
  const running = density.weights.map((weight) => {
    total += weight;
    return total;
  });
  const below = running.map((sum) => sum / total);
  const guide = new Int32Array(4 * below.length);
  for (let i = 0, bin = 0; i < guide.length; i++) {
    while (below[bin] < i / guide.length) bin++;
    guide[i] = bin;
  }
  return () => {
    const weights = new Float64Array(below.length);
    for (let i = 0; i < size; i++) {
      const draw = uniform();
      let bin = guide[Math.floor(draw * guide.length)];
      while (below[bin] < draw) bin++;
      weights[bin]++;
    }
    return { ...density, weights };
  };
}

/** Silverman's (1981) smoothed bootstrap test. Undefined if no bandwidth gives more modes than the null allows. */
export function silvermanTest(values: Float64Array, options: SilvermanOptions): SilvermanTest | undefined {
  const { modes, draws, seed, within = [-Infinity, Infinity] } = options;
  const bandwidth = criticalBandwidth(values, modes, within);
  if (Number.isNaN(bandwidth)) return undefined;
  const random = createRandom(seed);
  const resample = resampler(smoothed(binned(values, bandwidth), bandwidth), values.length, () => random.uniform());
  // Silverman shrinks each resample to the data's variance; stretching the kernel and the interval does the same.
  const stretch = Math.sqrt(1 + (bandwidth * bandwidth) / variance(values));
  const centre = mean(values);
  const stretched: Interval = [centre + stretch * (within[0] - centre), centre + stretch * (within[1] - centre)];

  // Each resample's critical bandwidth over the data's, resolved only where a p-value depends on it.
  const ratios = new Float64Array(draws).map(() => {
    const bins = resample();
    const tooNarrow = (ratio: number) => countModes(bins, ratio * stretch * bandwidth, stretched) > modes;
    if (!tooNarrow(1)) return modes === 1 && tooNarrow(0.98) ? bisect(tooNarrow, 0.98, 1, 4) : 0;
    return modes > 1 || tooNarrow(1.16) ? Infinity : bisect(tooNarrow, 1, 1.16, 7);
  });
  const shareAbove = (limit: number) => ratios.reduce((count, ratio) => count + Number(ratio > limit), 1) / (draws + 1);
  const uncorrectedP = shareAbove(1);
  if (modes > 1) return { bandwidth, p: uncorrectedP, uncorrectedP };
  // The p-value is the lowest level, in thousandths, at which the calibrated test rejects.
  let level = 1;
  while (level < 1000 && shareAbove(hallYorkFactor(level / 1000)) > level / 1000) level++;
  return { bandwidth, p: level / 1000, uncorrectedP };
}
