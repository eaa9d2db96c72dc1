import { exp, log, pow } from "../../math/index.js";
import { dot } from "../../stats/descriptive.js";
import type { Chain, Evaluate } from "./chain.js";
import { type JointPrior, logPrior } from "./prior.js";
import { scaleOf } from "./scale.js";

/** One iteration of chains that have all made as many. */
export type Sweep = (chains: readonly Chain[], evaluate: Evaluate) => void;

/** The log-likelihood at each point whose log prior is finite, and −∞ elsewhere and wherever it is not a number. */
export function likelihoodsAt(
  points: readonly Float64Array[],
  logPriors: readonly number[],
  chains: readonly Chain[],
  evaluate: Evaluate,
): number[] {
  const isPossible = (_: unknown, i: number) => logPriors[i] > -Infinity;
  const values = evaluate(points.filter(isPossible), chains.filter(isPossible));
  let taken = 0;
  return logPriors.map((prior) => {
    const value = prior > -Infinity ? values[taken++] : prior;
    return Number.isFinite(value) ? value : -Infinity;
  });
}

/**
 * Adaptive Metropolis (Haario, Saksman and Tamminen 2001) with a global scale (Andrieu and Thoms 2008). The first fifth of
 * the burn-in moves one unknown at a time, to find their sizes. Nothing adapts after the burn-in, so what is kept is a Markov chain.
 */
export function metropolis(prior: JointPrior, burn: number): Sweep {
  const { unknowns } = prior;
  const scales = unknowns.map(scaleOf);
  const density = logPrior(prior);
  const size = unknowns.length;
  const singly = Math.floor(burn / 5);
  // The best rates for one dimension and for many (Gelman, Roberts and Gilks 1996).
  const [singleRate, jointRate] = [0.44, 0.234 + 0.206 / size];
  const inner = ({ point }: Chain) => unknowns.map(({ position }, i) => scales[i].inner(point[position]));
  const onLine = (point: Float64Array) => {
    const value = density(point);
    return value > -Infinity
      ? unknowns.reduce((sum, { position }, i) => sum + scales[i].logSlope(point[position]), value)
      : value;
  };

  /** Gives each chain's probability of accepting. */
  function move(chains: readonly Chain[], evaluate: Evaluate, shifts: readonly (readonly number[])[]): number[] {
    const points = chains.map(({ point }, c) => {
      const moved = point.slice();
      for (const [i, { position }] of unknowns.entries())
        if (shifts[c][i] !== 0) moved[position] = scales[i].outer(scales[i].inner(point[position]) + shifts[c][i]);
      return moved;
    });
    const priors = points.map(onLine);
    return likelihoodsAt(points, priors, chains, evaluate).map((likelihood, c) => {
      const chain = chains[c];
      const ratio = exp(Math.min(0, likelihood + priors[c] - chain.logLikelihood - onLine(chain.point))) || 0;
      if (chain.uniform() < ratio) {
        chain.point.set(points[c]);
        chain.logLikelihood = likelihood;
      }
      return ratio;
    });
  }

  return (chains, evaluate) => {
    const { iteration } = chains[0];
    if (iteration <= singly)
      for (let i = 0; i < size; i++) {
        const shifts = chains.map((chain) => unknowns.map((_, j) => (j === i ? chain.steps[i] * chain.normal() : 0)));
        for (const [c, rate] of move(chains, evaluate, shifts).entries())
          chains[c].steps[i] *= exp((4 * (rate - singleRate)) / Math.sqrt(iteration));
      }
    else {
      const shifts = chains.map((chain) => {
        const draws = new Float64Array(size).map(() => chain.normal());
        const reach = exp(chain.logReach + log(2.38 / Math.sqrt(size)));
        return chain.factor(Math.min(iteration - 1, burn)).map((row, i) => reach * dot(row, draws, i + 1));
      });
      for (const [c, rate] of move(chains, evaluate, shifts).entries())
        if (iteration > burn) chains[c].accepted += rate;
        else chains[c].logReach += (rate - jointRate) * pow(iteration - singly, -0.6);
    }
    if (iteration <= burn) for (const chain of chains) chain.observe(inner(chain));
  };
}
