import type { Backend } from "../../engine/index.js";
import type { NodeId } from "../../graph/graph.js";
import { updateRegimes } from "../../graph/regimes.js";
import { fail } from "../../language/problem.js";
import { Algebra, type Vector } from "../algebra.js";
import { changingNodes } from "../stages.js";
import { drawsIn, firstNonlinear } from "../state-space/dependence.js";
import type { StateSpace } from "../state-space/state-space.js";
import { type Branch, branchesOf, NoChain, withoutRevealed } from "./branches.js";
import { directLogDensity } from "./direct.js";
import { gaussianFilter, type Moments } from "./gaussian.js";
import { compileTwoPasses } from "./smoother.js";

export interface MarkovOptions {
  readonly filter: "markov";
  readonly skip?: number;
}

/** The state space on one branch, where nothing is hidden but the step's own noise. */
function given(algebra: Algebra, space: StateSpace, { at }: Branch): StateSpace {
  const observations = space.observations.map((observation) => {
    const [expression] = at([observation.expression]);
    return { ...observation, expression };
  });
  const laws = Array.from(space.laws, ([shock, { name, args }]) => {
    const filled = Object.entries(args).map(([key, id]) => [key, at([id])[0]]);
    return [at([shock])[0], { name, args: Object.fromEntries(filled) }] as const;
  });
  const noises = drawsIn(
    algebra,
    observations.map(({ expression }) => expression),
  );
  return { ...space, graph: algebra, hidden: [], startNoises: [], noises, observations, laws: new Map(laws) };
}

function withoutDensity(algebra: Algebra, space: StateSpace): NoChain | undefined {
  const odd = space.observations.find((observation) => {
    if (directLogDensity(algebra, space, observation) !== undefined) return false;
    const draws = drawsIn(algebra, [observation.expression]);
    const isNormal = draws
      .map((id) => algebra.nodes[id])
      .every((node) => node.kind === "draw" && node.law === "normal");
    return draws.length === 0 || !isNormal || firstNonlinear(algebra, [observation.expression], draws) !== undefined;
  });
  return (
    odd &&
    new NoChain(
      odd.name,
      `in some regime \`${odd.name}\` is not linear in normal shocks, or in one shock of another kind`,
    )
  );
}

/** The chain, and for each distinct distribution of the observations the branches that have it. */
function chainOf(whole: StateSpace) {
  const space = withoutRevealed(whole);
  if (space instanceof NoChain) return space;
  const algebra = new Algebra(space.graph);
  const chain = branchesOf(algebra, space);
  if (chain instanceof NoChain) return chain;
  const emissions = new Map<string, { space: StateSpace; members: number[] }>();
  for (const [position, branch] of chain.branches.entries()) {
    const own = given(algebra, space, branch);
    const key = String(own.observations.map(({ expression }) => expression));
    const obstacle = emissions.has(key) ? undefined : withoutDensity(algebra, own);
    if (obstacle) return obstacle;
    const emission = emissions.get(key) ?? { space: own, members: [] };
    emission.members.push(position);
    emissions.set(key, emission);
  }
  const variables = new Map<string, Vector>();
  const values = chain.branches.map(({ at }) => at([...space.variables.values()]));
  for (const [i, name] of [...space.variables.keys()].entries()) {
    const onBranches = values.map((all) => all[i]);
    if (drawsIn(algebra, onBranches).length === 0) variables.set(name, onBranches);
  }
  return { algebra, ...chain, emissions: [...emissions.values()], variables };
}

export function obstacleToChain(space: StateSpace): NoChain | undefined {
  const chain = chainOf(space);
  return chain instanceof NoChain ? chain : undefined;
}

/** Hamilton's (1989) filter, for hidden states that move among a few values. It is exact. */
export function markovFilter(space: StateSpace, { skip }: MarkovOptions) {
  const chain = chainOf(space);
  if (chain instanceof NoChain)
    fail("H413", `The markov filter cannot apply: ${chain.reason}.`, "Use `filter: particle`.");
  const { start, branches, emissions, variables } = chain;
  let grown = chain.algebra;
  const densities = emissions.map((emission) => {
    const filter = gaussianFilter({ ...emission.space, graph: grown }, { filter: "kalman" });
    grown = filter.algebra;
    return filter;
  });
  const algebra = grown;
  const belief = algebra.carriedVector("regime", start);
  const predicted = branches.map(({ from, probability }) => algebra.times(belief.value[from], probability));
  const weights = emissions.map(({ members }) => algebra.sum(members.map((member) => predicted[member])));
  const update = updateRegimes(
    algebra,
    weights,
    densities.map(({ term }) => term),
  );
  // How much likelier the observations have made each branch.
  const ratios: NodeId[] = [];
  for (const [i, { members }] of emissions.entries())
    for (const member of members) ratios[member] = algebra.when(weights[i], algebra.over(update.belief[i], weights[i]));
  const filtered = predicted.map((weight, i) => algebra.times(weight, ratios[i]));
  belief.set(start.map((_, state) => algebra.sum(filtered.filter((_, i) => branches[i].to === state))));
  const counts = skip ? algebra.apply("lessOrEqual", algebra.constant(skip - space.lead), algebra.time()) : algebra.one;

  /** The moments of each variable that the regime fixes, under these probabilities of the branches. */
  function momentsAt(probabilities: Vector): Map<string, Moments> {
    const average = (values: Vector) =>
      algebra.sum(values.map((value, i) => algebra.when(probabilities[i], algebra.times(probabilities[i], value))));
    return new Map(
      Array.from(variables, ([name, values]) => {
        if (values.every((value) => value === values[0])) return [name, { mean: values[0], variance: algebra.zero }];
        const mean = average(values);
        const gaps = values.map((value) => algebra.minus(value, mean));
        return [name, { mean, variance: average(gaps.map((gap) => algebra.times(gap, gap))) }];
      }),
    );
  }

  /** With one observation, normal in every regime: the probability of a lower one. */
  function rank(): NodeId {
    const missing = algebra.constant(Number.NaN);
    if (space.observations.length > 1 || densities.some(({ updates }) => updates.length === 0)) return missing;
    const below = densities.map(({ updates: [{ innovation, innovationVariance }] }) => {
      const standard = algebra.over(innovation, algebra.apply("sqrt", innovationVariance));
      return algebra.scaled(0.5, algebra.apply("erfc", algebra.scaled(-Math.SQRT1_2, standard)));
    });
    return algebra.when(space.observations[0].active, algebra.dot(weights, below), missing);
  }

  /** Baum and others' (1970) backward pass, scaled by the filter's own densities. */
  function compileSmoother(wanted: (moments: Map<string, Moments>) => Vector, backend: Backend) {
    const passing = branches.map(({ probability }, i) => algebra.times(probability, ratios[i]));
    const forward = changingNodes(algebra);
    const later = algebra.carriedVector(
      "later",
      start.map(() => algebra.one),
    );
    const ahead = branches.map(({ to }, i) => algebra.times(passing[i], later.value[to]));
    later.set(start.map((_, state) => algebra.sum(ahead.filter((_, i) => branches[i].from === state))));
    const smoothed = branches.map(({ to }, i) => algebra.times(filtered[i], later.value[to]));
    return compileTwoPasses(algebra, wanted(momentsAt(smoothed)), forward, backend);
  }

  return {
    algebra,
    term: algebra.when(counts, update.logDensity),
    variables: [...variables.keys()],
    predicted,
    filtered,
    momentsAt,
    rank,
    compileSmoother,
  };
}
