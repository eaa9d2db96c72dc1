import type { GraphBuilder } from "./builder.js";
import type { NodeId } from "./graph.js";

const mostUnrolled = 60;

/** A leaf that stands for a value to be filled in later. No finished graph reads one. */
export function standIn(builder: GraphBuilder): NodeId {
  return builder.node({ kind: "input", index: -1 - builder.nodes.length });
}

export interface Iteration {
  readonly start: readonly NodeId[];
  /** Whether to make the first round. */
  readonly go: NodeId;
  readonly limit: number;
  round(state: readonly NodeId[]): { readonly next: readonly NodeId[]; readonly again: NodeId };
}

/** The state in which a loop ends. */
export function iterate(builder: GraphBuilder, { start, go, limit, round }: Iteration): NodeId[] {
  let [state, goesOn] = [[...start], go];
  for (let made = 0; made < Math.min(limit, mostUnrolled); made++) {
    const { next, again } = round(state);
    state = state.map((before, position) => builder.apply("select", goesOn, next[position], before));
    goesOn = builder.apply("and", goesOn, again);
  }
  return state;
}
