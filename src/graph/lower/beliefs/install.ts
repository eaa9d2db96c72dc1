import { type BeliefFilter, type Dates, parcelPlace } from "../../belief.js";
import { GraphBuilder } from "../../builder.js";
import { embed } from "../../embed.js";
import type { GraphNode, NodeId } from "../../graph.js";
import { isFixed, reachable } from "../../traverse.js";

/** The same filter with a `past` node for every lag up to the longest, and a list of them all. */
export function withEveryLag(filter: BeliefFilter): { filter: BeliefFilter; carried: NodeId[] } {
  const graph = new GraphBuilder(filter.graph);
  const carried = reachable(graph, [...filter.outputs.values()], true).flatMap((id) => {
    const node = graph.nodes[id];
    return node.kind === "past" ? Array.from({ length: node.lag }, (_, i) => graph.past(node.memory, i + 1)) : [];
  });
  const { nodes, memories, parameters, inputs } = graph;
  return { filter: { ...filter, graph: { nodes, memories, parameters, inputs } }, carried: [...new Set(carried)] };
}

function isOneOf(builder: GraphBuilder, all: readonly Dates[]): NodeId {
  const op = builder.apply.bind(builder);
  const number = builder.constant.bind(builder);
  const tests = all.map(({ from, every, to }) => {
    const since = op("subtract", builder.time(), number(from));
    if (from === to) return op("equal", since, number(0));
    const rounds = op("divide", since, number(every));
    const within = op("and", op("lessOrEqual", number(0), since), op("lessOrEqual", builder.time(), number(to)));
    return op("and", within, op("equal", rounds, op("floor", rounds)));
  });
  return tests.reduce((any, test) => op("or", any, test), number(0));
}

/** How what is learnt between runs enters a run. */
export class Parcels {
  private readonly memories: number[] = [];
  private readonly isDate: NodeId;
  private taken = 0;

  constructor(
    private readonly builder: GraphBuilder,
    private readonly channels: readonly string[],
    private readonly dates: readonly Dates[],
  ) {
    this.isDate = isOneOf(builder, dates);
    for (const channel of channels) {
      this.memories.push(builder.memory(channel, builder.constant(0)));
      builder.remember(this.memories[this.memories.length - 1], builder.input(channel));
    }
  }

  /** The parcel's next number at a date, and `otherwise` between dates. */
  next(otherwise: NodeId): NodeId {
    const { builder, channels } = this;
    const { channel, lag } = parcelPlace(this.taken++, channels.length);
    const value = lag === 0 ? builder.input(channels[channel]) : builder.past(this.memories[channel], lag);
    return builder.apply("select", this.isDate, value, otherwise);
  }

  /** The parcel's next number from each date until the following one, and `before` until the first. */
  held(name: string, before: NodeId): NodeId {
    const { builder } = this;
    const memory = builder.memory(name, builder.constant(0));
    const latest = this.next(builder.past(memory));
    builder.remember(memory, latest);
    const first = this.dates.reduce((least, { from }) => Math.min(least, from), Infinity);
    return builder.apply("select", builder.apply("less", builder.time(), builder.constant(first)), before, latest);
  }
}

/**
 * Puts a filter's step into the market's, and gives its outputs there. `given` is the market's node for each of its
 * parameters and inputs. A start may read a variable of the market, so it is taken within the first step.
 */
export function install(
  builder: GraphBuilder,
  { filter: { graph, outputs }, carried }: ReturnType<typeof withEveryLag>,
  given: (node: GraphNode) => NodeId | undefined,
  name: string,
  parcels?: Parcels,
): Map<string, NodeId> {
  const pasts = carried.map((id) => graph.nodes[id] as Extract<GraphNode, { kind: "past" }>);
  const initials = pasts.map(({ memory }) => graph.memories[memory].initial);
  const starts = embed(builder, graph, initials, name, given);
  const isFirst = builder.apply("equal", builder.age(), builder.constant(0));
  const slots = new Map(
    pasts.map(({ memory, lag }, i) => {
      const start = starts.node(initials[i]);
      const waits = !isFixed(builder, start);
      const own = builder.memory(`${name} ${graph.memories[memory].name} ${lag}`, waits ? builder.constant(0) : start);
      const value = waits ? builder.apply("select", isFirst, start, builder.past(own)) : builder.past(own);
      return [`${memory} ${lag}`, { own, value: parcels ? parcels.next(value) : value }];
    }),
  );
  const valueAt = (memory: number, lag: number) => slots.get(`${memory} ${lag}`)?.value;
  const step = embed(builder, graph, [...outputs.values()], name, (node) =>
    node.kind === "past" ? valueAt(node.memory, node.lag) : node.kind === "time" ? builder.age() : given(node),
  );
  for (const [i, { own }] of [...slots.values()].entries()) {
    const { memory, lag } = pasts[i];
    builder.remember(own, valueAt(memory, lag - 1) ?? step.node(graph.memories[memory].source));
  }
  return new Map(Array.from(outputs, ([output, id]) => [output, step.node(id)]));
}
