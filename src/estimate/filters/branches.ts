import type { NodeId } from "../../graph/graph.js";
import { substitute } from "../../graph/substitute.js";
import { reachable } from "../../graph/traverse.js";
import { Algebra, type Vector } from "../algebra.js";
import { drawsIn, readersOf } from "../state-space/dependence.js";
import type { HiddenState, StateSpace } from "../state-space/state-space.js";

const mostStates = 256;
const mostBranches = 4096;

/** Why the hidden states are no Markov chain, as a clause, and the variable to blame. */
export class NoChain {
  constructor(
    readonly variable: string,
    readonly reason: string,
  ) {}
}

/** One way in which a step can go. */
export interface Branch {
  readonly from: number;
  readonly to: number;
  readonly probability: NodeId;
  /** Expressions of the state space, as they are on this branch. */
  at(roots: Vector): NodeId[];
}

type Known = ReadonlyMap<NodeId, NodeId>;

/**
 * An observed state is hidden until its own step. That is put back into the observation: its equation of a step ago, on
 * the chain as it was then.
 */
export function withoutRevealed(space: StateSpace): StateSpace | NoChain {
  const revealed = space.hidden.filter((state) => state.revealed);
  if (revealed.length === 0) return space;
  const algebra = new Algebra(space.graph);
  const chain = space.hidden.filter((state) => !state.revealed);
  const nexts = revealed.map(({ next }) => next);
  const expressions = space.observations.map(({ expression }) => expression);
  const elsewhere = drawsIn(algebra, [...chain.map(({ next }) => next), ...expressions]);
  const entangled = revealed.find(({ next }) =>
    drawsIn(algebra, [next]).some((draw) => space.noises.includes(draw) && elsewhere.includes(draw)),
  );
  if (entangled) return new NoChain(entangled.name, `\`${entangled.name}\` shares a shock with something else`);
  const draws = drawsIn(algebra, nexts);
  const earlier = chain
    .filter(({ node }) => draws.includes(node))
    .map(
      (state): HiddenState => ({ ...state, node: algebra.draw(`earlier ${state.node}`, "normal"), next: state.node }),
    );
  const random = readersOf(algebra, nexts, draws);
  const stepBack = (roots: Vector) =>
    substitute(algebra, roots, (id, node) => {
      if (random.has(id)) return earlier.find(({ next }) => next === id)?.node;
      return node.kind === "constant" ? id : algebra.delayed(`before ${id}`, id, 1, algebra.one);
    });
  const leaves = revealed.map(({ node }) => node);
  const filled = algebra.at(expressions, leaves, stepBack(nexts));
  const laws = Array.from(space.laws, ([shock, { name, args }]) => {
    if (!random.has(shock)) return [shock, { name, args }] as const;
    const moved = Object.entries(args).map(([key, id]) => [key, stepBack([id])[0]]);
    return [stepBack([shock])[0], { name, args: Object.fromEntries(moved) }] as const;
  });
  const observations = space.observations.map((observation, i) => ({ ...observation, expression: filled[i] }));
  return { ...space, graph: algebra, hidden: [...chain, ...earlier], observations, laws: new Map(laws) };
}

/** A uniform draw that `roots` compare with a known threshold. */
function firstTest(algebra: Algebra, roots: Vector) {
  for (const id of reachable(algebra, roots, false)) {
    const node = algebra.nodes[id];
    if (node.kind !== "operation" || (node.operation !== "less" && node.operation !== "lessOrEqual")) continue;
    for (const side of [0, 1]) {
      const [draw, threshold] = [node.args[side], node.args[1 - side]];
      const found = algebra.nodes[draw];
      if (found.kind === "draw" && found.law === "uniform" && drawsIn(algebra, [threshold]).length === 0)
        return { id, draw, threshold, holdsBelow: side === 0 };
    }
  }
  return undefined;
}

/** The first condition in `roots` that is known in each step, such as that of a scheduled shock. */
function firstKnownChoice(algebra: Algebra, roots: Vector): NodeId | undefined {
  for (const id of reachable(algebra, roots, false)) {
    const node = algebra.nodes[id];
    if (node.kind === "operation" && node.operation === "select" && drawsIn(algebra, [node.args[0]]).length === 0)
      return node.args[0];
  }
  return undefined;
}

interface Outcome {
  readonly probability: NodeId;
  /** Substitutions, to be made in order. */
  readonly steps: readonly Known[];
  /** The draws that they speak of. */
  readonly used: readonly NodeId[];
}

const through = (algebra: Algebra, roots: Vector, steps: readonly Known[]) =>
  steps.reduce((current, known) => substitute(algebra, current, (id) => known.get(id)), [...roots]);

/** Every way in which the comparisons of uniform draws in `roots` can fall, and the known choices in the first `states` of them. */
function outcomesOf(algebra: Algebra, roots: Vector, states: number, first: Known): Outcome[] {
  const { zero, one } = algebra;
  const outcomes: Outcome[] = [];
  function descend(
    current: Vector,
    steps: readonly Known[],
    ranges: ReadonlyMap<NodeId, readonly [NodeId, NodeId]>,
    given = one,
  ) {
    const widths = Array.from(ranges.values(), ([low, high]) => algebra.apply("max", algebra.minus(high, low), zero));
    const probability = widths.reduce((product, width) => algebra.times(product, width), given);
    if (probability === zero || outcomes.length > mostBranches) return;
    const test = firstTest(algebra, current);
    const choice = test ? undefined : firstKnownChoice(algebra, current.slice(0, states));
    if (choice !== undefined)
      for (const holds of [one, zero]) {
        const known = new Map([[choice, holds]]);
        const weight = algebra.when(choice, holds, algebra.minus(one, holds));
        descend(through(algebra, current, [known]), [...steps, known], ranges, algebra.times(given, weight));
      }
    else if (!test) outcomes.push({ probability, steps, used: [...ranges.keys()] });
    else
      for (const isBelow of [true, false]) {
        const [low, high] = ranges.get(test.draw) ?? [zero, one];
        const range = isBelow
          ? ([low, algebra.apply("min", high, test.threshold)] as const)
          : ([algebra.apply("max", low, test.threshold), high] as const);
        const known = new Map([[test.id, isBelow === test.holdsBelow ? one : zero]]);
        descend(through(algebra, current, [known]), [...steps, known], new Map(ranges).set(test.draw, range), given);
      }
  }
  descend(through(algebra, roots, [first]), [first], new Map());
  return outcomes;
}

/** The values that the hidden states can take together, found by following every branch from the start. */
export function branchesOf(algebra: Algebra, space: StateSpace): { start: NodeId[]; branches: Branch[] } | NoChain {
  const { hidden, observations, laws } = space;
  const states: Vector[] = [];
  const positions = new Map<string, number>();
  // An observed count has a probability of its own, and is no choice to be followed.
  const mixed = observations.map(({ expression }) => expression).filter((expression) => !laws.has(expression));
  const blamed = (hidden[0] ?? observations[0]).name;

  function follow(values: Vector, also: Vector, known: Known): (Omit<Branch, "from"> | NoChain)[] {
    return outcomesOf(algebra, [...values, ...also], values.length, known).map(({ probability, steps, used }) => {
      const at = (roots: Vector) => through(algebra, roots, steps);
      const reached = at(values);
      const open = hidden.find((_, i) => algebra.constantValue(reached[i]) === undefined);
      if (open) return new NoChain(open.name, `\`${open.name}\` is hidden, and does not move among a few fixed values`);
      if (drawsIn(algebra, at(observations.map(({ expression }) => expression))).some((draw) => used.includes(draw)))
        return new NoChain(blamed, "an observed variable reads the uniform shock that moves the chain");
      const to = positions.get(String(reached)) ?? states.push(reached) - 1;
      positions.set(String(reached), to);
      return { to, probability, at };
    });
  }

  const openings = follow(
    hidden.map(({ start }) => start),
    [],
    new Map(),
  );
  const branches: Branch[] = [];
  for (const opening of openings) if (opening instanceof NoChain) return opening;
  for (const [from, values] of states.entries()) {
    const known = new Map(hidden.map(({ node }, i) => [node, values[i]]));
    for (const branch of follow(
      hidden.map(({ next }) => next),
      mixed,
      known,
    ))
      if (branch instanceof NoChain) return branch;
      else branches.push({ ...branch, from });
    if (states.length > mostStates || branches.length > mostBranches)
      return new NoChain(blamed, `the chain has more than ${mostStates} states or ${mostBranches} moves`);
  }
  const start = states.map((_, state) =>
    algebra.sum(openings.flatMap((opening) => ("to" in opening && opening.to === state ? [opening.probability] : []))),
  );
  return { start, branches };
}
