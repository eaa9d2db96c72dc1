import type { Backend } from "../../engine/index.js";
import { fixedValue } from "../../graph/fixed.js";
import { log, scalarOperations } from "../../math/index.js";
import { type Rows, solveFactored } from "../../stats/cholesky.js";
import { intervalOf } from "../region.js";
import type { StateSpace } from "../state-space/state-space.js";
import { Arms, type Line } from "./arms.js";
import type { Chain, Evaluate } from "./chain.js";
import { type Conjugate, conjugatesOf } from "./conjugate.js";
import type { Sweep } from "./metropolis.js";
import { type JointPrior, logPrior } from "./prior.js";
import { type Scale, scaleOf } from "./scale.js";
import { compileStateDraws } from "./states.js";

/** Draws one unknown given the others, with the states integrated out by the filter. */
function coefficientStep(prior: JointPrior, scales: readonly Scale[], own: number, burn: number) {
  const { unknowns, region } = prior;
  const { position, lower, upper } = unknowns[own];
  const scale = scales[own];
  const density = logPrior(prior, position);
  const onLine = (point: Float64Array) => density(point) + scale.logSlope(point[position]);
  const ends = (end: number) => new Float64Array(position + 1).fill(end);
  const interval = intervalOf(region, { lower: ends(lower), upper: ends(upper) }, position);
  const unit = Float64Array.from(unknowns, (_, i) => Number(i === own));
  const precisions = new WeakMap<Rows, Float64Array>();

  /** The unknown's regression on the others, in the chain's moments, says where to put the envelope's first abscissae. */
  function lineOf(chain: Chain): Line {
    const { point, mean, iteration } = chain;
    const factor = chain.factor(Math.min(iteration - 1, burn));
    const precision = precisions.get(factor) ?? solveFactored(factor, unit);
    precisions.set(factor, precision);
    let centre = mean[own];
    for (let i = 0; i < unknowns.length; i++)
      if (i !== own)
        centre -= (precision[i] / precision[own]) * (scales[i].inner(point[unknowns[i].position]) - mean[i]);
    const [from, to] = interval(point);
    return { lower: scale.inner(from), upper: scale.inner(to), centre, spread: 1 / Math.sqrt(precision[own]) };
  }

  // Kept from sweep to sweep, since allocating them would take as long as the filter does.
  const steps: Arms[] = [];
  const trials: Float64Array[] = [];
  const [priors, likelihoods, posteriors]: number[][] = [[], [], []];

  /** Fills the arrays above, for all that the chains ask for. Gives whether they ask for anything. */
  function evaluateWanted(chains: readonly Chain[], evaluate: Evaluate): boolean {
    const points: Float64Array[] = [];
    const owners: Chain[] = [];
    let count = 0;
    for (let c = 0; c < chains.length; c++)
      for (let k = 0; k < steps[c].asking; k++, count++) {
        const { point } = chains[c];
        trials[count] ??= point.slice();
        const trial = trials[count];
        for (let i = 0; i < point.length; i++) trial[i] = point[i];
        trial[position] = scale.outer(steps[c].wanted[k]);
        priors[count] = onLine(trial);
        if (!(priors[count] > -Infinity)) continue;
        points.push(trial);
        owners.push(chains[c]);
      }
    const values = points.length > 0 ? evaluate(points, owners) : [];
    for (let i = 0, taken = 0; i < count; i++) {
      likelihoods[i] = priors[i] > -Infinity ? values[taken++] : Number.NaN;
      posteriors[i] = Number.isFinite(likelihoods[i]) ? likelihoods[i] + priors[i] : -Infinity;
    }
    return count > 0;
  }

  return (chains: readonly Chain[], evaluate: Evaluate, moved: (chain: Chain) => void) => {
    for (let c = 0; c < chains.length; c++) {
      const { point, logLikelihood, uniform } = chains[c];
      const present = Number.isNaN(logLikelihood) ? logLikelihood : logLikelihood + onLine(point);
      steps[c] ??= new Arms();
      steps[c].begin(lineOf(chains[c]), scale.inner(point[position]), present, uniform);
    }
    while (evaluateWanted(chains, evaluate))
      for (let c = 0, from = 0; c < chains.length; c++) {
        const { asking } = steps[c];
        if (asking === 0) continue;
        steps[c].take(posteriors, from);
        if (steps[c].moves) {
          chains[c].point[position] = trials[from][position];
          chains[c].logLikelihood = likelihoods[from];
          moved(chains[c]);
        }
        from += asking;
      }
  };
}

/** Draws a variance or a precision given its noises. Whatever else the prior says of it decides whether the draw is accepted. */
function precisionStep(prior: JointPrior, { unknown, isVariance }: Conjugate) {
  const own = prior.unknowns[unknown];
  const { position, law } = own;
  const argument = (name: string) => (name in law.args ? fixedValue(prior.graph, law.args[name]) : () => 1);
  const [shapeAt, rateAt, scaleAt] = ["shape", "rate", "scale"].map(argument);
  const rest = logPrior(prior, position, false);
  return (chain: Chain, count: number, squares: number): boolean => {
    const { point } = chain;
    const [old, before] = [point[position], rest(point)];
    const draw = scalarOperations.gammaVariate(chain.uniform(), shapeAt(point) + count / 2, 0);
    point[position] = isVariance
      ? (scaleAt(point) + (old * squares) / 2) / draw
      : draw / (rateAt(point) / scaleAt(point) + squares / (2 * old));
    const gain = rest(point) - before;
    const accepted = gain >= 0 || log(chain.uniform()) < gain;
    if (!accepted) point[position] = old;
    chain.logLikelihood = Number.NaN;
    return accepted;
  };
}

/**
 * The hybrid sampler for dynamic linear models (Petris, Petrone and Campagnoli 2009). A sweep draws each coefficient by
 * ARMS, then the hidden states, and then each variance that has a conjugate prior.
 */
export function hybrid(space: StateSpace, prior: JointPrior, burn: number, backend: Backend): Sweep {
  const { unknowns } = prior;
  const scales = unknowns.map(scaleOf);
  const conjugates = conjugatesOf(space, prior);
  const coefficients = [...unknowns.keys()]
    .filter((i) => !conjugates.some(({ unknown }) => unknown === i))
    .map((i) => coefficientStep(prior, scales, i, burn));
  const precisions = conjugates.map((conjugate) => precisionStep(prior, conjugate));
  const groups = conjugates.map(({ noises }) => noises);
  const drawStates = groups.length > 0 ? compileStateDraws(space, groups, backend) : undefined;
  const moved = (chain: Chain) => {
    if (chain.iteration > burn) chain.accepted += 1 / unknowns.length;
  };
  return (chains, evaluate) => {
    for (const step of coefficients) step(chains, evaluate, moved);
    drawStates?.(chains, (chain, group, count, squares) => precisions[group](chain, count, squares) && moved(chain));
    if (chains[0].iteration > burn) return;
    for (const chain of chains)
      chain.observe(unknowns.map(({ position }, i) => scales[i].inner(chain.point[position])));
  };
}
