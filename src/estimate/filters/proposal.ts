import type { NodeId } from "../../graph/graph.js";
import type { Distribution } from "../../graph/model-graph.js";
import { substitute } from "../../graph/substitute.js";
import { reachable } from "../../graph/traverse.js";
import { Algebra, type Vector } from "../algebra.js";
import { normalLogDensity } from "../densities.js";
import { drawsIn, firstNonlinear, readersOf } from "../state-space/dependence.js";
import type { Observation, StateSpace } from "../state-space/state-space.js";
import { solveFor } from "./direct.js";
import { jacobian } from "./linearise.js";

/** What one particle does in one step: it moves, meets the observations, and is weighted. */
export interface Move {
  readonly logWeight: NodeId;
  /** What it takes into the next step. */
  readonly carried: Vector;
  readonly variables: ReadonlyMap<string, NodeId>;
  /** For an observation with normal noise: the probability of a value below it. */
  readonly ranks: ReadonlyMap<string, NodeId>;
  /** The observed variables in which no shock can be solved for. With any, the move is of no use. */
  readonly unsolved: readonly string[];
}

type Laws = ReadonlyMap<NodeId, Distribution>;

function mapLaws(laws: Laws, change: (id: NodeId) => NodeId): [NodeId, Distribution][] {
  return Array.from(laws, ([id, { name, args }]) => [
    change(id),
    { name, args: Object.fromEntries(Object.entries(args).map(([key, argument]) => [key, change(argument)])) },
  ]);
}

/**
 * Draws shocks among `usable` so that `expression` equals `value`, and gives the density of that value. Normal shocks that
 * enter linearly are drawn from their joint distribution given the value.
 */
function explain(algebra: Algebra, expression: NodeId, value: NodeId, usable: Vector, laws: Laws) {
  const normals = usable.filter((id) => {
    const node = algebra.nodes[id];
    return node.kind === "draw" && node.law === "normal";
  });
  const linear: NodeId[] = [];
  for (const draw of normals)
    if (firstNonlinear(algebra, [expression], [...linear, draw]) === undefined) linear.push(draw);
  if (linear.length > 0) {
    const [loadings] = jacobian(algebra, [expression], linear);
    const variance = algebra.dot(loadings, loadings);
    const innovation = algebra.minus(
      value,
      algebra.at(
        [expression],
        linear,
        linear.map(() => algebra.zero),
      )[0],
    );
    const miss = algebra.over(algebra.minus(value, expression), variance);
    const score = algebra.over(innovation, algebra.apply("sqrt", algebra.scaled(2, variance)));
    return {
      shocks: linear,
      values: linear.map((draw, i) => algebra.plus(draw, algebra.times(loadings[i], miss))),
      logDensity: normalLogDensity(algebra, innovation, variance),
      rank: algebra.scaled(0.5, algebra.apply("erfc", algebra.apply("negate", score))),
    };
  }
  const standard = { name: "normal", args: { mean: algebra.zero, sd: algebra.one } };
  const others = [...laws].filter(([shock]) => {
    const fresh = drawsIn(algebra, [shock]).filter(
      (draw) => !drawsIn(algebra, Object.values(laws.get(shock)?.args ?? {})).includes(draw),
    );
    return fresh.every((draw) => usable.includes(draw));
  });
  for (const [shock, law] of [...others, ...normals.map((draw) => [draw, standard] as const)]) {
    const solved = solveFor(algebra, shock, law, expression, value);
    if (solved) return { shocks: [shock], values: [solved.value], logDensity: solved.logDensity, rank: undefined };
  }
  return undefined;
}

interface Parts {
  readonly algebra: Algebra;
  readonly space: StateSpace;
  /** The noises that the observations of their own step read. */
  readonly observedNoises: Vector;
  readonly kept: Vector;
  readonly standIns: Vector;
  readonly variables: ReadonlyMap<string, NodeId>;
}

function moveOf(parts: Parts, states: Vector, earlierLaws: Laws, observations: readonly Observation[]): Move {
  const { algebra, space, observedNoises, standIns } = parts;
  const changes: [Vector, Vector][] = [[space.hidden.map(({ node }) => node), states]];
  const changed = (id: NodeId, from = 0) =>
    changes.slice(from).reduce((root, [leaves, values]) => algebra.at([root], leaves, values)[0], id);
  const unseen = new Map(Array.from(parts.variables, ([name, id]) => [name, changed(id)]));
  const spent = new Set(standIns);
  const drawsOf = ({ expression }: Observation) => drawsIn(algebra, [changed(expression)]);
  const waiting = observations.toSorted((a, b) => drawsOf(a).length - drawsOf(b).length);
  const [terms, ranks, unsolved]: [NodeId[], Map<string, NodeId>, string[]] = [[], new Map(), []];
  for (const [position, observation] of waiting.entries()) {
    const { name, value, active, logJacobian } = observation;
    const later = new Set(waiting.slice(position + 1).flatMap(drawsOf));
    const fresh = drawsOf(observation)
      .filter((draw) => !spent.has(draw))
      .reverse();
    const exclusive = fresh.filter((draw) => !later.has(draw));
    const laws = new Map([...mapLaws(space.laws, changed), ...mapLaws(earlierLaws, (id) => changed(id, 1))]);
    const found = [exclusive.filter((draw) => observedNoises.includes(draw)), exclusive, fresh]
      .map((usable) => explain(algebra, changed(observation.expression), value, usable, laws))
      .find((explanation) => explanation !== undefined);
    for (const draw of fresh) spent.add(draw);
    if (!found) {
      unsolved.push(name);
      continue;
    }
    terms.push(algebra.when(active, algebra.plus(found.logDensity, logJacobian)));
    if (found.rank !== undefined) ranks.set(name, algebra.when(active, found.rank, algebra.constant(Number.NaN)));
    changes.push([found.shocks, found.shocks.map((shock, i) => algebra.when(active, found.values[i], shock))]);
  }
  return {
    logWeight: algebra.sum(terms),
    carried: parts.kept.map((id) => changed(id)),
    variables: space.lead ? unseen : new Map(Array.from(unseen, ([name, id]) => [name, changed(id, 1)])),
    ranks,
    unsolved,
  };
}

/**
 * A particle's first move and its later ones. A later move starts with the transition from the step before, so that the
 * shock of an observed state can be solved for. `standIns` stand for what the particle carries.
 */
export function particleMoves(space: StateSpace) {
  const algebra = new Algebra(space.graph);
  const { hidden, noises, startNoises, observations } = space;
  const observedNoises = drawsIn(
    algebra,
    observations.map(({ expression }) => expression),
  ).filter((id) => noises.includes(id));
  const fresh = noises.filter((id) => !observedNoises.includes(id));
  const isFresh = (id: NodeId) => drawsIn(algebra, [id]).some((draw) => fresh.includes(draw));
  const laws = new Map([...space.laws].filter(([shock]) => isFresh(shock)));
  // The first thing carried orders the particles, so it should be a state that the data never fix.
  const roots = [
    ...hidden.toSorted((a, b) => Number(a.revealed) - Number(b.revealed)).map(({ next }) => next),
    ...[...laws.values()].flatMap(({ args }) => Object.values(args)),
  ];
  const late = readersOf(algebra, roots, fresh);
  const argumentsOf = (id: NodeId) => {
    const node = algebra.nodes[id];
    return late.has(id) && node.kind === "operation" ? node.args : [];
  };
  const frontier = new Set(roots.flatMap((root) => [root, ...reachable(algebra, [root], false).flatMap(argumentsOf)]));
  const early = [...frontier].filter((id) => !late.has(id) && algebra.constantValue(id) === undefined);
  const kept = early.filter((id) => drawsIn(algebra, [id]).length > 0);
  const standIns = kept.map((_, i) => algebra.draw(`carried ${i}`, "normal"));
  const before = new Map(
    early.map((id) => [id, standIns[kept.indexOf(id)] ?? algebra.delayed(`before ${id}`, id, 1, algebra.zero)]),
  );
  const stepBack = (id: NodeId) => substitute(algebra, [id], (node) => before.get(node))[0];
  const redrawn = startNoises.map((id) => {
    const node = algebra.nodes[id];
    return node.kind === "draw" ? algebra.draw(node.stream, node.law) : id;
  });
  const variables = new Map([...space.variables].filter(([, id]) => !isFresh(id)));
  const parts = { algebra, space, observedNoises, kept, standIns, variables };
  const starts = algebra.at(
    hidden.map(({ start }) => start),
    startNoises,
    redrawn,
  );
  return {
    algebra,
    standIns,
    first: moveOf(
      parts,
      starts,
      new Map(),
      observations.filter(({ from }) => from === 0),
    ),
    later: moveOf(
      parts,
      hidden.map(({ next }) => stepBack(next)),
      new Map(mapLaws(laws, stepBack)),
      observations,
    ),
  };
}
