import type { Operation } from "../math/operations.js";

/** A position in `Graph.nodes`. */
export type NodeId = number;

/** A standard normal, or a uniform on the open interval (0, 1). */
export type Law = "normal" | "uniform";

/** One number in each step of each run. */
export type GraphNode =
  | { readonly kind: "constant"; readonly value: number }
  /** Fixed within a run and different between runs; `index` is a position in `Graph.parameters`. */
  | { readonly kind: "parameter"; readonly index: number }
  | { readonly kind: "time" }
  /** The next number of the stream keyed by seed, replicate and `stream`; with `once`, its first number at every step. */
  | { readonly kind: "draw"; readonly stream: string; readonly law: Law; readonly once: boolean }
  /** Element `t` of a series given from outside; `index` is a position in `Graph.inputs`. */
  | { readonly kind: "input"; readonly index: number }
  /** What a memory's source was `lag` >= 1 steps ago, or its initial value while `t < lag`. */
  | { readonly kind: "past"; readonly memory: number; readonly lag: number }
  | { readonly kind: "operation"; readonly operation: Operation; readonly args: readonly NodeId[] };

/**
 * The only way in which one step reaches the next. A state `x[t+1] = e` is a memory of `e`, read at lag 1;
 * a lagged variable is a memory of that variable.
 */
export interface Memory {
  readonly name: string;
  /** Made of constants, parameters and `once` draws alone. */
  readonly initial: NodeId;
  readonly source: NodeId;
}

/**
 * One step of a model as plain data. An operation's arguments stand before it in `nodes`, so a step is: evaluate
 * the nodes in order, then append each memory's source to that memory.
 */
export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly memories: readonly Memory[];
  readonly parameters: readonly string[];
  readonly inputs: readonly string[];
}
