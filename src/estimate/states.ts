import type { Backend } from "../engine/index.js";
import { normalQuantile } from "../stats/distributions.js";
import type { Algebra } from "./algebra.js";
import { gaussianFilter, type Moments, momentsOf } from "./filters/gaussian.js";
import { markovFilter } from "./filters/markov.js";
import { compileParticleFilter, type ParticleOptions } from "./filters/particle.js";
import { particleMoves } from "./filters/proposal.js";
import { compileSmoothing, type StepOptions } from "./filters/step.js";
import type { FilterOptions, Sample } from "./likelihood.js";
import { pathsKernel } from "./stages.js";
import { firstNonlinear } from "./state-space/dependence.js";
import type { StateSpace } from "./state-space/state-space.js";

/** The variables whose moments a filter gives. A Gaussian filter gives those that are affine in what is hidden. */
export function estimatedVariables(space: StateSpace, { filter }: FilterOptions): string[] {
  if (filter === "particle") return [...particleMoves(space).later.variables.keys()];
  if (filter === "markov") return markovFilter(space, { filter }).variables;
  const leaves = [...space.hidden.map(({ node }) => node), ...space.noises];
  return [...space.variables]
    .filter(([, id]) => firstNonlinear(space.graph, [id], leaves) === undefined)
    .map(([name]) => name);
}

type Run = (
  sample: Sample,
  parameters: Float64Array,
  options: FilterOptions,
  variables: readonly string[],
  backend: Backend,
) => Float64Array[];

/** Moments are derived for every variable of a state space, so those that are not wanted are left out first. */
function narrowed(space: StateSpace, variables: readonly string[]): StateSpace {
  return { ...space, variables: new Map([...space.variables].filter(([name]) => variables.includes(name))) };
}

function meansAndSpreads(moments: Map<string, Moments>, algebra: Algebra) {
  return [...moments.values()].flatMap(({ mean, variance }) => [mean, algebra.apply("sqrt", variance)]);
}

/** The standard normal with this rank. */
function normalScore(rank: number): number {
  return Number.isNaN(rank) ? rank : normalQuantile(Math.min(Math.max(rank, 1e-16), 1 - 1e-16));
}

const markovPaths: Run = ({ space, inputs, length }, parameters, { skip }, variables, backend) => {
  const { algebra, term, predicted, filtered, momentsAt, rank } = markovFilter(narrowed(space, variables), {
    filter: "markov",
    skip,
  });
  const moments = meansAndSpreads(momentsAt(space.lead ? predicted : filtered), algebra);
  const paths = pathsKernel(algebra, [term, ...space.observations.map(rank), ...moments], backend)(
    parameters,
    inputs,
    length,
  );
  return paths.map((path, i) => (i >= 1 && i <= space.observations.length ? path.map(normalScore) : path));
};

function particlePaths(
  { space, inputs, length }: Sample,
  parameters: Float64Array,
  options: ParticleOptions,
  variables: readonly string[],
  backend: Backend,
) {
  const { observations } = space;
  const run = compileParticleFilter(space, options, backend, (move, algebra) => [
    ...observations.map(({ name }) => move.ranks.get(name) ?? algebra.constant(Number.NaN)),
    ...variables.map((name) => move.variables.get(name) as number),
  ]);
  const paths = Array.from({ length: 1 + observations.length + 2 * variables.length }, () =>
    new Float64Array(length).fill(Number.NaN),
  );
  run(parameters, inputs, length, options.seed, ({ step, term, weights, total, extras }) => {
    // With a lead the weights have seen the next step's data, which a filtered value has not.
    const share = (weight: number) => (space.lead ? 1 / weights.length : weight / total);
    const average = (value: (i: number) => number) =>
      weights.reduce((sum, weight, i) => (share(weight) > 0 ? sum + share(weight) * value(i) : sum), 0);
    const residuals = extras.slice(0, observations.length).map((ranks) => {
      const rank = ranks.reduce((sum, value) => sum + value, 0) / ranks.length;
      return normalScore(rank);
    });
    const moments = extras.slice(observations.length).flatMap((values) => {
      const mean = values[0] + average((i) => values[i] - values[0]);
      return [mean, Math.sqrt(average((i) => (values[i] - mean) * (values[i] - mean)))];
    });
    for (const [i, value] of [term, ...residuals, ...moments].entries()) paths[i][step] = value;
  });
  return paths;
}

/**
 * The paths of the log-likelihood's term, of each observation's standardised residual, and of the mean and the standard
 * deviation of each of `variables`, given the data up to that step. They are in the order of `estimatedVariables`.
 * The term and the residuals come early by the state space's lead.
 */
export const filteredPaths: Run = (sample, parameters, options, variables, backend) => {
  if (options.filter === "particle") return particlePaths(sample, parameters, options, variables, backend);
  if (options.filter === "markov") return markovPaths(sample, parameters, options, variables, backend);
  const { space, inputs, length } = sample;
  const filter = gaussianFilter(space, options);
  const { algebra } = filter;
  const moments = momentsOf(narrowed(space, variables), filter, space.lead ? filter.predicted : filter.filtered);
  const missing = algebra.constant(Number.NaN);
  const residuals = space.observations.map(({ name }) => {
    const update = filter.updates.find((other) => other.name === name);
    if (!update) return missing;
    return algebra.when(
      update.isOrdinary,
      algebra.over(update.innovation, algebra.apply("sqrt", update.innovationVariance)),
      missing,
    );
  });
  return pathsKernel(algebra, [filter.term, ...residuals, ...meansAndSpreads(moments, algebra)], backend)(
    parameters,
    inputs,
    length,
  );
};

/** The mean and the standard deviation of each of `variables`, given all the data. */
export function smoothedPaths(
  { space, inputs, length }: Sample,
  parameters: Float64Array,
  options: StepOptions,
  variables: readonly string[],
  backend: Backend,
): Float64Array[] {
  return compileSmoothing(narrowed(space, variables), options, meansAndSpreads, backend)(parameters, inputs, length);
}
