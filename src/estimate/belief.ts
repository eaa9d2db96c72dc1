import { type BeliefFilter, type Believed, clockInput, runningLikelihood } from "../graph/belief.js";
import type { GraphNode, NodeId } from "../graph/graph.js";
import type { ModelGraph } from "../graph/model-graph.js";
import { prune } from "../graph/traverse.js";
import { fail } from "../language/problem.js";
import { Algebra } from "./algebra.js";
import { chooseFilter, type FilterName } from "./filters/choice.js";
import { gaussianFilter, momentsOf } from "./filters/gaussian.js";
import { markovFilter } from "./filters/markov.js";
import type { StepOptions } from "./filters/step.js";
import { stateSpaceOf } from "./state-space/analyse.js";
import { dataInput, type StateSpace } from "./state-space/state-space.js";

/** A window opens late, but the `t` of the believed model's equations must still be the market's. */
function onMarketTime(model: ModelGraph): ModelGraph {
  const { nodes, inputs } = model.graph;
  const clock: GraphNode = { kind: "input", index: inputs.length };
  const isWritten = (node: GraphNode) => node.kind === "time" && !node.age;
  if (!nodes.some(isWritten)) return model;
  const timed = nodes.map((node) => (isWritten(node) ? clock : node));
  return { ...model, graph: { ...model.graph, nodes: timed, inputs: [...inputs, clockInput] } };
}

/** A believed model's state space and its filter. It has its `init` at t = 0, and observations count from t = 1. */
export function believedSpace({ model, observed, filter, diffuse }: Believed) {
  const seen = observed.map((name) => ({ name, gaps: false }));
  const whole = stateSpaceOf(onMarketTime(model), seen, { diffuse, keepsStarts: true });
  const algebra = new Algebra(whole.graph);
  const begun = algebra.apply("lessOrEqual", algebra.one, algebra.time());
  const observations = whole.observations.map((observation) =>
    observation.from > 0 ? observation : { ...observation, from: 1, active: algebra.times(observation.active, begun) },
  );
  const { nodes, memories, parameters, inputs } = algebra;
  const space: StateSpace = { ...whole, observations, graph: { nodes, memories, parameters, inputs } };
  const chosen = chooseFilter(space, model, filter as FilterName | undefined);
  if (chosen === "particle")
    fail("H331", "A particle filter cannot run inside a model.", "Give the believed model normal shocks.");
  return { space, options: { filter: chosen } as StepOptions };
}

/** A filter's step, with what it makes of the variables, and of the states' next values where it can tell. */
function stepOf(space: StateSpace, options: StepOptions) {
  const nexts = space.equations.flatMap(({ name, next, node }) => (next ? [[`next.${name}`, node] as const] : []));
  const both = { ...space, variables: new Map([...nexts, ...space.variables]) };
  if (options.filter === "markov") {
    const { algebra, term, filtered, momentsAt } = markovFilter(both, options);
    return { algebra, term, moments: momentsAt(filtered) };
  }
  const filter = gaussianFilter(space, options);
  return { ...filter, moments: momentsOf(both, filter, filter.filtered) };
}

/** The filter of a believed model, as a graph that lowering can put into the market's. */
export function filterOf(believed: Believed): BeliefFilter {
  const { space, options } = believedSpace(believed);
  const { algebra, term, moments } = stepOf(space, options);
  const total = algebra.carriedVector(runningLikelihood, [algebra.zero]);
  const logLikelihood = algebra.plus(total.value[0], term);
  total.set([logLikelihood]);
  const outputs = new Map<string, NodeId>([["loglik", logLikelihood]]);
  for (const [name, { mean, variance }] of moments) {
    outputs.set(name, mean);
    if (space.variables.has(name)) outputs.set(`filtered_sd.${name}`, algebra.apply("sqrt", variance));
  }
  const { graph, renumber } = prune(algebra, [...outputs.values()]);
  const inputs = graph.inputs.map((input) => believed.observed.find((name) => dataInput(name) === input) ?? input);
  return { graph: { ...graph, inputs }, outputs: new Map(Array.from(outputs, ([name, id]) => [name, renumber(id)])) };
}
