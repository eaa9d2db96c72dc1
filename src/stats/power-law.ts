import { exp, log } from "../math/index.js";

export interface PowerLaw {
  /** The exponent of the density, which is one more than the tail index. */
  readonly alpha: number;
  readonly standardError: number;
  readonly threshold: number;
  /** How many values are at or above the threshold. */
  readonly count: number;
  /** The Kolmogorov-Smirnov distance between them and the fit. */
  readonly distance: number;
}

/** Measures how far the tail from a given rank lies from its own fitted power law. */
class TailDistances {
  private readonly totals: Float64Array;
  /** Where the last tail strayed most. The next nearly always strays there too, and is dismissed at once. */
  private suspect = 0;

  constructor(private readonly logs: Float64Array) {
    this.totals = new Float64Array(logs.length + 1);
    for (let i = logs.length - 1; i >= 0; i--) this.totals[i] = this.totals[i + 1] + (logs[i] - logs[logs.length - 1]);
  }

  tailIndex(first: number): number {
    const count = this.logs.length - first;
    return count / (this.totals[first] - count * (this.logs[first] - this.logs[this.logs.length - 1]));
  }

  /** The distance, or some lower bound on it that is above `limit`. */
  distance(first: number, limit: number): number {
    const { logs } = this;
    const last = logs.length - 1;
    const count = logs.length - first;
    const index = this.tailIndex(first);
    let worst = 0;
    const visit = (rank: number) => {
      const fitted = 1 - exp(index * (logs[first] - logs[rank]));
      const gap = Math.max(fitted - (rank - first) / count, (rank - first + 1) / count - fitted);
      if (gap > worst) {
        worst = gap;
        this.suspect = rank;
      }
      return fitted;
    };
    // Both distribution functions rise, so their values at the ends of a stretch bound the gap inside it.
    const search = (low: number, atLow: number, high: number, atHigh: number): void => {
      const bound = Math.max(atHigh - (low - first + 1) / count, (high - first) / count - atLow);
      if (high - low < 2 || bound <= worst || worst > limit) return;
      const middle = (low + high) >> 1;
      const atMiddle = visit(middle);
      search(low, atLow, middle, atMiddle);
      search(middle, atMiddle, high, atHigh);
    };
    visit(Math.max(this.suspect, first));
    if (worst <= limit) search(first, visit(first), last, visit(last));
    return worst;
  }
}

/**
 * The continuous power law of Clauset, Shalizi and Newman (2009). Every positive value with at least `fewest` from it
 * upwards is tried as the threshold, unless one is given. Undefined if no such tail varies.
 */
export function fitPowerLaw(
  values: Float64Array,
  { fewest = 10, threshold }: { fewest?: number; threshold?: number } = {},
): PowerLaw | undefined {
  const sorted = values.toSorted();
  const from = sorted.findIndex((value) => value > 0 && value >= (threshold ?? 0));
  if (from < 0 || sorted.length - from < fewest) return undefined;
  const tail = sorted.subarray(from);
  const lawWith = (index: number, lowest: number, count: number, distance: number) => ({
    alpha: 1 + index,
    standardError: index / Math.sqrt(count),
    threshold: lowest,
    count,
    distance,
  });
  if (threshold !== undefined) {
    const excesses = tail.map((value) => log(value / threshold));
    const count = tail.length;
    const index = count / excesses.reduce((sum, excess) => sum + excess);
    const fitted = excesses.map((excess) => 1 - exp(-index * excess));
    const distance = fitted.reduce((worst, share, i) => Math.max(worst, share - i / count, (i + 1) / count - share), 0);
    return index < Infinity ? lawWith(index, threshold, count, distance) : undefined;
  }

  const logs = new Float64Array(tail.length);
  for (let i = 0; i < tail.length; i++) logs[i] = log(tail[i]);
  const distances = new TailDistances(logs);
  let [best, least] = [-1, Infinity];
  const consider = (first: number) => {
    if (tail[first] === tail[first - 1] || logs[first] === logs[logs.length - 1]) return;
    const distance = distances.distance(first, least);
    if (distance < least || (distance === least && first < best)) [best, least] = [first, distance];
  };
  // A coarse pass finds a close fit early, against which most thresholds fail at their first point.
  for (let count = fewest; count <= tail.length; count = Math.ceil(count * 1.1)) consider(tail.length - count);
  for (let first = tail.length - fewest; first >= 0; first--) consider(first);
  return best < 0 ? undefined : lawWith(distances.tailIndex(best), tail[best], tail.length - best, least);
}
