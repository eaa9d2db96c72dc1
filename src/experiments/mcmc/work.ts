import type { Backend } from "../../engine/index.js";
import { compileParticleFilter } from "../../estimate/filters/particle.js";
import { compileParts, type FilterOptions, parametersOf, type Sample, sumOver } from "../../estimate/likelihood.js";
import { Chain, type Evaluate, stateSize } from "../../estimate/mcmc/chain.js";
import { compileSampler, type Sampling } from "../../estimate/mcmc/sampler.js";
import { fail } from "../../language/problem.js";
import type { RunContext } from "../kind.js";
import type { Work } from "../task.js";

export interface Posterior {
  readonly samples: readonly Sample[];
  readonly filter: FilterOptions;
  readonly sampling: Sampling;
  readonly start: Float64Array;
  readonly seed: string;
}

interface SegmentSpec extends Posterior {
  readonly iterations: number;
  /** Each chain as the segment before left it, end to end. The first segment has none. */
  readonly states?: Float64Array;
}

/** A particle filter gets new random numbers for each proposal, which makes the chain pseudo-marginal (Andrieu and Roberts 2009). */
function compileEvaluate({ samples, filter, seed }: Posterior, backend: Backend): Evaluate {
  if (filter.filter !== "particle") {
    const parts = compileParts(samples, filter, backend);
    return (parts.length === 1 ? parts[0] : sumOver(samples, parts)).at;
  }
  const runs = samples.map(({ space }) => compileParticleFilter(space, filter, backend));
  return (points, chains) =>
    points.map((point, k) =>
      samples.reduce((total, sample, i) => {
        const own = `${seed} series ${i} iteration ${chains[k].ticket}`;
        return total + runs[i](parametersOf(sample, point), sample.inputs, sample.length, own);
      }, 0),
    );
}

function sizesOf({ start, sampling: { prior } }: Posterior) {
  return { unknowns: prior.unknowns.length, state: stateSize(start.length, prior.unknowns.length) };
}

/** An item is one chain. Its row is the chain's state after the segment, and then its draws, unknown after unknown. */
export const segmentWork: Work<SegmentSpec> = {
  name: "posterior segment",
  version: 1,
  open(spec, backend) {
    const { samples, sampling, start, seed, iterations, states } = spec;
    const [sampler, evaluate] = [compileSampler(sampling, samples[0].space, backend), compileEvaluate(spec, backend)];
    const { unknowns, state } = sizesOf(spec);
    const width = state + unknowns * iterations;
    return (from, to) => {
      const identities = Array.from({ length: to - from }, (_, i) => ({
        seed,
        number: from + i,
        evidence: samples[0],
      }));
      const chains = states
        ? identities.map((own) => new Chain(own, states.slice(own.number * state, (own.number + 1) * state), unknowns))
        : sampler.begin(
            identities.map((own) => ({ ...own, point: start, apart: own.number > 0 })),
            evaluate,
          );
      if (chains.some(({ logLikelihood }) => logLikelihood === -Infinity))
        fail(
          "H462",
          "The likelihood is not finite at the parameters' starting values.",
          "Look for a standard deviation of 0, or a value that the model cannot produce. `set` gives a free parameter another start.",
        );
      const rows = new Float64Array(chains.length * width);
      const draws = chains.map((_, i) => rows.subarray(i * width + state, (i + 1) * width));
      sampler.run(chains, iterations, evaluate, draws);
      for (const [i, chain] of chains.entries()) rows.set(chain.saved(), i * width);
      return rows;
    };
  },
};

/** A guess at the nanoseconds of one iteration of one chain. */
function costOf({ samples, filter, sampling: { sampler, prior } }: Posterior): number {
  const evaluation = samples.reduce((total, { length, space: { hidden } }) => {
    const step = filter.filter === "particle" ? 15 * filter.particles : 2 + (hidden.length * hidden.length) / 4;
    return total + 300 + length * step;
  }, 0);
  return 2000 + evaluation * (sampler === "hybrid" ? 3 * prior.unknowns.length : 1);
}

/** A chain is saved about this often, in nanoseconds. */
const segmentCost = 1e9;

export interface Draws {
  /** By unknown and then by chain, without the burn-in. */
  readonly kept: readonly (readonly Float64Array[])[];
  readonly acceptance: number;
}

/**
 * Runs chains in segments, each a task that starts from the states that the last one left. Their length does not depend on
 * `draws`, so a run that is interrupted, or asked for more, goes on from its last whole segment.
 */
export async function drawFrom(
  posterior: Posterior,
  count: number,
  draws: number,
  context: RunContext,
): Promise<Draws> {
  const { unknowns, state } = sizesOf(posterior);
  const { burn } = posterior.sampling;
  const [total, cost] = [burn + draws, costOf(posterior)];
  const longest = Math.min(100_000, Math.max(20, Math.round(segmentCost / cost)));
  const all = Array.from({ length: unknowns }, () => Array.from({ length: count }, () => new Float64Array(total)));
  let states: Float64Array | undefined;
  for (let done = 0; done < total; done += longest) {
    const iterations = Math.min(longest, total - done);
    const width = state + unknowns * iterations;
    const spec = { ...posterior, iterations, states };
    const grain = posterior.filter.filter === "particle" ? 1 : 4;
    const task = { work: segmentWork, spec, items: count, width, cost: cost * iterations, grain };
    const rows = await context.run(task, total > longest ? `segment ${done / longest + 1}` : "chains");
    states = new Float64Array(count * state);
    for (let chain = 0; chain < count; chain++) {
      const row = rows.subarray(chain * width, (chain + 1) * width);
      states.set(row.subarray(0, state), chain * state);
      for (const [i, own] of all.entries())
        own[chain].set(row.subarray(state + i * iterations, state + (i + 1) * iterations), done);
    }
  }
  let accepted = 0;
  for (let chain = 0; chain < count; chain++) accepted += Chain.acceptedIn(states?.subarray(chain * state) ?? []);
  return {
    kept: all.map((chains) => chains.map((chain) => chain.subarray(burn))),
    acceptance: accepted / (count * draws),
  };
}
