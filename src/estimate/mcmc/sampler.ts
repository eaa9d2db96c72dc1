import type { Backend } from "../../engine/index.js";
import { fail } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import type { FilterOptions } from "../likelihood.js";
import type { StateSpace } from "../state-space/state-space.js";
import { Chain, type Evaluate, type Identity, stateSize } from "./chain.js";
import { hybrid } from "./hybrid.js";
import { likelihoodsAt, metropolis } from "./metropolis.js";
import { type JointPrior, logPrior } from "./prior.js";
import { scaleOf } from "./scale.js";

/** How to sample a posterior, as plain data. */
export interface Sampling {
  readonly sampler: "metropolis" | "hybrid";
  readonly prior: JointPrior;
  readonly burn: number;
}

/** Fails unless the hybrid sampler can draw the states of these series. */
export function requireHybridFits(spaces: readonly StateSpace[], { filter, skip }: FilterOptions, span: Span): void {
  const reasons = [
    [spaces.length > 1, "this is a panel"],
    [filter !== "kalman", `this model goes through the ${filter} filter, and it needs the exact Kalman filter`],
    [
      spaces[0].noises.some((id) => ({ law: "normal", ...spaces[0].graph.nodes[id] }).law !== "normal"),
      "a shock of this model is not normal",
    ],
    [Boolean(skip), "`skip:` leaves observations out of the likelihood"],
  ] as const;
  const reason = reasons.find(([applies]) => applies)?.[1];
  if (reason) fail("H463", `The hybrid sampler cannot apply: ${reason}.`, "Use `sampler: metropolis`.", span);
}

/** A start on a bound is moved just inside it, since samplers work on open intervals. */
export function insideBounds({ unknowns }: JointPrior, given: Float64Array): Float64Array {
  const point = given.slice();
  for (const { position, lower, upper } of unknowns) {
    const inset = 0.01 * Math.min(1, upper - lower);
    if (point[position] === lower) point[position] += inset;
    else if (point[position] === upper) point[position] -= inset;
  }
  return point;
}

export function compileSampler({ sampler, prior, burn }: Sampling, space: StateSpace, backend: Backend) {
  const { unknowns } = prior;
  const scales = unknowns.map(scaleOf);
  const density = logPrior(prior);
  const sweep = sampler === "hybrid" ? hybrid(space, prior, burn, backend) : metropolis(prior, burn);

  /** Chains that start apart can show that they have not met. Each tries ever nearer points until one is possible. */
  function disperse(chains: readonly Chain[], evaluate: Evaluate): void {
    let waiting = chains;
    for (let reach = 2; reach > 1e-3 && waiting.length > 0; reach *= 0.7) {
      const points = waiting.map((chain) => {
        const moved = chain.point.slice();
        for (const [i, { position }] of unknowns.entries())
          moved[position] = scales[i].outer(chain.mean[i] + reach * chain.steps[i] * chain.normal());
        return moved;
      });
      const likelihoods = likelihoodsAt(points, points.map(density), waiting, evaluate);
      for (const [c, chain] of waiting.entries())
        if (likelihoods[c] > -Infinity) {
          chain.point.set(points[c]);
          chain.logLikelihood = likelihoods[c];
        }
      waiting = waiting.filter((_, c) => likelihoods[c] === -Infinity);
    }
  }

  return {
    /** Chains at their starts. Where the posterior is 0, the log-likelihood is −∞, and the chain cannot be run. */
    begin(starts: readonly (Identity & { point: Float64Array; apart: boolean })[], evaluate: Evaluate): Chain[] {
      const chains = starts.map(({ point, ...identity }) => {
        const chain = new Chain(identity, new Float64Array(stateSize(point.length, unknowns.length)), unknowns.length);
        chain.point.set(insideBounds(prior, point));
        for (const [i, { position, lower, upper }] of unknowns.entries()) {
          chain.mean[i] = scales[i].inner(chain.point[position]);
          chain.steps[i] = lower > -Infinity || upper < Infinity ? 0.5 : (Math.abs(chain.mean[i]) || 1) / 4;
        }
        return chain;
      });
      const points = chains.map(({ point }) => point);
      for (const [c, value] of likelihoodsAt(points, points.map(density), chains, evaluate).entries())
        chains[c].logLikelihood = value;
      disperse(
        chains.filter(({ logLikelihood }, c) => starts[c].apart && logLikelihood > -Infinity),
        evaluate,
      );
      return chains;
    },

    /** Writes the next `count` draws of each chain to its array, unknown after unknown. The chains have all made as many before. */
    run(chains: readonly Chain[], count: number, evaluate: Evaluate, draws: readonly Float64Array[] = []): void {
      for (let n = 0; n < count && chains.length > 0; n++) {
        for (const chain of chains) chain.advance();
        sweep(chains, evaluate);
        for (let c = 0; c < draws.length; c++)
          for (let i = 0; i < unknowns.length; i++) draws[c][i * count + n] = chains[c].point[unknowns[i].position];
      }
    },
  };
}
