import type { Backend } from "../engine/index.js";
import { mean } from "../stats/descriptive.js";
import { pooled, scaleReduction } from "../stats/mixing.js";
import { filterStep, type StepOptions } from "./filters/step.js";
import { climb, compileFilter } from "./likelihood.js";
import { descendWithin, retreat } from "./maximum.js";
import type { Evaluate, Evidence } from "./mcmc/chain.js";
import { logPrior } from "./mcmc/prior.js";
import { compileSampler, insideBounds, type Sampling } from "./mcmc/sampler.js";
import { allowedBy, type Region } from "./region.js";
import type { StateSpace } from "./state-space/state-space.js";
import { sumKernel } from "./sums.js";

/** How an agent estimates, as plain data. */
export type Method =
  | {
      readonly method: "mle";
      readonly free: readonly { readonly position: number; readonly lower: number; readonly upper: number }[];
      readonly region?: Region;
      readonly starts: number;
    }
  | (Sampling & { readonly method: "mcmc"; readonly draws: number; readonly chains: number });

/** One run's problem. All those of a batch have evidence of the same length. */
export interface Problem {
  readonly replicate: number;
  readonly evidence: Evidence;
  /** It starts at the first of these that is allowed. They differ only in the free coordinates. */
  readonly starts: readonly Float64Array[];
}

/** Nothing where no estimate could be made. It is not `sound` if a search did not converge, or chains did not mix. */
export type Answer = { readonly point: Float64Array; readonly sound: boolean } | undefined;

type Estimator = (problems: readonly Problem[], seed: string) => Answer[];

const mostChains = 64;
/** The looser, traditional limit: an agent needs a mean, not a posterior's tails. */
const mixedBelow = 1.1;

function maximiser(
  space: StateSpace,
  filter: StepOptions,
  method: Method & { method: "mle" },
  backend: Backend,
): Estimator {
  const { free, region, starts } = method;
  const likelihoodOf = compileFilter(space, filter, backend);
  const allowed = allowedBy(region);
  const isAllowed = (point: Float64Array) =>
    allowed(point) && free.every(({ position, lower, upper }) => point[position] >= lower && point[position] <= upper);
  return (problems, seed) =>
    problems.map(({ replicate, evidence, starts: candidates }) => {
      const first = candidates.find(isAllowed);
      if (!first) return undefined;
      const box = { lower: first.slice(), upper: first.slice() };
      for (const { position, lower, upper } of free) [box.lower[position], box.upper[position]] = [lower, upper];
      const searches = Array.from({ length: starts }, (_, i) =>
        descendWithin(
          region,
          { first, given: first, bounds: box },
          false,
          i === 0 ? undefined : `${seed} run ${replicate} start ${i}`,
        ),
      );
      const likelihood = likelihoodOf(evidence.inputs, evidence.length);
      const endings = climb(likelihood, searches);
      const highest = endings.reduce((best, ending) => (ending.value < best.value ? ending : best));
      const [final] = climb(likelihood, [retreat(region, highest, box, false)]);
      const { point, value } = final;
      const sound = [...endings, final].some((ending) => ending.converged && ending.value < value + 0.01);
      return value < Infinity ? { point, sound } : undefined;
    });
}

/** Every lane of a batch has evidence of its own, so that the chains of different runs fill a kernel together. */
function compileEvaluate(space: StateSpace, filter: StepOptions, backend: Backend): Evaluate {
  const { algebra, term } = filterStep(space, filter);
  const { sums } = sumKernel(algebra, term, backend);
  return (points, chains) =>
    points.length === 0
      ? []
      : sums(points, (i) => chains[i].identity.evidence.inputs, chains[0].identity.evidence.length);
}

function averager(
  space: StateSpace,
  filter: StepOptions,
  method: Method & { method: "mcmc" },
  backend: Backend,
): Estimator {
  const { prior, burn, draws, chains: count } = method;
  const sampler = compileSampler(method, space, backend);
  const evaluate = compileEvaluate(space, filter, backend);
  const density = logPrior(prior);
  return (problems, seed) => {
    const starts = problems.flatMap(({ replicate, evidence, starts: candidates }) => {
      const point = candidates.find((start) => density(insideBounds(prior, start)) > -Infinity) ?? candidates[0];
      return Array.from({ length: count }, (_, i) => ({
        seed,
        number: replicate * mostChains + i,
        evidence,
        point,
        apart: i > 0,
      }));
    });
    const chains = sampler.begin(starts, evaluate);
    const running = chains.filter(({ logLikelihood }) => logLikelihood > -Infinity);
    sampler.run(running, burn, evaluate);
    const kept = new Map(running.map((chain) => [chain, new Float64Array(draws * prior.unknowns.length)]));
    sampler.run(running, draws, evaluate, [...kept.values()]);
    return problems.map((_, i) => {
      const own = chains.slice(i * count, (i + 1) * count).flatMap((chain) => kept.get(chain) ?? []);
      if (own.length === 0) return undefined;
      const point = starts[i * count].point.slice();
      const reductions = prior.unknowns.map(({ position }, k) => {
        const values = own.map((all) => all.subarray(k * draws, (k + 1) * draws));
        point[position] = mean(pooled(values));
        return scaleReduction(values);
      });
      return { point, sound: reductions.every((reduction) => reduction <= mixedBelow) };
    });
  };
}

/** Gives the maximum of each problem's likelihood, or the mean of its posterior. An answer depends on its own problem and the seed alone. */
export function compileEstimator(space: StateSpace, filter: StepOptions, method: Method, backend: Backend): Estimator {
  return method.method === "mle" ? maximiser(space, filter, method, backend) : averager(space, filter, method, backend);
}
