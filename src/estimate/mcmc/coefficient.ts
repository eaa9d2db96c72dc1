import { Fixed } from "../../graph/fixed.js";
import { type Rows, solveFactored } from "../../stats/cholesky.js";
import { Algebra } from "../algebra.js";
import { intervalOf } from "../region.js";
import { Arms } from "./arms.js";
import type { Chain, Evaluate } from "./chain.js";
import { type JointPrior, logPriorIn } from "./prior.js";
import { type Scale, scaleOf } from "./scale.js";

/**
 * Draws one unknown given the others, with the states integrated out by the filter. Its arrays are kept from sweep to sweep,
 * since allocating them would take as long as the filter does.
 */
export class CoefficientStep {
  readonly #positions: readonly number[];
  readonly #scales: readonly Scale[];
  readonly #density: Fixed;
  readonly #interval: Fixed;
  readonly #unit: Float64Array;
  /** For each chain: its step, and the unknown's row of the inverse of the covariance whose factor is `of`. */
  readonly #steps: Arms[] = [];
  readonly #precisions: { readonly of: Rows; readonly row: Float64Array }[] = [];
  /** For each point that the chains ask for. `#asked` has the first so many of them, and room for their chains. */
  readonly #trials: Float64Array[] = [];
  readonly #asked: { readonly points: Float64Array[]; readonly owners: Chain[] }[] = [];
  readonly #posteriors: number[] = [];

  constructor(
    prior: JointPrior,
    private readonly own: number,
    private readonly burn: number,
  ) {
    const { unknowns, region } = prior;
    const { position, lower, upper } = unknowns[own];
    const algebra = new Algebra();
    this.#positions = unknowns.map((unknown) => unknown.position);
    this.#scales = unknowns.map(scaleOf);
    this.#density = new Fixed(algebra, [logPriorIn(algebra, prior, position)]);
    this.#interval = intervalOf(region, [lower, upper], position);
    this.#unit = Float64Array.from(unknowns, (_, i) => Number(i === own));
  }

  run(chains: readonly Chain[], evaluate: Evaluate, moved: (chain: Chain) => void): void {
    const position = this.#positions[this.own];
    for (let c = 0; c < chains.length; c++) this.#begin(chains[c], c);
    for (let asked = this.#wanted(chains); asked.points.length > 0; asked = this.#wanted(chains)) {
      const { points, owners } = asked;
      const likelihoods = evaluate(points, owners);
      const posteriors = this.#posteriors;
      for (let i = 0; i < points.length; i++)
        posteriors[i] = Number.isFinite(likelihoods[i]) ? likelihoods[i] + this.#logPrior(points[i]) : -Infinity;
      for (let c = 0, from = 0; c < chains.length; c++) {
        const step = this.#steps[c];
        const { asking } = step;
        if (asking === 0) continue;
        step.take(posteriors, from, chains[c]);
        if (step.moves) {
          chains[c].point[position] = points[from][position];
          chains[c].logLikelihood = likelihoods[from];
          moved(chains[c]);
        }
        from += asking;
      }
    }
  }

  #logPrior(point: Float64Array): number {
    return this.#density.at(point)[0] + this.#scales[this.own].logSlope(point[this.#positions[this.own]]);
  }

  /** The unknown's regression on the others, in the chain's moments, says where to put the envelope's first abscissae. */
  #begin(chain: Chain, c: number): void {
    const { point, mean, iteration, logLikelihood } = chain;
    const { own } = this;
    const factor = chain.factor(Math.min(iteration - 1, this.burn));
    if (this.#precisions[c]?.of !== factor)
      this.#precisions[c] = { of: factor, row: solveFactored(factor, this.#unit) };
    const { row } = this.#precisions[c];
    this.#steps[c] ??= new Arms();
    const step = this.#steps[c];
    const { line } = step;
    let centre = mean[own];
    for (let i = 0; i < row.length; i++) {
      const inner = this.#scales[i].inner(point[this.#positions[i]]);
      if (i === own) line.current = inner;
      else centre -= (row[i] / row[own]) * (inner - mean[i]);
    }
    line.centre = centre;
    line.spread = 1 / Math.sqrt(row[own]);
    const ends = this.#interval.at(point);
    line.lower = this.#scales[own].inner(ends[0]);
    line.upper = this.#scales[own].inner(ends[1]);
    line.present = Number.isNaN(logLikelihood) ? logLikelihood : logLikelihood + this.#logPrior(point);
    step.begin();
  }

  /** All the points that the chains ask for, and the chain of each. */
  #wanted(chains: readonly Chain[]) {
    const position = this.#positions[this.own];
    const scale = this.#scales[this.own];
    let count = 0;
    for (let c = 0; c < chains.length; c++) count += this.#steps[c].asking;
    while (this.#trials.length < count) this.#trials.push(chains[0].point.slice());
    this.#asked[count] ??= { points: this.#trials.slice(0, count), owners: [] };
    const { points, owners } = this.#asked[count];
    for (let c = 0, next = 0; c < chains.length; c++) {
      const { point } = chains[c];
      const { asking, wanted } = this.#steps[c];
      for (let k = 0; k < asking; k++, next++) {
        const trial = points[next];
        for (let i = 0; i < point.length; i++) trial[i] = point[i];
        trial[position] = scale.outer(wanted[k]);
        owners[next] = chains[c];
      }
    }
    return this.#asked[count];
  }
}
