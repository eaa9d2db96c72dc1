import type { GraphBuilder } from "./builder.js";
import type { NodeId } from "./graph.js";

/** exp(score − the best active score), and 0 for the inactive. Nothing overflows, and the best weighs exactly 1. */
function weights(builder: GraphBuilder, scores: readonly NodeId[], active: readonly NodeId[]): NodeId[] {
  const op = builder.apply.bind(builder);
  const best = scores
    .map((score, i) => op("select", active[i], score, builder.constant(-Infinity)))
    .reduce((a, b) => op("max", a, b));
  return scores.map((score, i) => op("select", active[i], op("exp", op("subtract", score, best)), builder.constant(0)));
}

export function softmax(builder: GraphBuilder, scores: readonly NodeId[], active: readonly NodeId[]): NodeId[] {
  const all = weights(builder, scores, active);
  const one = builder.constant(1);
  const total = builder.sum(all);
  const reciprocal = builder.apply("divide", one, active.includes(one) ? total : builder.apply("max", total, one));
  return all.map((weight) => builder.apply("multiply", weight, reciprocal));
}

/** The softmax of two scores from their difference. A kernel computes both from one exponential. */
export function twoShares(builder: GraphBuilder, lead: NodeId): NodeId[] {
  return [lead, builder.apply("negate", lead)].map((score) => builder.apply("logistic", score));
}

/** For each term the sum of all the others, in linear time and without a subtraction that could cancel. */
function sumsOfOthers(builder: GraphBuilder, terms: readonly NodeId[]): NodeId[] {
  const running = (list: readonly NodeId[]) => {
    const sums = [builder.constant(0)];
    for (const term of list.slice(0, -1)) sums.push(builder.apply("add", sums[sums.length - 1], term));
    return sums;
  };
  const after = running(terms.toReversed()).reverse();
  return running(terms).map((before, i) => builder.apply("add", before, after[i]));
}

/**
 * One round of switching. The probability of moving from i to j is rate × weight[j] / weight[i], scaled down where those
 * out of i pass 1. An inactive agent weighs nothing, so all of its share moves on.
 */
export function afterTransitions(
  builder: GraphBuilder,
  shares: readonly NodeId[],
  scores: readonly NodeId[],
  active: readonly NodeId[],
  rate: NodeId,
): NodeId[] {
  const op = builder.apply.bind(builder);
  const tiny = builder.constant(1e-300);
  const weight = weights(builder, scores, active);
  const others = sumsOfOthers(builder, weight);
  const speed = active.map((isActive) => op("select", isActive, rate, builder.constant(1)));
  const pull = others.map((sum, i) => op("multiply", speed[i], sum));
  const scale = weight.map((own, i) => op("max", op("max", own, pull[i]), tiny));
  const inflow = sumsOfOthers(
    builder,
    shares.map((share, i) => op("divide", op("multiply", share, speed[i]), scale[i])),
  );
  return shares.map((share, i) => {
    const stays = op("subtract", builder.constant(1), op("divide", pull[i], scale[i]));
    return op("add", op("multiply", share, stays), op("multiply", weight[i], inflow[i]));
  });
}
