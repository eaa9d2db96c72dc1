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
  /** An `age` is the same number in a run. It is for what counts a model's own steps, where a scenario's `t` may be given another value. */
  | { readonly kind: "time"; readonly age?: true }
  /** The next number of the stream keyed by seed, replicate and `stream`; with `once`, its first number at every step. */
  | { readonly kind: "draw"; readonly stream: string; readonly law: Law; readonly once: boolean }
  /** Element `t` of a series given from outside; `index` is a position in `Graph.inputs`. */
  | { readonly kind: "input"; readonly index: number }
  /** What a memory's source was `lag` >= 1 steps ago, or its initial value while `t < lag`. */
  | { readonly kind: "past"; readonly memory: number; readonly lag: number }
  | { readonly kind: "operation"; readonly operation: Operation | Compound; readonly args: readonly NodeId[] };

/** One round of a search within a step. Its nodes are constants, operations and parameters, the state first. */
export interface Loop {
  readonly nodes: readonly GraphNode[];
  /** The state after the round. */
  readonly next: readonly NodeId[];
  /** Another round follows unless this is 0, or `limit` rounds have been made. */
  readonly again: NodeId;
  readonly limit: number;
}

/**
 * An operation that carries data of its own. Like any other it is a function of its arguments alone. It counts as a step
 * function: it finds a root, an active set or an interval, and what is smooth is computed from that outside it.
 */
export type Compound =
  /** One element of the final state. The arguments are whether to make a first round, and then the loop's parameters. */
  | { readonly kind: "loop"; readonly loop: Loop; readonly output: number }
  /** The element at its argument, rounded down and counted from 0; NaN where there is none. */
  | { readonly kind: "table"; readonly values: Float64Array };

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
