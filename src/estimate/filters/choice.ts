import type { NodeId } from "../../graph/graph.js";
import type { ModelGraph } from "../../graph/model-graph.js";
import { reachable } from "../../graph/traverse.js";
import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { Algebra, type Vector } from "../algebra.js";
import { drawsIn, firstNonlinear } from "../state-space/dependence.js";
import type { HiddenState, StateSpace } from "../state-space/state-space.js";
import { directLogDensity } from "./direct.js";
import { obstacleToChain } from "./markov.js";
import { particleMoves } from "./proposal.js";

export const filterNames = ["kalman", "extended", "unscented", "markov", "particle"] as const;
export type FilterName = (typeof filterNames)[number];

/** Why a filter cannot apply, as a clause, and the variable whose equation is to blame. */
interface Obstacle {
  readonly reason: string;
  readonly variable: string;
}

const quoted = (names: Iterable<string>) => listed(Array.from(new Set(names), (name) => `\`${name}\``));

/** The smallest equation that holds `node`, and so the one in which it is written. */
function equationWith({ graph, equations }: StateSpace, node: NodeId) {
  const holders = equations.map((equation) => ({ ...equation, nodes: reachable(graph, [equation.node], false) }));
  return holders.filter(({ nodes }) => nodes.includes(node)).sort((a, b) => a.nodes.length - b.nodes.length)[0];
}

function nameOfDraw({ graph, hidden }: StateSpace, id: NodeId): string {
  const node = graph.nodes[id];
  const stream = node.kind === "draw" ? node.stream.replace(/^init | angle$/g, "") : "";
  return hidden.find((state) => state.node === id)?.name ?? stream;
}

function nonNormal(space: StateSpace, roots: Vector): Obstacle | undefined {
  for (const id of drawsIn(space.graph, roots)) {
    const node = space.graph.nodes[id];
    if (node.kind !== "draw" || node.law === "normal") continue;
    const variable = nameOfDraw(space, id);
    return { variable, reason: `${node.once ? "the start of" : "the shock"} \`${variable}\` is not normal` };
  }
  return undefined;
}

function nonlinear(space: StateSpace, roots: Vector): Obstacle | undefined {
  const node = firstNonlinear(space.graph, roots, drawsIn(space.graph, roots));
  if (node === undefined) return undefined;
  const unknown = drawsIn(space.graph, [node]).map((id) => nameOfDraw(space, id));
  const equation = equationWith(space, node);
  const where = equation ? `the equation of \`${equation.name}${equation.next ? "[t+1]" : ""}\`` : "a start";
  return {
    variable: equation?.name ?? unknown[0],
    reason: `${where} is not linear in ${quoted(unknown)}, which the data do not fix`,
  };
}

/** A Gaussian filter learns from covariances, so it learns nothing of a state that only sets the size of the noise. */
function scaleOnly(algebra: Algebra, space: StateSpace, observed: Vector): Obstacle | undefined {
  const reached = (change: (roots: Vector) => Vector) => {
    const found = new Set<HiddenState>();
    const add = (roots: Vector) => {
      const draws = drawsIn(algebra, change(roots));
      for (const state of space.hidden) if (draws.includes(state.node)) found.add(state);
    };
    add(observed);
    for (const { next } of found) add([next]);
    return found;
  };
  const inMean = reached((roots) =>
    algebra.at(
      roots,
      space.noises,
      space.noises.map(() => algebra.zero),
    ),
  );
  const state = [...reached((roots) => roots)].find((other) => !inMean.has(other));
  return (
    state && {
      variable: state.name,
      reason: `\`${state.name}\` is hidden and sets only the size of the noise, so it would learn nothing about it`,
    }
  );
}

function obstacleTo(filter: FilterName, space: StateSpace): Obstacle | undefined {
  const diffuse = space.hidden.find((state) => state.diffuse);
  if (diffuse && filter !== "kalman")
    return { variable: diffuse.name, reason: `the start of \`${diffuse.name}\` is diffuse` };
  if (filter === "markov") return obstacleToChain(space);
  if (filter === "particle") {
    const { first, later } = particleMoves(space);
    const [variable] = [...later.unsolved, ...first.unsolved];
    return variable === undefined
      ? undefined
      : { variable, reason: `the equation of \`${variable}\` cannot be solved for a shock of its own` };
  }
  const algebra = new Algebra(space.graph);
  const filtering = space.observations.filter(
    (observation) => directLogDensity(algebra, space, observation) === undefined,
  );
  const observed = filtering.map(({ expression }) => expression);
  const roots = [...observed, ...space.hidden.flatMap(({ next, start }) => [next, start])];
  return (
    nonNormal(space, roots) ?? (filter === "kalman" ? nonlinear(space, roots) : scaleOnly(algebra, space, observed))
  );
}

/** An observation that bends all of its own noise, as a censored or a binary one does, is nowhere near normal. */
function requireNormalErrors(space: StateSpace, model: ModelGraph): void {
  const algebra = new Algebra(space.graph);
  const bent = space.observations.find((observation) => {
    if (directLogDensity(algebra, space, observation) !== undefined) return false;
    const noises = drawsIn(algebra, [observation.expression]).filter((id) => space.noises.includes(id));
    return (
      noises.length > 0 && noises.every((id) => firstNonlinear(algebra, [observation.expression], [id]) !== undefined)
    );
  });
  if (bent)
    fail(
      "H413",
      `No filter is exact here, and \`${bent.name}\` is not linear in any of its shocks, so an approximate one could be far off.`,
      "Write it as a distribution, as in `shock y ~ bernoulli(normal_cdf(x))`, add an error of measurement, or use `method: msm`. `filter: unscented` treats it as normal all the same.",
      model.variables.get(bent.name)?.span,
    );
}

function wayOut(space: StateSpace): string {
  const able = filterNames.find((filter) => filter !== "extended" && !obstacleTo(filter, space));
  if (able) return `Use \`filter: ${able}\`.`;
  if (space.hidden.some(({ diffuse }) => diffuse))
    return "Only `kalman` takes a diffuse start. Write a wide one instead, as in `init x ~ normal(sd: 10)`, and use `unscented` or `particle`.";
  return "Add an error of measurement to what is observed and use `filter: particle`, or use `method: msm`, which needs no filter.";
}

/** The filter that was asked for, or else an exact one where one applies and `unscented` where none does. Fails if that cannot apply. */
export function chooseFilter(space: StateSpace, model: ModelGraph, wanted?: FilterName): FilterName {
  const isDiffuse = space.hidden.some(({ diffuse }) => diffuse);
  const exact = (["kalman", "markov"] as const).find((name) => wanted || isDiffuse || !obstacleTo(name, space));
  const filter = wanted ?? exact ?? "unscented";
  const obstacle = obstacleTo(filter, space);
  if (!obstacle && !wanted && !exact) requireNormalErrors(space, model);
  if (!obstacle) return filter;
  const message = `The ${filter === "kalman" ? "Kalman" : filter} filter cannot apply: ${obstacle.reason}.`;
  return fail("H413", message, wayOut(space), model.variables.get(obstacle.variable)?.span);
}
