import type { Backend } from "../../engine/index.js";
import { fixedValue } from "../../graph/fixed.js";
import { log, scalarOperations } from "../../math/index.js";
import { type Rows, solveFactored } from "../../stats/cholesky.js";
import { intervalOf } from "../region.js";
import type { StateSpace } from "../state-space/state-space.js";
import { arms, type Line } from "./arms.js";
import type { Chain, Evaluate } from "./chain.js";
import { type Conjugate, conjugatesOf } from "./conjugate.js";
import { likelihoodsAt, type Sweep } from "./metropolis.js";
import { type JointPrior, logPrior, readersOf } from "./prior.js";
import { type Scale, scaleOf } from "./scale.js";
import { compileStateDraws } from "./states.js";

/** Draws one unknown given the others, with the states integrated out by the filter. Gives the chains that moved. */
function coefficientStep(prior: JointPrior, scales: readonly Scale[], own: number, burn: number) {
  const { unknowns, region } = prior;
  const { position, lower, upper } = unknowns[own];
  const scale = scales[own];
  const density = logPrior(prior, readersOf(prior, position));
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

  return (chains: readonly Chain[], evaluate: Evaluate, moved: (chain: Chain) => void) => {
    let running = chains.map((chain) => {
      const { point, logLikelihood, uniform } = chain;
      const step = arms(lineOf(chain), scale.inner(point[position]), logLikelihood + onLine(point), uniform);
      return { chain, step, wanted: step.next([]).value as number[] };
    });
    while (running.length > 0) {
      const points: Float64Array[] = [];
      const owners: Chain[] = [];
      for (const { chain, wanted } of running)
        for (const z of wanted) {
          const point = chain.point.slice();
          point[position] = scale.outer(z);
          points.push(point);
          owners.push(chain);
        }
      const priors = points.map((point) => onLine(point) || 0);
      const likelihoods = likelihoodsAt(points, priors, owners, evaluate);
      let taken = 0;
      running = running.filter((run) => {
        const next = run.step.next(run.wanted.map(() => likelihoods[taken] + priors[taken++]));
        if (!next.done) run.wanted = next.value;
        else if (next.value) {
          run.chain.point.set(points[taken - 1]);
          run.chain.logLikelihood = likelihoods[taken - 1];
          moved(run.chain);
        }
        return !next.done;
      });
    }
  };
}

/** Draws a variance or a precision given its noises. Whatever else the prior says of it decides whether the draw is accepted. */
function precisionStep(prior: JointPrior, { unknown, isVariance }: Conjugate) {
  const own = prior.unknowns[unknown];
  const { position, law } = own;
  const argument = (name: string) => (name in law.args ? fixedValue(prior.graph, law.args[name]) : () => 1);
  const [shapeAt, rateAt, scaleAt] = ["shape", "rate", "scale"].map(argument);
  const rest = logPrior(
    prior,
    readersOf(prior, position).filter((other) => other !== own),
  );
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
