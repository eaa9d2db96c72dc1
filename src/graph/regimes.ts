import type { GraphBuilder } from "./builder.js";
import type { NodeId } from "./graph.js";

/** The probabilities of a chain's states one step on. `transitions` has a row for each present state. */
export function predictRegimes(
  builder: GraphBuilder,
  belief: readonly NodeId[],
  transitions: readonly (readonly NodeId[])[],
): NodeId[] {
  return belief.map((_, to) =>
    builder.sum(belief.map((p, from) => builder.apply("multiply", p, transitions[from][to]))),
  );
}

/** Bayes's rule, and the log of the observation's density. Only differences of log-likelihoods are exponentiated. */
export function updateRegimes(
  builder: GraphBuilder,
  belief: readonly NodeId[],
  logLikelihoods: readonly NodeId[],
): { belief: NodeId[]; logDensity: NodeId } {
  const op = builder.apply.bind(builder);
  const one = builder.constant(1);
  // A state that is ruled out must not set the scale, or the others could all underflow.
  const logs = logLikelihoods.map((log, state) => op("select", belief[state], log, builder.constant(-Infinity)));
  const largest = logs.reduce((a, b) => op("max", a, b));
  let likelihoods = logs.map((log) => op("exp", op("subtract", log, largest)));
  if (logs.length === 2) {
    const [first, second] = logs;
    const firstLeads = op("lessOrEqual", second, first);
    const lesser = op("exp", op("select", firstLeads, op("subtract", second, first), op("subtract", first, second)));
    likelihoods = [op("select", firstLeads, one, lesser), op("select", firstLeads, lesser, one)];
  }
  const joint = belief.map((p, state) => op("multiply", p, likelihoods[state]));
  const total = builder.sum(joint);
  return { belief: joint.map((p) => op("divide", p, total)), logDensity: op("add", largest, op("log", total)) };
}
