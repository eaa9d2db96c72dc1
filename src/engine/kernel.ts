import type { Graph, NodeId } from "../graph/graph.js";

export type Backend = "wasm" | "reference";

/**
 * One number from the values that `node` takes from step `burn + skip` on (`skip` is 1 for a first difference).
 * Sums run in time order, so both back ends and the functions of `stats/` give the same bits.
 */
export type Reduction = { readonly node: NodeId; readonly skip: number } & (
  | { readonly kind: "sum" | "min" | "max" | "first" | "last" }
  /** Σ (x[i] − mean)(x[i + lag] − mean) / Σ (x[i] − mean)², with mean = Σ x / n. */
  | { readonly kind: "autocorrelation"; readonly lag: number }
  /** count / Σ log(x / threshold) over the x above the threshold, which is the next after the `count` largest; NaN unless it is positive and finite. */
  | { readonly kind: "hill"; readonly count: number }
);

/** What to compute from a graph. Whatever none of these lists reaches is never computed. */
export interface KernelPlan {
  readonly graph: Graph;
  /** Nodes whose value is kept at every step from `burn` on. */
  readonly paths: readonly NodeId[];
  readonly reductions: readonly Reduction[];
  /** A run diverges at the first step in which one of these is not finite. */
  readonly watched: readonly NodeId[];
  /**
   * Once this is 0 it has to stay 0. The run is then over: it can no longer diverge, and a kernel may skip its other steps.
   * Its paths are unspecified from there on, and so is any reduction that those steps would change.
   */
  readonly live?: NodeId;
}

/** One independent run: a replicate, a sweep's cell or an optimiser's trial point. */
export interface Lane {
  /** In the order of `Graph.parameters`. */
  readonly parameters: ArrayLike<number>;
  /** Lanes with the same replicate share their random numbers. */
  readonly replicate: number;
  /** In the order of `Graph.inputs`, each of at least `burn + steps + 1` elements. Lanes may share the arrays. */
  readonly inputs: readonly Float64Array[];
}

export interface Batch {
  readonly seed: string;
  /** The graph is evaluated at t = 0 … burn + steps. */
  readonly burn: number;
  readonly steps: number;
  /** From one to `Kernel.width` of them. */
  readonly lanes: readonly Lane[];
  /** Keep these replicates' random numbers, because later batches will ask for the same ones. Changes no result. */
  readonly keepDraws?: boolean;
  /** The arrays of inputs never change, so a kernel may go on using its copy from an earlier batch. */
  readonly keepInputs?: boolean;
  /** Stands in for the lanes' inputs: they are the paths of another kernel's run of as many lanes, from the last step to the first. */
  readonly reversed?: BatchResult;
}

export interface Divergence {
  readonly step: number;
  /** The first position in `KernelPlan.watched` that is not finite at that step. */
  readonly watched: number;
}

/** Valid until the kernel's next run. A diverged lane's reductions, and its paths after that step, are unspecified. */
export interface BatchResult {
  reduction(lane: number, index: number): number;
  /** Its `steps + 1` values, in `into` if that is given, and otherwise in a fresh array. */
  path(lane: number, index: number, into?: Float64Array): Float64Array;
  divergence(lane: number): Divergence | undefined;
}

/** A lane's results depend on nothing but that lane, the seed, `burn` and `steps`: not on its neighbours or the back end. */
export interface Kernel {
  /** The most lanes in one batch. */
  readonly width: number;
  run(batch: Batch): BatchResult;
}

export interface KernelOptions {
  readonly backend: Backend;
  /** The most lanes that the caller has work for at once; a single path need not pay for eight. */
  readonly lanes?: number;
}
