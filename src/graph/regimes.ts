import type { GraphBuilder } from "./builder.js";
import type { NodeId } from "./graph.js";
import { twoShares } from "./shares.js";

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
  // A state that is ruled out must not set the scale, or the others could all underflow.
  const logs = logLikelihoods.map((log, state) => op("select", belief[state], log, builder.constant(-Infinity)));
  const largest = logs.reduce((a, b) => op("max", a, b));
  const isPair = logs.length === 2;
  const likelihoods = isPair
    ? twoShares(builder, op("subtract", logs[0], logs[1]))
    : logs.map((log) => op("exp", op("subtract", log, largest)));
  const joint = belief.map((p, state) => op("multiply", p, likelihoods[state]));
  const total = builder.sum(joint);
  const relative = isPair ? op("divide", total, op("max", likelihoods[0], likelihoods[1])) : total;
  return { belief: joint.map((p) => op("divide", p, total)), logDensity: op("add", largest, op("log", relative)) };
}
