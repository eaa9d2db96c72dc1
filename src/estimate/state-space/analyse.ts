import type { NodeId } from "../../graph/graph.js";
import type { ModelGraph, ModelVariable } from "../../graph/model-graph.js";
import { prune, reachable } from "../../graph/traverse.js";
import { fail } from "../../language/problem.js";
import { didYouMean, listed } from "../../language/suggest.js";
import { drawsIn } from "./dependence.js";
import { firstRandomStep } from "./first-noise.js";
import { poolNoises } from "./pool.js";
import { type History, type Observed, split } from "./split.js";
import type { StateSpace } from "./state-space.js";

export type { Observed } from "./split.js";

/** A filter's step grows with the square or the cube of these. */
const mostHidden = 64;
const mostNoises = 128;

function variableOf(model: ModelGraph, name: string): ModelVariable {
  return (
    model.variables.get(name) ??
    fail(
      "H411",
      model.parameters.has(name)
        ? `\`${name}\` is a parameter, not a variable.`
        : `\`${model.name}\` has no variable \`${name}\`.`,
      didYouMean(name, model.variables.keys(), `Its variables are ${listed(model.variables.keys())}.`),
    )
  );
}

/** The memories that the observed variables read, each as little hidden as its start allows. */
function historiesOf({ graph }: ModelGraph, roots: readonly NodeId[], diffuse: readonly string[]): History[] {
  const depths = new Map<number, number>();
  for (const id of reachable(graph, roots, true)) {
    const node = graph.nodes[id];
    if (node.kind === "past") depths.set(node.memory, Math.max(node.lag, depths.get(node.memory) ?? 0));
  }
  const histories = Array.from(depths, ([memory, depth]) => {
    const name = graph.memories[memory].name.replace(/\[t\+1\]$/, "");
    const isRandom = diffuse.includes(name) || drawsIn(graph, [graph.memories[memory].initial]).length > 0;
    return { memory, name, depth, diffuse: diffuse.includes(name), hidden: isRandom ? depth : 0 };
  });
  return histories.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
}

/** Everything is taken to follow from the data until its own equation shows that it does not. */
function settle(model: ModelGraph, observed: readonly Observed[], histories: readonly History[], lead: number) {
  for (;;) {
    if (histories.reduce((count, { hidden }) => count + hidden, 0) > mostHidden)
      fail(
        "H413",
        `The data leave more than ${mostHidden} numbers hidden in each step, counting each lag: those of ${listed(histories.filter(({ hidden }) => hidden > 0).map(({ name }) => `\`${name}\``))}.`,
        "Observe more, fill the gaps, shorten the lags, or use `method: msm`, which needs no filter.",
      );
    const step = split(model, observed, histories, lead);
    if (step.tooSmall.length === 0) return step;
    for (const history of step.tooSmall) history.hidden++;
  }
}

function requireNoises(observed: readonly string[], noises: number): void {
  const subject = `${listed(observed)} ${observed.length > 1 ? "are" : "is"} driven by`;
  if (noises < observed.length)
    fail(
      "H412",
      `${subject} ${noises === 0 ? "no shock" : "fewer shocks than that"}, so the data have no likelihood.`,
      "Give each observed variable a shock of its own, such as an error of measurement.",
    );
  if (noises > mostNoises)
    fail(
      "H413",
      `${subject} ${noises} shocks that do not merely add up, and a filter takes at most ${mostNoises}.`,
      "Let one shock stand for a group of agents, or use `method: msm`, which needs no filter.",
    );
}

/** Without the nodes that the search for it left behind, and in an order that depends on its meaning alone. */
function compact(space: StateSpace): StateSpace {
  const mapped = (to: (id: NodeId) => NodeId) => ({
    hidden: space.hidden.map((state) => ({
      ...state,
      node: to(state.node),
      start: to(state.start),
      next: to(state.next),
    })),
    noises: space.noises.map(to),
    startNoises: space.startNoises.map(to),
    observations: space.observations.map(({ expression, value, logJacobian, active, ...rest }) => ({
      ...rest,
      expression: to(expression),
      value: to(value),
      logJacobian: to(logJacobian),
      active: to(active),
    })),
    laws: new Map(
      Array.from(space.laws, ([id, { name, args }]) => [
        to(id),
        { name, args: Object.fromEntries(Object.entries(args).map(([key, argument]) => [key, to(argument)])) },
      ]),
    ),
    variables: new Map(Array.from(space.variables, ([name, id]) => [name, to(id)])),
    equations: space.equations.map((equation) => ({ ...equation, node: to(equation.node) })),
  });
  const roots: NodeId[] = [];
  mapped((id) => roots.push(id));
  const { graph, renumber } = prune(space.graph, roots);
  return { graph, lead: space.lead, ...mapped(renumber) };
}

export interface Analysis {
  /** The variables of whose starts nothing is known. */
  readonly diffuse?: readonly string[];
  /** The data are all there beforehand, so the state space may have a `lead`. They are not, for a filter inside a run. */
  readonly mayLead?: boolean;
  /** A diffuse state's mean is its `init`, and not 0, until the data fix it. That changes no likelihood. */
  readonly keepsStarts?: boolean;
}

/** The node of a state's next value, if that and its fixed start are all that make the state. */
function nextValue({ graph }: ModelGraph, { node, memory }: ModelVariable): NodeId | undefined {
  if (memory === undefined || graph.nodes[node].kind !== "past") return undefined;
  const { initial, source } = graph.memories[memory];
  return drawsIn(graph, [initial]).length === 0 ? source : undefined;
}

/**
 * Works out what the `observed` variables fix and what they leave hidden. An observed state should have been lowered with
 * its `init` set to its first observation.
 */
export function stateSpaceOf(
  model: ModelGraph,
  observed: readonly Observed[],
  { diffuse = [], mayLead = false, keepsStarts = false }: Analysis = {},
): StateSpace {
  const byName = observed.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const roots = byName.map(({ name }) => variableOf(model, name).node);
  const nexts = byName.flatMap(({ name, gaps }) =>
    gaps || diffuse.includes(name) ? [] : (nextValue(model, variableOf(model, name)) ?? []),
  );
  const lead = mayLead && nexts.length === roots.length ? 1 : 0;
  const seen = lead ? nexts : roots;
  // An observed variable comes after those that it reads.
  const order = reachable(model.graph, seen, false);
  const rank = (variable: Observed) => order.indexOf(seen[byName.indexOf(variable)]);
  const histories = historiesOf(model, roots, diffuse);
  const stray = diffuse.find((name) => !histories.some((history) => history.name === name));
  if (stray !== undefined)
    fail(
      "H411",
      `The start of \`${stray}\` cannot be diffuse: no observed variable depends on it.`,
      "Name a hidden state that the observed variables read.",
      variableOf(model, stray).span,
    );
  const step = settle(
    model,
    byName.toSorted((a, b) => rank(a) - rank(b)),
    histories,
    lead,
  );
  const { algebra } = step;
  const leaves = new Set(step.hidden.map(({ node }) => node));
  const written = [...step.observations.map(({ expression }) => expression), ...step.hidden.map(({ next }) => next)];
  const dynamics = poolNoises(algebra, written, leaves);
  const hidden = step.hidden.map((state, i) => {
    const start = state.diffuse && !keepsStarts ? algebra.zero : state.start;
    return { ...state, start, next: dynamics[observed.length + i] };
  });
  const observations = step.observations.map((observation, i) => {
    const [{ name, active }, expression] = [observation, dynamics[i]];
    const from =
      firstRandomStep(algebra, hidden, expression) ??
      fail(
        "H412",
        `No noise reaches \`${name}\`${observed.length > 1 ? " beyond what the other observed variables fix" : ""}, so its data have no likelihood.`,
        "Add a shock to its equation, such as `shock error ~ normal(sd: 0.01)`, and see that no `sd` is set to 0.",
        variableOf(model, name).span,
      );
    const begun = from === 0 ? algebra.one : algebra.apply("lessOrEqual", algebra.constant(from), algebra.time());
    return { ...observation, expression, from, active: algebra.times(active, begun) };
  });
  const noises = drawsIn(algebra, dynamics).filter((id) => !leaves.has(id));
  requireNoises(
    observations.map(({ name }) => `\`${name}\``),
    noises.length,
  );
  const within = (draws: readonly NodeId[]) => {
    const covered = new Set([...leaves, ...draws]);
    return (id: NodeId) => drawsIn(algebra, [id]).every((draw) => covered.has(draw));
  };
  const [isCovered, isRelevant] = [within(noises), within(drawsIn(algebra, written))];
  return compact({
    graph: algebra,
    lead,
    hidden,
    noises,
    startNoises: drawsIn(
      algebra,
      hidden.map(({ start }) => start),
    ),
    observations,
    laws: new Map([...step.laws].filter(([id]) => isCovered(id))),
    variables: new Map([...step.variables].filter(([, id]) => isCovered(id))),
    equations: step.equations.filter(({ node }) => isRelevant(node)),
  });
}
