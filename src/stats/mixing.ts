import { mean, quantileOfSorted, variance } from "./descriptive.js";
import { normalQuantile, normalQuantileFrom } from "./distributions.js";
import { type Ordered, orderDistances, roomToOrder, sorter } from "./order.js";

/** Draws of one quantity, in chains of equal length. */
type Chains = readonly Float64Array[];

export function pooled(chains: Chains, all = new Float64Array(chains.length * chains[0].length)): Float64Array {
  for (const [i, chain] of chains.entries()) all.set(chain, i * chain.length);
  return all;
}

/** Each chain as two, so that a trend within one shows as a disagreement. An odd middle draw is left out. */
function halves(chains: Chains): Chains {
  const half = Math.floor(chains[0].length / 2);
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

/** Of a quantity's split chains. */
function spreadOf(whole: Chains) {
  const chains = halves(whole);
  const { length } = chains[0];
  const means = Float64Array.from(chains, mean);
  const within = mean(Float64Array.from(chains, variance));
  return { chains, means, within, total: (within * (length - 1)) / length + variance(means) };
}

type Spread = ReturnType<typeof spreadOf>;

function reductionOf({ within, total }: Spread): number {
  return within > 0 ? Math.sqrt(total / within) : Infinity;
}

/** The potential scale reduction of Gelman and Rubin (1992), over split chains. Infinite for chains that never move. */
export function scaleReduction(chains: Chains): number {
  return reductionOf(spreadOf(chains));
}

/**
 * Adds to `sums` the products of deviations at each of four ascending lags and at the lag after it. `pairs` has the sums of
 * neighbouring deviations, and then zeros. Four at a time take little longer than one.
 */
function addProducts(x: Float64Array, centre: number, pairs: Float64Array, lags: number[], sums: Float64Array): void {
  const [a, b, c, d] = lags;
  let [first, second, third, fourth] = [0, 0, 0, 0];
  for (let i = 0; i < x.length - a; i++) {
    const deviation = x[i] - centre;
    first += deviation * pairs[i + a];
    second += deviation * pairs[i + b];
    third += deviation * pairs[i + c];
    fourth += deviation * pairs[i + d];
  }
  sums[0] += first;
  sums[1] += second;
  sums[2] += third;
  sums[3] += fourth;
}

function writePairs(x: Float64Array, centre: number, pairs: Float64Array): void {
  pairs[x.length - 1] = x[x.length - 1] - centre;
  for (let i = 1; i < x.length; i++) pairs[i - 1] = x[i - 1] - centre + (x[i] - centre);
}

/** Past a long lag, a pair stands for those around it, so that chains that never mix take no longer to judge. */
const strideAt = (lag: number) => 1 + Math.floor(lag / 64);

/** The number of independent draws that would fix the mean as well, by Geyer's (1992) initial monotone sequence. */
function effectiveSize({ chains, means, within, total }: Spread, pairs: readonly Float64Array[]): number {
  if (!(within > 0)) return 1;
  const { length } = chains[0];
  const draws = chains.length * length;
  for (const [c, x] of chains.entries()) writePairs(x, means[c], pairs[c]);
  let [time, least] = [-1, Infinity];
  for (let next = 0; next + 1 < length && least > 0; ) {
    const lags = Array.from({ length: 4 }, () => {
      const lag = next;
      next += 2 * strideAt(lag);
      return lag;
    });
    const products = new Float64Array(lags.length);
    for (const [c, x] of chains.entries()) addProducts(x, means[c], pairs[c], lags, products);
    for (const [i, lag] of lags.entries()) {
      // The sum of the correlations at `lag` and the next. That at lag 0 is 1, though its products fall short by within / length.
      least = Math.min(least, 2 - (2 * within - products[i] / draws - (lag === 0 ? within / length : 0)) / total);
      if (least > 0 && lag + 1 < length) time += 2 * least * strideAt(lag);
    }
  }
  return draws / Math.max(time, 0.2);
}

/** The normal quantile for each of `count` ranks. */
function normalScores(count: number): Float64Array {
  const scores = new Float64Array(count);
  for (let i = 0; 2 * i + 1 < count; i++) {
    const level = (i + 0.625) / (count + 0.25);
    const guess = i < 3 ? normalQuantile(level) : 3 * (scores[i - 1] - scores[i - 2]) + scores[i - 3];
    scores[i] = normalQuantileFrom(guess, level);
    scores[count - 1 - i] = -scores[i];
  }
  return scores;
}

/** Puts the score of each number's rank at its position. Ties share their mean. */
function writeScores({ ascending, order }: Ordered, scores: Float64Array, into: Float64Array): void {
  for (let first = 0, end = 0; first < order.length; first = end) {
    let sum = 0;
    do sum += scores[end++];
    while (end < order.length && ascending[end] === ascending[first]);
    for (let i = first; i < end; i++) into[order[i]] = sum / (end - first);
  }
}

export interface Summary {
  readonly mean: number;
  readonly sd: number;
  readonly quantiles: readonly number[];
  /** Rank-normalised, as in Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), so they hold for heavy tails too. */
  readonly rhat: number;
  readonly ess: number;
  /** The Monte Carlo error of the mean. */
  readonly mcse: number;
}

/** What the chains of each quantity say of it, and how well they have mixed. All have the same size, and share their memory. */
export function summarise(quantities: readonly Chains[], levels: readonly number[] = []): Summary[] {
  const { length } = quantities[0][0];
  const count = quantities[0].length * length;
  const [scores, all] = [normalScores(count), new Float64Array(count)];
  const [sort, distances] = [sorter(count), roomToOrder(count)];
  const pairs = halves(quantities[0]).map((half) => new Float64Array(2 * half.length + 8));
  const spreadOfRanks = (ordered: Ordered) => {
    writeScores(ordered, scores, all);
    return spreadOf(quantities[0].map((_, i) => all.subarray(i * length, (i + 1) * length)));
  };
  return quantities.map((chains) => {
    const ordered = sort(pooled(chains, all));
    const [centre, spread] = [mean(all), variance(all)];
    const tails = spreadOfRanks(orderDistances(ordered, quantileOfSorted(ordered.ascending, 0.5), distances));
    const bulk = spreadOfRanks(ordered);
    return {
      mean: centre,
      sd: Math.sqrt(spread),
      quantiles: levels.map((level) => quantileOfSorted(ordered.ascending, level)),
      rhat: Math.max(reductionOf(bulk), reductionOf(tails)),
      ess: effectiveSize(bulk, pairs),
      mcse: Math.sqrt(spread / effectiveSize(spreadOf(chains), pairs)),
    };
  });
}
