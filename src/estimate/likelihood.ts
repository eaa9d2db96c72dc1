import type { Backend } from "../engine/index.js";
import { compileParticleFilter, type ParticleOptions } from "./filters/particle.js";
import { compileSteadyFilter } from "./filters/steady.js";
import { filterStep, type StepOptions } from "./filters/step.js";
import { runTogether, type Search } from "./optimize/index.js";
import type { StateSpace } from "./state-space/state-space.js";
import { sumKernel } from "./sums.js";

/** A log-likelihood as a function of parameter vectors: all that an optimiser or a sampler needs of a model. */
export interface Likelihood {
  /** How many points it likes to have at once. It takes any number. */
  readonly width: number;
  /** Not finite where the data are impossible. */
  at(points: readonly Float64Array[]): number[];
}

export type FilterOptions = StepOptions | ParticleOptions;

/** One series of observations with its model, as plain data. */
export interface Sample {
  readonly space: StateSpace;
  /** In the order of its graph's inputs, each of at least `length` values. */
  readonly inputs: readonly Float64Array[];
  readonly length: number;
  /** Where in a point each of its graph's parameters stands. */
  readonly positions: readonly number[];
}

/** An observed variable's data, as its input to a state space. */
export function asInput({ lead }: StateSpace, values: Float64Array): Float64Array {
  return lead ? values.map((_, t) => values[t + 1] ?? Number.NaN) : values;
}

export function parametersOf({ positions }: Sample, point: ArrayLike<number>): Float64Array {
  return Float64Array.from(positions, (position) => point[position]);
}

/** Few covariances settle in fewer steps. */
const leastOpening = 250;

/** A filter compiled once, for any data. Its points are in the order of the graph's parameters. */
export function compileFilter(space: StateSpace, options: FilterOptions, backend: Backend) {
  if (options.filter === "particle") {
    const run = compileParticleFilter(space, options, backend);
    return (inputs: Sample["inputs"], length: number): Likelihood => ({
      width: 1,
      at: (points) => points.map((point) => run(point, inputs, length, options.seed)),
    });
  }
  const { algebra, term } = filterStep(space, options);
  const { width, sums } = sumKernel(algebra, term, backend);
  let steady: ReturnType<typeof compileSteadyFilter>;
  return (inputs: Sample["inputs"], length: number): Likelihood => {
    const [opening, end] = [Math.floor(length / 8), length - space.lead];
    const isRegular = inputs.every((input) => !input.subarray(opening - 1, end).includes(Number.NaN));
    const maySettle = opening >= Math.max(leastOpening, options.skip ?? 0) && isRegular;
    if (maySettle && options.filter !== "markov") steady ??= compileSteadyFilter(space, options, backend);
    const inputsOf = () => inputs;
    return {
      width,
      at(points) {
        const quick = maySettle ? steady?.(points, inputs, opening, end) : undefined;
        if (!quick) return sums(points, inputsOf, length);
        const others = sums(
          points.filter((_, i) => quick[i] === undefined),
          inputsOf,
          length,
        ).reverse();
        return quick.map((value) => value ?? (others.pop() as number));
      },
    };
  };
}

const mostRemembered = 4096;

/** Most points of a gradient differ only in the parameters of other series. */
function remembering(likelihood: Likelihood): Likelihood["at"] {
  const known = new Map<string, number>();
  return (points) => {
    if (known.size > mostRemembered) known.clear();
    const keys = points.map((point) => String.fromCharCode(...new Uint16Array(point.buffer)));
    const fresh = new Map(keys.flatMap((key, i) => (known.has(key) ? [] : [[key, points[i]] as const])));
    const values = likelihood.at([...fresh.values()]);
    for (const [i, key] of [...fresh.keys()].entries()) known.set(key, values[i]);
    return keys.map((key) => known.get(key) as number);
  };
}

/** The sum over independent samples. Each of `parts` takes the parameters of its own sample's graph. */
export function sumOver(samples: readonly Sample[], parts: readonly Likelihood[]): Likelihood {
  const evaluators = parts.map((part) => (parts.length > 1 ? remembering(part) : part.at));
  return {
    width: parts.length > 1 ? 256 : parts[0].width,
    at(points) {
      const values = samples.map((sample, i) => evaluators[i](points.map((point) => parametersOf(sample, point))));
      return points.map((_, k) => values.reduce((total, part) => total + part[k], 0));
    },
  };
}

/** Each sample's own likelihood. Particle filters get random numbers of their own, so that their errors do not add up. */
export function compileParts(samples: readonly Sample[], options: FilterOptions, backend: Backend): Likelihood[] {
  return samples.map(({ space, inputs, length }, i) => {
    const own = options.filter === "particle" && i > 0 ? { ...options, seed: `${options.seed} series ${i}` } : options;
    return compileFilter(space, own, backend)(inputs, length);
  });
}

export function compileLikelihood(samples: readonly Sample[], options: FilterOptions, backend: Backend): Likelihood {
  return sumOver(samples, compileParts(samples, options, backend));
}

/** Runs searches that minimise, side by side, on minus the log-likelihood. */
export function climb<Result>(likelihood: Likelihood, searches: Iterable<Search<Result>>): Result[] {
  return runTogether(searches, likelihood.width, (points) => likelihood.at(points).map((value) => -value));
}
