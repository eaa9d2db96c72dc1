import { centred, dot, mean, median, variance } from "./descriptive.js";
import { normalQuantile } from "./distributions.js";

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

/** The number of independent draws that would fix the mean as well, by Geyer's (1992) initial monotone sequence over split chains. */
export function effectiveSize(whole: Chains): number {
  const chains = halves(whole);
  const [{ length }, { within, total }] = [chains[0], variances(chains)];
  if (!(within > 0)) return 1;
  const deviations = chains.map(centred);
  const draws = chains.length * length;
  const correlation = (lag: number) =>
    lag === 0
      ? 1
      : 1 - (within - deviations.reduce((sum, x) => sum + dot(x, x, length - lag, 0, lag), 0) / draws) / total;
  let [time, least] = [-1, Infinity];
  // Past a long lag, a pair stands for those around it, so that chains that never mix take no longer to judge.
  for (let lag = 0, stride = 1; lag + 1 < length; lag += 2 * stride) {
    stride = 1 + Math.floor(lag / 64);
    least = Math.min(least, correlation(lag) + correlation(lag + 1));
    if (least <= 0) break;
    time += 2 * least * stride;
  }
  return draws / Math.max(time, 0.2);
}

/** Gives chains with each draw replaced by the normal quantile of its rank among `count`. Ties share their mean. */
function ranker(count: number): (chains: Chains) => Chains {
  const sums = new Float64Array(count + 1);
  for (let i = 0; i < count; i++) sums[i + 1] = sums[i] + normalQuantile((i + 0.625) / (count + 0.25));
  return (chains) => {
    const sorted = pooled(chains).sort();
    const scoreOf = (value: number) => {
      let [first, end] = [0, count];
      while (first < end) {
        const middle = (first + end) >>> 1;
        if (sorted[middle] < value) first = middle + 1;
        else end = middle;
      }
      for (let stride = 1; stride > 0; stride = sorted[end + stride - 1] === value ? 2 * stride : stride >> 1)
        if (sorted[end + stride - 1] === value) end += stride;
      return (sums[end] - sums[first]) / (end - first);
    };
    return chains.map((chain) => chain.map(scoreOf));
  };
}

/**
 * For each quantity, the rank-normalised R-hat and bulk effective size of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021),
 * which hold for heavy tails too, and the Monte Carlo error of its mean.
 */
export function mixingOf(quantities: readonly Chains[]): { rhat: number; ess: number; mcse: number }[] {
  const ranked = ranker(quantities[0].length * quantities[0][0].length);
  return quantities.map((chains) => {
    const all = pooled(chains);
    const centre = median(all);
    const [bulk, tails] = [chains, chains.map((chain) => chain.map((value) => Math.abs(value - centre)))].map(ranked);
    return {
      rhat: Math.max(scaleReduction(bulk), scaleReduction(tails)),
      ess: effectiveSize(bulk),
      mcse: Math.sqrt(variance(all) / effectiveSize(chains)),
    };
  });
}
