import type { GraphBuilder } from "../../graph/builder.js";
import { embed } from "../../graph/embed.js";
import type { GraphNode, NodeId } from "../../graph/graph.js";
import { Algebra, type Matrix, type Vector } from "../algebra.js";
import { firstNonlinear } from "../state-space/dependence.js";
import { dataInput, type StateSpace } from "../state-space/state-space.js";
import { carriedDirections, observeDiffuse } from "./diffuse.js";
import { directLogDensity } from "./direct.js";
import { type Gaussian, jacobian, type Linearisation, type SigmaPoints, tangent, unscented } from "./linearise.js";
import { type Belief, type Update, update } from "./update.js";

export interface GaussianOptions {
  readonly filter: "kalman" | "extended" | "unscented";
  readonly sigmaPoints?: SigmaPoints;
  /** The observations before this step inform the filter, but add nothing to the likelihood. */
  readonly skip?: number;
}

/** One step of a filter, as nodes. Its vectors run over `leaves`, and may go on with errors of linearisation. */
export interface GaussianFilter {
  /** The state space's graph, with the filter added. */
  readonly algebra: Algebra;
  /** The hidden states, and then the step's noises. */
  readonly leaves: Vector;
  /** This step's term of the log-likelihood. */
  readonly term: NodeId;
  /** Before and after this step's observations. */
  readonly predicted: Belief;
  readonly filtered: Belief;
  readonly updates: readonly Update[];
  /** The next step's hidden states, around `filtered`. */
  readonly transition: Linearisation;
}

function standardNormal(algebra: Algebra, leaves: Vector): Gaussian {
  return { mean: leaves.map(() => algebra.zero), covariance: algebra.identity(leaves.length) };
}

function covarianceOf(algebra: Algebra, { slope, residual }: Linearisation, covariance: Matrix): Matrix {
  const explained = algebra.sandwich(slope, covariance);
  return algebra.symmetric(slope.length, (i, j) => algebra.plus(explained[i][j], residual[i][j]));
}

/** The Kalman (1960) filter of a state space, or its extended or unscented form. `requireFilter` says whether it applies. */
export function gaussianFilter(space: StateSpace, options: GaussianOptions): GaussianFilter {
  const algebra = new Algebra(space.graph);
  const { zero, one } = algebra;
  const { hidden, noises, startNoises } = space;
  const states = new Set(hidden.filter(({ revealed }) => !revealed).map(({ node }) => node));
  const linearise = options.filter === "unscented" ? unscented(states, options.sigmaPoints) : tangent;
  const leaves = [...hidden.map(({ node }) => node), ...noises];

  const start = linearise(
    algebra,
    hidden.map(({ start }) => start),
    startNoises,
    standardNormal(algebra, startNoises),
  );
  const mean = algebra.carriedVector("mean", start.mean);
  const covariance = algebra.carried("covariance", covarianceOf(algebra, start, algebra.identity(startNoises.length)));
  const directions = carriedDirections(
    algebra,
    hidden.map(({ diffuse }) => diffuse),
  );
  const prior: Gaussian = {
    mean: [...mean.value, ...noises.map(() => zero)],
    covariance: algebra.blocks(covariance.value, algebra.identity(noises.length)),
  };

  const densities = new Map(
    space.observations.map((observation) => [observation, directLogDensity(algebra, space, observation)]),
  );
  const filtering = space.observations.filter((observation) => densities.get(observation) === undefined);
  const expected = linearise(
    algebra,
    filtering.map(({ expression }) => expression),
    leaves,
    prior,
  );
  const predicted: Belief = {
    mean: [...prior.mean, ...filtering.map(() => zero)],
    covariance: algebra.blocks(prior.covariance, expected.residual),
    directions: directions.value,
  };
  let filtered = predicted;
  const updates = filtering.map((observation, row) => {
    const slope = [...expected.slope[row], ...algebra.identity(filtering.length)[row]];
    const learnt = algebra.dot(
      slope,
      filtered.mean.map((entry, i) => algebra.minus(entry, predicted.mean[i])),
    );
    const innovation = algebra.minus(observation.value, algebra.plus(expected.mean[row], learnt));
    const step = update(algebra, filtered, predicted, { ...observation, slope, innovation });
    filtered = step.belief;
    densities.set(observation, step.update.logDensity);
    return step.update;
  });

  const transition = linearise(
    algebra,
    hidden.map(({ next }) => next),
    leaves,
    filtered,
  );
  mean.set(transition.mean);
  covariance.set(covarianceOf(algebra, transition, filtered.covariance));
  directions.set(transition.slope, filtered.directions);
  const terms = Array.from(densities, ([{ active, logJacobian }, density = zero]) =>
    algebra.when(active, algebra.plus(density, logJacobian)),
  );
  const counts = options.skip
    ? algebra.apply("lessOrEqual", algebra.constant(options.skip - space.lead), algebra.time())
    : one;
  return { algebra, leaves, term: algebra.when(counts, algebra.sum(terms)), predicted, filtered, updates, transition };
}

/** A smoother that leaves less than this share of a diffuse variance has left only rounding. */
const leastUnexplained = 1e-6;

export interface Moments {
  readonly mean: NodeId;
  readonly variance: NodeId;
}

/** The moments of each variable that is affine in what is hidden. The variance is infinite while a diffuse start lasts. */
export function momentsOf(
  space: StateSpace,
  { algebra, leaves }: GaussianFilter,
  belief: Belief,
): Map<string, Moments> {
  const affine = [...space.variables].filter(([, node]) => firstNonlinear(algebra, [node], leaves) === undefined);
  return new Map(
    affine.map(([name, node]) => {
      const slope = jacobian(algebra, [node], leaves);
      const varianceIn = (part: Matrix) => algebra.sandwich(slope, part)[0][0];
      const bounded = varianceIn(belief.covariance);
      const unbounded = observeDiffuse(algebra, belief.directions, slope[0], algebra.one).variance;
      const left = belief.unexplained ? varianceIn(belief.unexplained) : unbounded;
      const isDiffuse = algebra.apply(
        "and",
        algebra.apply("less", algebra.zero, unbounded),
        algebra.apply("less", algebra.scaled(leastUnexplained, unbounded), left),
      );
      const variance = algebra.apply("max", bounded, algebra.zero);
      return [
        name,
        {
          mean: algebra.at([node], leaves, belief.mean)[0],
          variance: algebra.when(isDiffuse, algebra.constant(Infinity), variance),
        },
      ];
    }),
  );
}

/** The host's nodes for what a filter reads. Whatever has none is shared with the host by name. */
export interface Bindings {
  /** The filter's start reads these too, so one that it depends on must be fixed within a run. */
  readonly parameters: ReadonlyMap<string, NodeId>;
  /** By the name of the observed variable, or of the model's input. */
  readonly data: ReadonlyMap<string, NodeId>;
}

/**
 * Adds a filter's step to another graph, with memories of its own whose names start with `prefix`. It gives the term of the
 * log-likelihood, the filtered mean and covariance of `space.hidden`, and the filtered moments of the model's variables.
 */
export function addFilter(
  host: GraphBuilder,
  space: StateSpace,
  options: GaussianOptions,
  bindings: Bindings,
  prefix: string,
) {
  const filter = gaussianFilter(space, options);
  const { algebra, term, filtered } = filter;
  const size = space.hidden.length;
  const mean = filtered.mean.slice(0, size);
  const covariance = filtered.covariance.slice(0, size).map((row) => row.slice(0, size));
  const moments = momentsOf(space, filter, filtered);
  const inputs = new Map([
    ...bindings.data,
    ...Array.from(bindings.data, ([name, id]) => [dataInput(name), id] as const),
  ]);
  const bound = (node: GraphNode) =>
    node.kind === "parameter"
      ? bindings.parameters.get(algebra.parameters[node.index])
      : node.kind === "input"
        ? inputs.get(algebra.inputs[node.index])
        : undefined;
  const roots = [
    term,
    ...mean,
    ...covariance.flat(),
    ...[...moments.values()].flatMap(({ mean, variance }) => [mean, variance]),
  ];
  const { node } = embed(host, algebra, roots, prefix, bound);
  return {
    term: node(term),
    mean: mean.map(node),
    covariance: covariance.map((row) => row.map(node)),
    variables: new Map(
      Array.from(moments, ([name, { mean, variance }]) => [name, { mean: node(mean), variance: node(variance) }]),
    ),
  };
}
