import type { GraphNode, NodeId } from "../../graph/graph.js";
import type { Value } from "../../math/arithmetic.js";
import type { KernelPlan } from "../kernel.js";
import { reach } from "../reach.js";
import { Builder } from "./builder.js";
import { lowerAny } from "./compound.js";
import { lowerGuard } from "./divergence.js";
import type { Lowered } from "./operations.js";
import type { Column, Program, Slot, Stream } from "./program.js";
import { lowerReductions } from "./results.js";

/** Lags up to this are handed from one register to the next; longer ones go round a ring. */
const longestShift = 2;

interface History {
  readonly recent: readonly { readonly slot: Slot; readonly value: Value }[];
  readonly ring?: number;
}

export function lower(plan: KernelPlan): Program {
  const { graph } = plan;
  const builder = new Builder();
  const { nodes, depths } = reach(plan);
  const parameters: { index: number; slot: Slot }[] = [];
  const inputs: { index: number; column: Column }[] = [];
  const streams: Stream[] = [];
  const rings: { depth: number; initial: Slot }[] = [];

  const histories: History[] = [];
  for (const [memory, depth] of depths) {
    const slots = Array.from({ length: depth > longestShift ? 1 : depth }, builder.slot);
    const ring = depth > longestShift ? rings.push({ depth, initial: slots[0] }) - 1 : undefined;
    histories[memory] = { recent: slots.map((slot) => ({ slot, value: builder.read(slot) })), ring };
  }

  function leaf(node: Exclude<GraphNode, { kind: "operation" }>): Value {
    switch (node.kind) {
      case "constant":
        return node.value;
      case "time":
        return builder.read("time");
      case "parameter": {
        const slot = builder.slot();
        parameters.push({ index: node.index, slot });
        return builder.readFixed(slot);
      }
      case "input": {
        const column = builder.column();
        inputs.push({ index: node.index, column });
        return builder.read(column);
      }
      case "draw": {
        const place = node.once ? builder.slot() : builder.column();
        streams.push({ name: node.stream, law: node.law, place });
        return place.kind === "slot" ? builder.readFixed(place) : builder.read(place);
      }
      case "past": {
        const { recent, ring } = histories[node.memory];
        if (ring === undefined || node.lag === 1) return recent[node.lag - 1].value;
        return builder.read({ kind: "ring", index: ring, lag: node.lag });
      }
    }
  }

  const lowered: Lowered[] = new Array(graph.nodes.length);
  const valueAt = (id: NodeId) => lowered[id].value;
  for (const id of nodes) {
    const node = graph.nodes[id];
    lowered[id] =
      node.kind === "operation" ? lowerAny(builder, node.operation, node.args, lowered) : { value: leaf(node) };
  }

  for (const memory of depths.keys()) {
    const { recent, ring } = histories[memory];
    const { initial, source } = graph.memories[memory];
    recent.forEach(({ slot }, i) => {
      builder.initialize(slot, valueAt(initial));
      builder.write(slot, i === 0 ? valueAt(source) : recent[i - 1].value);
    });
    if (ring !== undefined) builder.write({ kind: "ring", index: ring, lag: 0 }, valueAt(source));
  }

  const paths = plan.paths.map((node) => {
    const column = builder.column();
    builder.write(column, valueAt(node));
    return column;
  });
  const reductions = lowerReductions(builder, plan.reductions, valueAt);
  const guard = lowerGuard(builder, plan, valueAt);
  const live = plan.live === undefined ? undefined : builder.slot();
  if (live) builder.write(live, valueAt(plan.live as NodeId));
  return { ...builder.finish(), ...reductions, rings, parameters, inputs, streams, paths, guard, live };
}
