import type { Backend } from "../../engine/index.js";
import type { NodeId } from "../../graph/graph.js";
import type { Algebra, Matrix, Vector } from "../algebra.js";
import { changingNodes, laterStage, pathsKernel } from "../stages.js";
import { covarianceAlong } from "./diffuse.js";
import type { GaussianFilter } from "./gaussian.js";
import type { Belief, Update } from "./update.js";

/**
 * The score and the information that later observations hold about the hidden states. Under a diffuse start each is a
 * series in 1 / κ, and these are its first coefficients.
 */
interface Evidence {
  readonly scores: readonly Vector[];
  readonly informations: readonly Matrix[];
}

/** The evidence before an update, from that after it. The update multiplies by L = I − gain × slopeᵀ. */
function undoUpdate(algebra: Algebra, { scores, informations }: Evidence, update: Update): Evidence {
  const { slope, innovation, innovationVariance, diffuseVariance, isDiffuse } = update;
  const gains = [update.gain, update.fadingGain];
  const precisions = [
    algebra.when(update.isOrdinary, algebra.over(algebra.one, innovationVariance)),
    algebra.when(isDiffuse, algebra.over(algebra.one, diffuseVariance)),
    algebra.when(
      isDiffuse,
      algebra.over(algebra.apply("negate", innovationVariance), algebra.times(diffuseVariance, diffuseVariance)),
    ),
  ];
  const termsOf = (order: number) => gains.slice(0, order + 1).map((gain, i) => ({ gain, rest: order - i }));
  const pulls = informations.map((_, order) => {
    const terms = termsOf(order).map(({ gain, rest }) => algebra.transform(informations[rest], gain));
    return slope.map((_, i) => algebra.sum(terms.map((term) => term[i])));
  });
  return {
    scores: scores.map((score, order) => {
      const passed = algebra.sum(termsOf(order).map(({ gain, rest }) => algebra.dot(gain, scores[rest])));
      const weight = algebra.minus(algebra.times(innovation, precisions[order]), passed);
      return score.map((entry, i) => algebra.plus(entry, algebra.times(slope[i], weight)));
    }),
    informations: informations.map((information, order) => {
      const pull = pulls[order];
      const weight = algebra.sum([
        precisions[order],
        ...termsOf(order).map(({ gain, rest }) => algebra.dot(gain, pulls[rest])),
      ]);
      return algebra.symmetric(slope.length, (i, j) => {
        const crossed = algebra.plus(algebra.times(slope[i], pull[j]), algebra.times(pull[i], slope[j]));
        return algebra.plus(
          algebra.minus(information[i][j], crossed),
          algebra.times(weight, algebra.times(slope[i], slope[j])),
        );
      });
    }),
  };
}

function combine(
  algebra: Algebra,
  { mean, covariance, directions }: Belief,
  { scores, informations }: Evidence,
): Belief {
  const diffuse = covarianceAlong(algebra, directions, mean.length);
  const parts = [covariance, diffuse].slice(0, scores.length);
  const shifts = parts.map((part, order) => algebra.transform(part, scores[order]));
  const explained = (left: number, right: number, order: number, i: number, j: number) =>
    algebra.dot(algebra.transform(informations[order], parts[left][i]), parts[right][j]);
  const orders = [...parts.keys()];
  return {
    mean: mean.map((entry, i) => algebra.sum([entry, ...shifts.map((shift) => shift[i])])),
    covariance: algebra.symmetric(mean.length, (i, j) =>
      algebra.minus(
        covariance[i][j],
        algebra.sum(orders.flatMap((a) => orders.map((b) => explained(a, b, a + b, i, j)))),
      ),
    ),
    directions,
    unexplained:
      parts.length === 1
        ? diffuse
        : algebra.symmetric(mean.length, (i, j) => algebra.minus(diffuse[i][j], explained(1, 1, 1, i, j))),
  };
}

/**
 * The smoother of de Jong (1989) and Koopman and Durbin (2000), as a second graph that runs backwards over the filter's
 * paths. It inverts no covariance, so singular ones do no harm. After the extended or unscented filter it is that filter's
 * Rauch-Tung-Striebel smoother. `wanted` picks the nodes whose paths the compiled function gives.
 */
export function compileSmoother(
  filter: GaussianFilter,
  wanted: (smoothed: Belief) => readonly NodeId[],
  backend: Backend,
) {
  const { algebra, filtered, transition, updates } = filter;
  const forward = changingNodes(algebra);
  const size = transition.mean.length;
  const isDiffuse = updates.some((update) => update.isDiffuse !== algebra.zero);
  const zeros = algebra.symmetric(size, () => algebra.zero);
  const scores = (isDiffuse ? [0, 1] : [0]).map((order) => algebra.carriedVector(`score ${order}`, zeros[0] ?? []));
  const informations = (isDiffuse ? [0, 1, 2] : [0]).map((order) => algebra.carried(`information ${order}`, zeros));
  const back = algebra.transpose(transition.slope, filtered.mean.length);
  const later: Evidence = {
    scores: scores.map(({ value }) => algebra.transform(back, value)),
    informations: informations.map(({ value }) => algebra.sandwich(back, value)),
  };
  const earlier = updates.reduceRight((evidence, update) => undoUpdate(algebra, evidence, update), later);
  for (const [order, score] of scores.entries()) score.set(earlier.scores[order]);
  for (const [order, information] of informations.entries()) information.set(earlier.informations[order]);

  return compileTwoPasses(algebra, wanted(combine(algebra, filtered, later)), forward, backend);
}

/** The paths of `roots`. The nodes marked `forward` run from the first step on, and the others from the last step back. */
export function compileTwoPasses(algebra: Algebra, roots: Vector, forward: readonly boolean[], backend: Backend) {
  const stage = laterStage(algebra, roots, (id) => forward[id] === true);
  const runForward = pathsKernel(algebra, stage.given, backend);
  const runBackward = pathsKernel(stage.graph, stage.roots, backend);
  const reversed = (paths: Float64Array[]) => paths.map((path) => path.reverse());
  return (parameters: ArrayLike<number>, inputs: readonly Float64Array[], length: number) =>
    reversed(runBackward(parameters, reversed(runForward(parameters, inputs, length)), length));
}
