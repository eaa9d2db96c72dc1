import type { Learner } from "../graph/belief.js";
import type { GraphBuilder } from "../graph/builder.js";
import type { Graph, NodeId } from "../graph/graph.js";
import { thresholdsAmong } from "../graph/lower/ranges.js";
import type { ModelGraph } from "../graph/model-graph.js";
import { reachable } from "../graph/traverse.js";

/** A graph with the names that measures and paths know its nodes by. */
export interface Runnable {
  readonly name: string;
  readonly graph: Graph;
  readonly variables: ReadonlyMap<string, NodeId>;
  readonly parameters: ReadonlyMap<string, NodeId>;
  /** The variables that are computed whatever is measured. */
  readonly states: readonly NodeId[];
  readonly learners: readonly Learner[];
  /** For the variables that stop being finite in one way only: the words that say so. */
  readonly causes?: ReadonlyMap<string, string>;
  readonly sets?: ModelGraph["sets"];
  readonly stop?: NodeId;
  readonly schedule?: ModelGraph["schedule"];
}

export function runnableOf({
  name,
  graph,
  variables,
  parameters,
  learners,
  sets,
  stop,
  schedule,
}: ModelGraph): Runnable {
  const nodes = (named: ReadonlyMap<string, { node: NodeId }>) =>
    new Map(Array.from(named, ([key, { node }]) => [key, node]));
  const declared = [...variables.values()].filter(({ role }) => role === "state");
  // In a model written with lags alone, the lagged variables are the state.
  const lagged = new Set(graph.memories.map((memory) => memory.name));
  const carried = declared.length > 0 ? declared : [...variables.values()].filter(({ name }) => lagged.has(name));
  const states = carried.map(({ node }) => node);
  const causes = new Map<string, string>();
  for (const { name, role, solved, distribution } of variables.values())
    if (solved) causes.set(name, "for which `solve` found no value");
    else if (role === "shock" && distribution) causes.set(name, "whose distribution had an argument out of range");
  return {
    name,
    graph,
    variables: nodes(variables),
    parameters: nodes(parameters),
    states,
    learners,
    causes,
    sets,
    stop,
    schedule,
  };
}

/** 1 up to and including the step at which a run stops, and 0 from then on. */
export function liveIn(builder: GraphBuilder, { stop }: Runnable): NodeId | undefined {
  if (stop === undefined) return undefined;
  const memory = builder.memory("live", builder.constant(1));
  builder.remember(memory, builder.apply("select", stop, builder.constant(0), builder.past(memory)));
  return builder.past(memory);
}

/**
 * The variables whose going non-finite ends a run: the states, those in `measured`, and all that either reads.
 * Causes stand before their effects, so the first one to fail is the one to name.
 */
export function watchedIn({ graph, variables, states, causes }: Runnable, measured: readonly NodeId[]) {
  const names = new Map([...variables].reverse().map(([name, node]) => [node, name]));
  for (const [name, cause] of causes ?? []) names.set(variables.get(name) as NodeId, `${name}, ${cause}`);
  const read = reachable(graph, [...states, ...measured], true);
  for (const id of thresholdsAmong(graph, read)) names.set(id, "a Markov chain, whose row was out of range");
  const needed = read.filter((id) => names.has(id));
  return reachable(graph, needed, false).flatMap((node) => {
    const [name, found] = [names.get(node), graph.nodes[node]];
    const isSafe = found.kind === "constant" ? Number.isFinite(found.value) : found.kind === "time";
    return name === undefined || isSafe ? [] : [{ name, node }];
  });
}
