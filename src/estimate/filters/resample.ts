/**
 * Systematic resampling (Kitagawa 1996) of particles that are first put roughly in order. A small change in the weights
 * then swaps a particle for a near neighbour, which keeps the likelihood all but continuous in the parameters.
 */
export class Resampler {
  readonly parents: Int32Array;
  private readonly order: Int32Array;
  private readonly buckets: Int32Array;
  private readonly ends: Int32Array;

  constructor(private readonly count: number) {
    [this.parents, this.order, this.buckets] = [0, 0, 0].map(() => new Int32Array(count));
    this.ends = new Int32Array(count + 1);
  }

  /** Fills `parents`. `total` is the sum of the weights, and `offset` a uniform draw. */
  choose(keys: Float64Array, weights: Float64Array, total: number, offset: number): void {
    const { count, order, parents } = this;
    this.sort(keys);
    const perWeight = count / total;
    let filled = 0;
    let reached = 1 - offset;
    // Each particle writes itself at its first child, and the gaps are filled afterwards, so that nothing branches on a weight.
    const firsts = this.ends.fill(0);
    for (let i = 0; i < count; i++) {
      firsts[filled] = i;
      reached += weights[order[i]] * perWeight;
      filled = Math.min(count, reached | 0);
    }
    for (let child = 0, rank = 0; child < count; child++) {
      rank = Math.max(rank, firsts[child]);
      parents[child] = order[rank];
    }
  }

  /** A counting sort into as many buckets as there are particles. */
  private sort(keys: Float64Array): void {
    const { count, order, buckets, ends } = this;
    let [least, most] = [Infinity, -Infinity];
    for (let i = 0; i < count; i++) {
      if (keys[i] < least) least = keys[i];
      if (keys[i] > most) most = keys[i];
    }
    const perUnit = (count - 1) / (most - least);
    ends.fill(0);
    for (let i = 0; i < count; i++) {
      buckets[i] = ((keys[i] - least) * perUnit) | 0;
      ends[buckets[i] + 1]++;
    }
    for (let i = 0; i < count; i++) ends[i + 1] += ends[i];
    for (let i = 0; i < count; i++) order[ends[buckets[i]]++] = i;
  }
}
