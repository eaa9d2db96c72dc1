import type { GraphBuilder } from "../graph/builder.js";
import { differentiate } from "../graph/differentiate.js";
import type { NodeId } from "../graph/graph.js";
import type { State } from "./state.js";

/** The change in `wanted` after one step, when the state changes by `direction`, which has a node for each coordinate. */
export function tangentStep(
  builder: GraphBuilder,
  state: State,
  direction: readonly NodeId[],
  wanted = state.coordinates,
): NodeId[] {
  const { coordinates, remainders } = state;
  const seeds = new Map(coordinates.map(({ memory, lag }, i) => [builder.past(memory, lag), direction[i]]));
  for (const [last, others] of remainders) {
    const changes = others.flatMap((memory) => seeds.get(builder.past(memory)) ?? []);
    seeds.set(builder.past(last), builder.apply("negate", builder.sum(changes)));
  }
  const sources = wanted.map(({ memory }) => builder.memories[memory].source);
  const changes = differentiate(builder, sources, seeds);
  return wanted.map(({ memory, lag }, i) =>
    lag === 1 ? changes[i] : (seeds.get(builder.past(memory, lag - 1)) as NodeId),
  );
}
