import { exp, pow } from "../math/index.js";
import { maximum, minimum, quantiles, standardDeviation } from "./descriptive.js";

export interface Density {
  readonly x: Float64Array;
  readonly density: Float64Array;
  readonly bandwidth: number;
}

export interface DensityOptions {
  /** The kernel's standard deviation. */
  readonly bandwidth?: number;
  readonly points?: number;
  /** The grid's ends; left out, three bandwidths beyond the data. */
  readonly from?: number;
  readonly to?: number;
}

/** Beyond this many bandwidths the Gaussian kernel is below 1e-14 of its peak. */
export const kernelReach = 8;

/** Silverman's (1986) rule of thumb. It is 0 for a constant series. */
export function ruleOfThumbBandwidth(values: Float64Array): number {
  const spread = standardDeviation(values);
  const [lower, upper] = quantiles(values, [0.25, 0.75]);
  return 0.9 * (Math.min(spread, (upper - lower) / 1.34) || spread) * pow(values.length, -0.2);
}

/** A Gaussian kernel density on an even grid. */
export function kernelDensity(values: Float64Array, options: DensityOptions = {}): Density {
  const { bandwidth = ruleOfThumbBandwidth(values), points = 512 } = options;
  const { from = minimum(values) - 3 * bandwidth, to = maximum(values) + 3 * bandwidth } = options;
  const step = (to - from) / (points - 1);
  const stride = step / bandwidth;
  const shrink = exp(-stride * stride);
  const density = new Float64Array(points);
  for (const value of values) {
    const first = Math.max(0, Math.ceil((value - from) / step - kernelReach / stride));
    const last = Math.min(points - 1, Math.floor((value - from) / step + kernelReach / stride));
    // On an even grid the ratio of neighbouring Gaussian weights is geometric, so two exponentials serve them all.
    const distance = (from + first * step - value) / bandwidth;
    let weight = exp(-0.5 * distance * distance);
    let ratio = exp(-stride * (distance + 0.5 * stride));
    for (let i = first; i <= last; i++) {
      density[i] += weight;
      weight *= ratio;
      ratio *= shrink;
    }
  }
  const scale = 1 / (values.length * bandwidth * Math.sqrt(2 * Math.PI));
  return { x: density.map((_, i) => from + i * step), density: density.map((total) => total * scale), bandwidth };
}
