import { type Backend, compileKernel } from "../../engine/index.js";
import type { GraphNode, NodeId } from "../../graph/graph.js";
import { exp, log } from "../../math/index.js";
import { createRandom } from "../../math/random.js";
import type { Algebra, Vector } from "../algebra.js";
import { laterStage, pathsKernel } from "../stages.js";
import { drawsIn, readersOf } from "../state-space/dependence.js";
import type { StateSpace } from "../state-space/state-space.js";
import { type Move, particleMoves } from "./proposal.js";
import { Resampler } from "./resample.js";

export interface ParticleOptions {
  readonly filter: "particle";
  readonly particles: number;
  readonly seed: string;
  readonly skip?: number;
}

/** Each lane takes a block of the particles. Their number is fixed, so that the draws do not depend on a kernel's width. */
const blocks = 4;

/** One step's particles, after they have been weighted and before they are resampled. */
export interface Cloud {
  readonly step: number;
  readonly term: number;
  readonly weights: Float64Array;
  readonly total: number;
  /** The values of the nodes that were asked for. */
  readonly extras: readonly Float64Array[];
}

/**
 * A move as a kernel without memories, whose steps are particles. What a particle carries is an input, and what is the
 * same for all particles is a parameter.
 */
function compileMove(algebra: Algebra, standIns: Vector, move: Move, extras: Vector, size: number, backend: Backend) {
  const roots = [move.logWeight, algebra.apply("exp", move.logWeight), ...move.carried, ...extras];
  const random = readersOf(algebra, roots, drawsIn(algebra, roots));
  const isCommon = (id: NodeId) => !random.has(id) && algebra.constantValue(id) === undefined;
  const stage = laterStage(algebra, roots, (id) => standIns.includes(id) || isCommon(id));
  const common = stage.given.filter(isCommon);
  const nodes = stage.graph.nodes.map((node): GraphNode => {
    if (node.kind !== "input") return node;
    const id = stage.given[node.index];
    return isCommon(id)
      ? { kind: "parameter", index: common.indexOf(id) }
      : { kind: "input", index: standIns.indexOf(id) };
  });
  const graph = { nodes, memories: [], parameters: common.map(String), inputs: standIns.map(String) };
  const kernel = compileKernel({ graph, paths: stage.roots, reductions: [], watched: [] }, { backend, lanes: blocks });
  const outputs = roots.map(() => new Float64Array(blocks * size));
  const parameters = new Float64Array(common.length);
  return {
    commonPaths: pathsKernel(algebra, common, backend),
    run(seed: string, step: number, paths: readonly Float64Array[], inputs: readonly Float64Array[][]) {
      for (const [i, path] of paths.entries()) parameters[i] = path[step];
      const lanes = inputs.map((block, i) => ({ parameters, inputs: block, replicate: blocks * step + i }));
      for (let from = 0; from < blocks; from += kernel.width) {
        const batch = lanes.slice(from, from + kernel.width);
        const result = kernel.run({ seed, burn: 0, steps: size - 1, lanes: batch });
        for (let lane = 0; lane < batch.length; lane++)
          for (const [i, output] of outputs.entries()) output.set(result.path(lane, i), (from + lane) * size);
      }
      return outputs;
    },
  };
}

/** Sums the weights, and scales them by exp(−shift) where they would leave the range of numbers. One that is NaN is 0. */
function normalise(logWeights: Float64Array, weights: Float64Array): { total: number; shift: number } {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i];
  if (total > 1e-200 && total < 1e200) return { total, shift: 0 };
  const shift = logWeights.reduce((most, value) => (Number.isNaN(value) ? most : Math.max(most, value)), -Infinity);
  for (let i = 0; i < weights.length; i++) weights[i] = exp(logWeights[i] - shift) || 0;
  return { total: weights.reduce((sum, weight) => sum + weight, 0), shift };
}

/**
 * The bootstrap filter of Gordon, Salmond and Smith (1993). The compiled function gives the log-likelihood, and shows
 * `visit` each step's particles with the nodes that `extras` picks. Every call with one seed uses the same random numbers.
 */
export function compileParticleFilter(
  space: StateSpace,
  { particles, skip: skipped = 0 }: ParticleOptions,
  backend: Backend,
  extras: (move: Move, algebra: Algebra) => Vector = () => [],
) {
  const { algebra, standIns, first, later } = particleMoves(space);
  const skip = skipped - space.lead;
  const size = Math.ceil(particles / blocks);
  const count = blocks * size;
  const moves = [first, later].map((move) =>
    compileMove(algebra, standIns, move, extras(move, algebra), size, backend),
  );
  const resampler = new Resampler(count);
  const carried = standIns.map(() => new Float64Array(count));
  const byBlock = Array.from({ length: blocks }, (_, i) =>
    carried.map((all) => all.subarray(i * size, (i + 1) * size)),
  );

  return (
    parameters: ArrayLike<number>,
    inputs: readonly Float64Array[],
    length: number,
    seed: string,
    visit?: (cloud: Cloud) => void,
  ): number => {
    const random = createRandom(`resampling ${seed}`);
    const common = moves.map(({ commonPaths }, i) => commonPaths(parameters, inputs, i === 0 ? 1 : length));
    let logLikelihood = 0;
    for (let step = 0; step < length; step++) {
      const which = Math.min(step, 1);
      const [logWeights, weights, ...rest] = moves[which].run(seed, step, common[which], byBlock);
      const { total, shift } = normalise(logWeights, weights);
      const term = shift + log(total / count);
      visit?.({
        step,
        term: step < skip && Number.isFinite(term) ? 0 : term,
        weights,
        total,
        extras: rest.slice(carried.length),
      });
      if (!Number.isFinite(term)) return -Infinity;
      if (step >= skip) logLikelihood += term;
      if (carried.length === 0) continue;
      resampler.choose(rest[0], weights, total, random.uniform());
      const { parents } = resampler;
      for (const [i, values] of carried.entries()) {
        const moved = rest[i];
        for (let child = 0; child < count; child++) values[child] = moved[parents[child]];
      }
    }
    return logLikelihood;
  };
}
