import { type Backend, compileKernel, type Lane } from "../../engine/index.js";
import type { NodeId } from "../../graph/graph.js";
import { Algebra, type Vector } from "../algebra.js";
import { gaussianFilter } from "../filters/gaussian.js";
import { changingNodes, laterStage } from "../stages.js";
import { drawsIn } from "../state-space/dependence.js";
import { withSumsRevealed } from "../state-space/reveal.js";
import type { StateSpace } from "../state-space/state-space.js";
import type { Chain } from "./chain.js";

/** The state space with a fresh draw added to the mean of every noise, and the draws for the step's noises. */
function perturbed(space: StateSpace): { space: StateSpace; shifts: Vector } {
  const graph = new Algebra(space.graph);
  const shifts = space.noises.map((_, i) => graph.draw(`perturbation ${i}`, "normal"));
  const firstShifts = space.startNoises.map((_, i) => graph.draw(`perturbed start ${i}`, "normal", true));
  const leaves = [...space.noises, ...space.startNoises];
  const moved = [...shifts, ...firstShifts].map((shift, i) => graph.plus(leaves[i], shift));
  const shifted = (id: NodeId) => graph.at([id], leaves, moved)[0];
  const hidden = space.hidden.map((state) => ({ ...state, start: shifted(state.start), next: shifted(state.next) }));
  const observations = space.observations.map((seen) => ({ ...seen, expression: shifted(seen.expression) }));
  return { space: { ...space, graph, hidden, observations }, shifts };
}

/**
 * Forward filtering and backward sampling of a linear Gaussian model's whole hidden path, in the form of Durbin and Koopman
 * (2002): a draw from the prior is corrected by a smoother. It factors no covariance, so singular ones do no harm. The path
 * is drawn as its standard noises, and each of `groups` of them gives its number of draws and its sum of squares.
 */
export function compileStateDraws(original: StateSpace, groups: readonly (readonly number[])[], backend: Backend) {
  const { space, shifts } = perturbed(withSumsRevealed(original));
  const { algebra, filtered, transition, updates } = gaussianFilter(space, { filter: "kalman" });
  const weights = updates.map(({ isOrdinary, innovation, innovationVariance }) =>
    algebra.when(isOrdinary, algebra.over(innovation, innovationVariance)),
  );
  const forward = changingNodes(algebra);
  const size = space.hidden.length;
  const later = algebra.carriedVector(
    "score",
    space.hidden.map(() => algebra.zero),
  );
  const score = updates.reduceRight(
    (after, { gain, slope }, i) => {
      const weight = algebra.minus(weights[i], algebra.dot(gain, after));
      return after.map((entry, j) => algebra.plus(entry, algebra.times(slope[j], weight)));
    },
    algebra.transform(algebra.transpose(transition.slope, filtered.mean.length), later.value),
  );
  later.set(score);
  const squares = groups.map((group) => {
    const draws = group.map((i) => algebra.plus(shifts[i], score[size + i]));
    return algebra.dot(draws, draws);
  });
  // A noise that moves only the next state has no bearing on the data in the last step.
  const seen = drawsIn(
    original.graph,
    original.observations.map(({ expression }) => expression),
  );
  const skips = groups.map((group) => Number(!group.some((i) => seen.includes(original.noises[i]))));
  const stage = laterStage(algebra, squares, (id) => forward[id] === true);
  const reductions = stage.roots.map((node, i) => ({ kind: "sum", node, skip: skips[i] }) as const);
  const kernels = [
    { graph: algebra, paths: stage.given, reductions: [], watched: [] },
    { graph: stage.graph, paths: [], reductions, watched: [] },
  ].map((plan) => compileKernel(plan, { backend }));
  const width = Math.min(...kernels.map((kernel) => kernel.width));

  /** The chains share their seed and the length of their evidence. */
  return (chains: readonly Chain[], take: (chain: Chain, group: number, count: number, squares: number) => void) => {
    const { seed, evidence } = chains[0].identity;
    const steps = evidence.length - 1;
    for (let from = 0; from < chains.length; from += width) {
      const lanes: Lane[] = new Array(Math.min(width, chains.length - from));
      for (let lane = 0; lane < lanes.length; lane++) {
        const { point, ticket, identity } = chains[from + lane];
        lanes[lane] = { parameters: point, inputs: identity.evidence.inputs, replicate: ticket };
      }
      const reversed = kernels[0].run({ seed, burn: 0, steps, lanes, keepInputs: true });
      const sums = kernels[1].run({ seed, burn: 0, steps, lanes, reversed });
      for (let lane = 0; lane < lanes.length; lane++)
        for (let i = 0; i < groups.length; i++)
          take(chains[from + lane], i, groups[i].length * (evidence.length - skips[i]), sums.reduction(lane, i));
    }
  };
}
