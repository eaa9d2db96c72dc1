import type { Backend } from "../engine/index.js";
import type { NodeId } from "../graph/graph.js";
import { Algebra, type Vector } from "./algebra.js";
import { gaussianFilter } from "./filters/gaussian.js";
import { type Gaussian, jacobian } from "./filters/linearise.js";
import { compileSmoother } from "./filters/smoother.js";
import type { Likelihood, Sample } from "./likelihood.js";
import { drawsIn, parametersBehind } from "./state-space/dependence.js";
import type { StateSpace } from "./state-space/state-space.js";
import { sumKernel } from "./sums.js";

/** Whether each equation has a normal density: those that share its noises have at least as many noises as equations. */
function haveDensity({ graph }: StateSpace, equations: Vector, noises: Vector): boolean[] {
  const reads = equations.map((id) => drawsIn(graph, [id]).filter((draw) => noises.includes(draw)));
  return reads.map((own) => {
    const shared = new Set(own);
    for (const draw of shared)
      for (const other of reads) if (other.includes(draw)) for (const more of other) shared.add(more);
    const isNormal = [...shared].every((id) => {
      const node = graph.nodes[id];
      return node.kind === "draw" && node.law === "normal";
    });
    return own.length > 0 && isNormal && reads.filter((other) => shared.has(other[0])).length <= shared.size;
  });
}

/**
 * The expected log density of `outcomes`, less a constant, where they should equal `equations`: affine functions of `states`
 * and of standard normal `noises`. `moments` are those of the states and then the outcomes.
 */
function expectedLogDensity(
  algebra: Algebra,
  equations: Vector,
  states: Vector,
  noises: Vector,
  moments: Gaussian,
): NodeId {
  const loadings = jacobian(algebra, equations, noises);
  const { factor, inverses } = algebra.cholesky(algebra.sandwich(loadings, algebra.identity(noises.length)));
  const centres = algebra.at(
    equations,
    [...states, ...noises],
    [...moments.mean.slice(0, states.length), ...noises.map(() => algebra.zero)],
  );
  const units = algebra.identity(equations.length);
  // Each row is an error's mean, and then its slopes in the states and the outcomes.
  const whitened: NodeId[][] = [];
  for (const [i, slope] of jacobian(algebra, equations, states).entries()) {
    const error = [
      algebra.minus(moments.mean[states.length + i], centres[i]),
      ...slope.map((id) => algebra.apply("negate", id)),
      ...units[i],
    ];
    whitened.push(
      error.map((entry, k) =>
        algebra.times(
          algebra.minus(
            entry,
            algebra.dot(
              whitened.map((row) => row[k]),
              factor[i],
            ),
          ),
          inverses[i],
        ),
      ),
    );
  }
  return algebra.sum(
    whitened.map(([mean, ...slope], i) => {
      const square = algebra.plus(algebra.times(mean, mean), algebra.sandwich([slope], moments.covariance)[0][0]);
      return algebra.minus(algebra.apply("log", inverses[i]), algebra.scaled(0.5, square));
    }),
  );
}

/**
 * The E-step of a linear Gaussian model, whose complete data are its hidden states and its observations. `expect` smooths
 * at the given parameters, and gives the expected complete log-likelihood as a function of new ones. That function says
 * nothing of the parameters in `pinned`, which stand in an equation without noise.
 */
export function completeData({ space, inputs, length }: Sample, backend: Backend) {
  const { hidden, noises, startNoises, observations } = space;
  const states = hidden.map(({ node }) => node);
  const steps = [...observations.map(({ expression }) => expression), ...hidden.map(({ next }) => next)];
  const starts = hidden.map(({ start }) => start);
  const [stepIsNoisy, startIsNoisy] = [haveDensity(space, steps, noises), haveDensity(space, starts, startNoises)];
  const equations = steps.filter((_, i) => stepIsNoisy[i]);
  const pinned = parametersBehind(space.graph, [
    ...steps.filter((_, i) => !stepIsNoisy[i]),
    ...starts.filter((_, i) => !startIsNoisy[i]),
    ...observations.flatMap(({ value, logJacobian }) => [value, logJacobian]),
  ]);

  const complete = [...states, ...equations];
  const filter = gaussianFilter(space, { filter: "kalman" });
  const smooth = compileSmoother(
    filter,
    ({ mean, covariance }) => {
      const { algebra, leaves } = filter;
      const spread = algebra.sandwich(jacobian(algebra, complete, leaves), covariance);
      return [...algebra.at(complete, leaves, mean), ...spread.flatMap((row, i) => row.slice(0, i + 1))];
    },
    backend,
  );

  const algebra = new Algebra(space.graph);
  const mean = complete.map((_, i) => algebra.input(`mean ${i}`));
  const covariance = algebra.symmetric(complete.length, (i, j) => algebra.input(`covariance ${i} ${j}`));
  const random = [...starts.keys()].filter((i) => startIsNoisy[i]);
  const atStart = expectedLogDensity(
    algebra,
    random.map((i) => starts[i]),
    [],
    startNoises,
    {
      mean: random.map((i) => mean[i]),
      covariance: random.map((i) => random.map((j) => covariance[i][j])),
    },
  );
  const isFirst = algebra.apply("equal", algebra.time(), algebra.zero);
  const everyStep = expectedLogDensity(algebra, equations, states, noises, { mean, covariance });
  const term = algebra.plus(
    everyStep,
    algebra.when(
      isFirst,
      algebra.at(
        [atStart],
        startNoises,
        startNoises.map(() => algebra.zero),
      )[0],
    ),
  );
  const { width, sums } = sumKernel(algebra, term, backend);
  return {
    pinned,
    expect(parameters: Float64Array): Likelihood {
      const given = [...inputs, ...smooth(parameters, inputs, length)];
      return { width, at: (points) => sums(points, () => given, length) };
    },
  };
}
