import { exp, log } from "../../math/index.js";
import { createRandom } from "../../math/random.js";
import { cholesky, type Rows, squareMatrix } from "../../stats/cholesky.js";
import { dot } from "../../stats/descriptive.js";
import { folding, settleOnBounds } from "./folding.js";
import { type Bounds, clamp, ranking, type Search, type SearchOptions, Tally, typicalSizes } from "./search.js";

export interface CmaEsOptions extends SearchOptions {
  readonly seed?: string;
  /** Points in each generation of the first run. */
  readonly population?: number;
  /** Further runs, each with twice the population of the last. */
  readonly restarts?: number;
  /** A run ends when its cloud of points is this small, as a share of each scale. */
  readonly pointTolerance?: number;
  /** It also ends when a generation's values differ by this share. */
  readonly valueTolerance?: number;
}

/** The default weights and learning rates of Hansen's (2016) tutorial. */
function learningRates(n: number, population: number) {
  const raw = new Float64Array(Math.floor(population / 2)).map((_, i) => log((population + 1) / (2 * (i + 1))));
  const total = raw.reduce((a, b) => a + b);
  const weights = raw.map((weight) => weight / total);
  const parents = 1 / dot(weights, weights);
  const stepRate = (parents + 2) / (n + parents + 5);
  const rankOne = 2 / ((n + 1.3) * (n + 1.3) + parents);
  return {
    weights,
    parents,
    stepRate,
    stepDamping: 1 + 2 * Math.max(0, Math.sqrt((parents - 1) / (n + 1)) - 1) + stepRate,
    pathRate: (4 + parents / n) / (n + 4 + (2 * parents) / n),
    rankOne,
    rankMany: Math.min(1 - rankOne, (2 * (parents - 2 + 1 / parents)) / ((n + 2) * (n + 2) + parents)),
    expectedLength: Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
  };
}

/** The search distribution. A Cholesky factor stands in for the symmetric root (Krause, Arbonès and Igel 2016). */
class Cloud {
  private step = 1;
  private covariance: Rows;
  private factor: Rows;
  private stepPath: Float64Array;
  private shapePath: Float64Array;
  private readonly rates: ReturnType<typeof learningRates>;

  constructor(
    private centre: Float64Array,
    spreads: Float64Array,
    population: number,
  ) {
    this.covariance = squareMatrix(centre.length, (i, j) => (i === j ? spreads[i] * spreads[i] : 0));
    this.factor = cholesky(this.covariance);
    this.stepPath = new Float64Array(centre.length);
    this.shapePath = new Float64Array(centre.length);
    this.rates = learningRates(centre.length, population);
  }

  get size(): number {
    return this.step * Math.sqrt(Math.max(0, ...this.covariance.map((row, i) => row[i])));
  }

  get usable(): boolean {
    return this.factor.length === this.centre.length && this.size < 1e30;
  }

  private shaped(draw: Float64Array): Float64Array {
    return Float64Array.from(this.factor, (row) => dot(row, draw));
  }

  pointFor(draw: Float64Array): Float64Array {
    return this.shaped(draw).map((move, i) => this.centre[i] + this.step * move);
  }

  /** Learns from a generation's standard normal draws, best first. */
  learn(draws: readonly Float64Array[]): void {
    const { weights, parents, stepRate, stepDamping, pathRate, rankOne, rankMany, expectedLength } = this.rates;
    const n = this.centre.length;
    const extend = (path: Float64Array, rate: number, move: Float64Array, gain: number) =>
      path.map((x, i) => (1 - rate) * x + gain * Math.sqrt(rate * (2 - rate) * parents) * move[i]);
    const meanDraw = this.centre.map((_, i) => weights.reduce((sum, weight, k) => sum + weight * draws[k][i], 0));
    const moves = draws.slice(0, weights.length).map((draw) => this.shaped(draw));
    this.centre = this.pointFor(meanDraw);
    this.stepPath = extend(this.stepPath, stepRate, meanDraw, 1);
    const stride = Math.sqrt(dot(this.stepPath, this.stepPath)) / expectedLength;
    const steady = stride < 1.4 + 2 / (n + 1);
    this.shapePath = extend(this.shapePath, pathRate, this.shaped(meanDraw), steady ? 1 : 0);
    const kept = 1 - rankOne - rankMany + (steady ? 0 : rankOne * pathRate * (2 - pathRate));
    this.covariance = squareMatrix(n, (i, j) => {
      if (j > i) return 0;
      let scatter = 0;
      for (let k = 0; k < moves.length; k++) scatter += weights[k] * moves[k][i] * moves[k][j];
      return kept * this.covariance[i][j] + rankOne * this.shapePath[i] * this.shapePath[j] + rankMany * scatter;
    });
    this.factor = cholesky(this.covariance);
    this.step *= exp(Math.min(1, (stepRate / stepDamping) * (stride - 1)));
  }
}

/**
 * Searches globally by CMA-ES (Hansen and Ostermeier 2001), restarting with a doubled population (Auger and Hansen
 * 2005). The first run explores about the start; later ones spread over the bounds where both are finite.
 * It has converged if the run that found the best point came to rest.
 */
export function* cmaEs(start: ArrayLike<number>, bounds: Bounds, options: CmaEsOptions = {}): Search {
  const { restarts = 4, pointTolerance = 1e-8, valueTolerance = 1e-12, valueScale = 0 } = options;
  const first = clamp(start, bounds);
  const tally = new Tally(first, options.maxEvaluations ?? 20_000 * (start.length + 1));
  const scales = typicalSizes(options.scales ?? first, bounds);
  const box = folding(bounds, scales);
  const origin = box.unfold(first);
  const [low, high] = [bounds.lower, bounds.upper].map((corner) => box.unfold(Float64Array.from(corner)));
  const widths = high.map((end, i) => end - low[i]);
  const random = createRandom(options.seed ?? "1");
  let population = Math.max(4, options.population ?? 8 + 2 * Math.floor(3 * log(origin.length)));
  yield* tally.evaluate([first]);
  let converged = origin.length === 0;

  for (let run = 0; run <= restarts && origin.length > 0 && !tally.exhausted; run++, population *= 2) {
    const wide = (i: number) => run > 0 && widths[i] < Infinity;
    const cloud = new Cloud(
      origin.map((x, i) => (wide(i) ? low[i] + widths[i] * random.uniform() : x)),
      widths.map((width, i) => (wide(i) ? width / 4 : Math.min(0.5 * (run + 1), width / 4))),
      population,
    );
    const before = tally.value;
    const patience = 30 + (30 * origin.length * origin.length) / population;
    let [least, stale, rested] = [Infinity, 0, false];
    while (!rested && cloud.usable && stale < patience && !tally.exhausted) {
      const draws = Array.from({ length: population }, () => origin.map(() => random.normal()));
      const values = yield* tally.evaluate(draws.map((draw) => box.fold(cloud.pointFor(draw))));
      const order = ranking(values);
      const [best, worst] = [values[order[0]], values[order[population - 1]]];
      [least, stale] = best < least ? [best, 0] : [least, stale + 1];
      if (best < Infinity) cloud.learn(order.map((k) => draws[k]));
      rested =
        best < Infinity &&
        (cloud.size <= pointTolerance || worst - best <= valueTolerance * (Math.abs(best) + valueScale));
    }
    const margin = Math.sqrt(valueTolerance) * (Math.abs(tally.value) + (valueScale || 1));
    converged = (converged && before - tally.value <= margin) || (rested && least - tally.value <= margin);
  }
  yield* settleOnBounds(tally, bounds, scales);
  return tally.result(converged);
}
