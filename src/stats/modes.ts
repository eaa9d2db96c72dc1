import { exp } from "../math/index.js";
import { kernelReach } from "./density.js";
import { maximum, minimum } from "./descriptive.js";

/** Weights on the even grid `from + i * step`. */
export interface Bins {
  readonly from: number;
  readonly step: number;
  readonly weights: Float64Array;
}

export type Interval = readonly [from: number, to: number];

/** Binning this finely widens the kernel by 0.03%. */
const binsPerBandwidth = 16;

/** Narrower kernels would need an unreasonable number of bins. */
export function narrowestBandwidth(values: Float64Array): number {
  return (maximum(values) - minimum(values)) / 50_000;
}

/** Shares each value between its two neighbouring grid points (Wand 1994). */
export function binned(values: Float64Array, bandwidth: number): Bins {
  const from = minimum(values);
  const step = bandwidth / binsPerBandwidth;
  const weights = new Float64Array(Math.floor((maximum(values) - from) / step) + 2);
  for (let i = 0; i < values.length; i++) {
    const position = (values[i] - from) / step;
    const below = Math.floor(position);
    weights[below] += 1 - (position - below);
    weights[below + 1] += position - below;
  }
  return { from, step, weights };
}

/** The Gaussian kernel density, up to a constant factor, on a grid that is longer by the kernel's reach. */
export function smoothed({ from, step, weights }: Bins, bandwidth: number): Bins {
  const reach = Math.ceil((kernelReach * bandwidth) / step);
  const kernel = new Float64Array(2 * reach + 1).map((_, i) => {
    const distance = ((i - reach) * step) / bandwidth;
    return exp(-0.5 * distance * distance);
  });
  const heights = new Float64Array(weights.length + 2 * reach);
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    if (weight !== 0) for (let j = 0; j < kernel.length; j++) heights[i + j] += weight * kernel[j];
  }
  return { from: from - reach * step, step, weights: heights };
}

/** The grid positions of the local maxima. A rise or fall that rounding could explain does not count. */
export function peaks(heights: Float64Array): number[] {
  const found: number[] = [];
  let rising = true;
  let extreme = 0;
  for (let i = 1; i < heights.length; i++) {
    const change = rising ? heights[i] - heights[extreme] : heights[extreme] - heights[i];
    if (change > 0) extreme = i;
    else if (-change > 1e-9 * (1 + heights[extreme])) {
      if (rising) found.push(extreme);
      rising = !rising;
      extreme = i;
    }
  }
  return found;
}

export function countModes(bins: Bins, bandwidth: number, [low, high]: Interval): number {
  const { from, step, weights } = smoothed(bins, bandwidth);
  return peaks(weights).filter((i) => from + i * step >= low && from + i * step <= high).length;
}

/** How far one must descend from a peak to reach a higher one. Of two equal peaks the left counts as higher. */
function prominenceOf(heights: Float64Array, peak: number): number {
  let [left, right] = [heights[peak], heights[peak]];
  for (let i = peak - 1; i >= 0 && heights[i] < heights[peak]; i--) left = Math.min(left, heights[i]);
  for (let i = peak + 1; i < heights.length && heights[i] <= heights[peak]; i++) right = Math.min(right, heights[i]);
  return heights[peak] - Math.max(left, right);
}

/** Where the kernel density peaks, leaving out peaks less prominent than a share `prominence` of the highest. */
export function findModes(values: Float64Array, bandwidth: number, prominence: number): Float64Array {
  const { from, step, weights: heights } = smoothed(binned(values, bandwidth), bandwidth);
  const highest = maximum(heights);
  const kept = peaks(heights).filter((i) => heights[i] === highest || prominenceOf(heights, i) >= prominence * highest);
  return Float64Array.from(kept, (i) => {
    const [before, at, after] = heights.subarray(i - 1, i + 2);
    return from + step * (i + ((before - after) / (2 * (before - 2 * at + after)) || 0));
  });
}
