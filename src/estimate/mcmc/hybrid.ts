import type { Backend } from "../../engine/index.js";
import { Fixed } from "../../graph/fixed.js";
import { log } from "../../math/index.js";
import { gammaDraw } from "../../math/random.js";
import { Algebra } from "../algebra.js";
import type { StateSpace } from "../state-space/state-space.js";
import type { Chain } from "./chain.js";
import { CoefficientStep } from "./coefficient.js";
import { type Conjugate, conjugatesOf } from "./conjugate.js";
import type { Sweep } from "./metropolis.js";
import { type JointPrior, logPriorIn } from "./prior.js";
import { scaleOf } from "./scale.js";
import { compileStateDraws } from "./states.js";

/** Draws a variance or a precision given its noises. Whatever else the prior says of it decides whether the draw is accepted. */
function precisionStep(prior: JointPrior, { unknown, isVariance }: Conjugate) {
  const { position, law } = prior.unknowns[unknown];
  const algebra = new Algebra(prior.graph);
  const args = ["shape", "rate", "scale"].map((name) => law.args[name] ?? algebra.one);
  const given = new Fixed(algebra, [logPriorIn(algebra, prior, position, false), ...args]);
  const [rest, shape, rate, scale] = [0, 1, 2, 3];
  return (chain: Chain, count: number, squares: number): boolean => {
    const { point } = chain;
    const values = given.at(point);
    const old = point[position];
    const before = values[rest];
    const draw = gammaDraw(chain, values[shape] + count / 2);
    point[position] = isVariance
      ? (values[scale] + (old * squares) / 2) / draw
      : draw / (values[rate] / values[scale] + squares / (2 * old));
    const gain = given.at(point)[rest] - before;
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
    .map((i) => new CoefficientStep(prior, i, burn));
  const precisions = conjugates.map((conjugate) => precisionStep(prior, conjugate));
  const groups = conjugates.map(({ noises }) => noises);
  const drawStates = groups.length > 0 ? compileStateDraws(space, groups, backend) : undefined;
  const moved = (chain: Chain) => {
    if (chain.iteration > burn) chain.accepted += 1 / unknowns.length;
  };
  return (chains, evaluate) => {
    for (const step of coefficients) step.run(chains, evaluate, moved);
    drawStates?.(chains, (chain, group, count, squares) => precisions[group](chain, count, squares) && moved(chain));
    if (chains[0].iteration > burn) return;
    for (const chain of chains)
      chain.observe(unknowns.map(({ position }, i) => scales[i].inner(chain.point[position])));
  };
}
