import { centred, mean, median, variance } from "./descriptive.js";
import { normalQuantile } from "./distributions.js";
import { orderOf, orderOfSizes } from "./order.js";

/** Draws of one quantity, in chains of equal length. */
type Chains = readonly Float64Array[];

export function pooled(chains: Chains): Float64Array {
  const all = new Float64Array(chains.length * chains[0].length);
  for (const [i, chain] of chains.entries()) all.set(chain, i * chain.length);
  return all;
}

/** Each chain as two, so that a trend within one shows as a disagreement. An odd middle draw is left out. */
function halves(chains: Chains): Chains {
  const half = Math.floor(chains[0].length / 2);
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

function variances(chains: Chains) {
  const { length } = chains[0];
  const within = mean(Float64Array.from(chains, variance));
  return { within, total: (within * (length - 1)) / length + variance(Float64Array.from(chains, mean)) };
}

/** The potential scale reduction of Gelman and Rubin (1992), over split chains. Infinite for chains that never move. */
export function scaleReduction(chains: Chains): number {
  const { within, total } = variances(halves(chains));
  return within > 0 ? Math.sqrt(total / within) : Infinity;
}

function productsAtTwoLags(x: Float64Array, lag: number): number {
  let sum = 0;
  let next = 0;
  for (let i = x.length - 1; i >= lag; i--) {
    const value = x[i];
    sum += x[i - lag] * (value + next);
    next = value;
  }
  return sum;
}

/** The number of independent draws that would fix the mean as well, by Geyer's (1992) initial monotone sequence over split chains. */
export function effectiveSize(whole: Chains): number {
  const chains = halves(whole);
  const [{ length }, { within, total }] = [chains[0], variances(chains)];
  if (!(within > 0)) return 1;
  const deviations = chains.map(centred);
  const draws = chains.length * length;
  /** The sum of the correlations at `lag` and the next. That at lag 0 is 1, though its products fall short by within / length. */
  const pairAt = (lag: number) => {
    const products = deviations.reduce((sum, x) => sum + productsAtTwoLags(x, lag), 0) / draws;
    return 2 - (2 * within - products - (lag === 0 ? within / length : 0)) / total;
  };
  let [time, least] = [-1, Infinity];
  // Past a long lag, a pair stands for those around it, so that chains that never mix take no longer to judge.
  for (let lag = 0, stride = 1; lag + 1 < length; lag += 2 * stride) {
    stride = 1 + Math.floor(lag / 64);
    least = Math.min(least, pairAt(lag));
    if (least <= 0) break;
    time += 2 * least * stride;
  }
  return draws / Math.max(time, 0.2);
}

/** Gives `count` values as the normal quantiles of their ranks, in chains of `length`. Ties share their mean. */
function ranker(count: number, length: number): (values: Float64Array, order: Int32Array) => Chains {
  const quantiles = new Float64Array(count);
  for (let i = 0; 2 * i < count; i++) {
    quantiles[i] = normalQuantile((i + 0.625) / (count + 0.25));
    quantiles[count - 1 - i] = -quantiles[i];
  }
  return (values, order) => {
    const scores = new Float64Array(count);
    for (let first = 0, end = 0; first < count; first = end) {
      let sum = 0;
      do sum += quantiles[end++];
      while (end < count && values[order[end]] === values[order[first]]);
      for (let i = first; i < end; i++) scores[order[i]] = sum / (end - first);
    }
    return Array.from({ length: count / length }, (_, i) => scores.subarray(i * length, (i + 1) * length));
  };
}

/**
 * For each quantity, the rank-normalised R-hat and bulk effective size of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021),
 * which hold for heavy tails too, and the Monte Carlo error of its mean.
 */
export function mixingOf(quantities: readonly Chains[]): { rhat: number; ess: number; mcse: number }[] {
  const { length } = quantities[0][0];
  const ranked = ranker(quantities[0].length * length, length);
  return quantities.map((chains) => {
    const all = pooled(chains);
    const centre = median(all);
    for (let i = 0; i < all.length; i++) all[i] -= centre;
    const folded = all.slice();
    for (let i = 0; i < all.length; i++) folded[i] = Math.abs(all[i]);
    const order = orderOf(all);
    const [bulk, tails] = [ranked(all, order), ranked(folded, orderOfSizes(all, order))];
    return {
      rhat: Math.max(scaleReduction(bulk), scaleReduction(tails)),
      ess: effectiveSize(bulk),
      mcse: Math.sqrt(variance(all) / effectiveSize(chains)),
    };
  });
}
