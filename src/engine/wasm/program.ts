import type { Law } from "../../graph/graph.js";
import type { Term, Value } from "../../math/arithmetic.js";

/** Holds one number for each lane. */
export interface Slot {
  readonly kind: "slot";
  readonly index: number;
}

/** Holds one number for each lane and step of a block, wherever the driver points it. */
export interface Column {
  readonly kind: "column";
  readonly index: number;
}

export interface RingEntry {
  readonly kind: "ring";
  readonly index: number;
  readonly lag: number;
}

export type Place = Slot | Column | RingEntry;

export interface Store {
  readonly place: Place;
  readonly value: Value;
}

export interface Stream {
  readonly name: string;
  readonly law: Law;
  /** A slot for a draw made once. */
  readonly place: Slot | Column;
}

/** A reduction that is updated in each step. The driver resets it to `start` when its first step comes. */
export interface Accumulator {
  readonly slot: Slot;
  readonly skip: number;
  readonly start: number;
  /** Where the driver keeps the value after that first step. */
  readonly first?: Slot;
}

/** A path that is recorded for the sake of its statistics, and those of its absolute values. */
export interface Sample {
  readonly column: Column;
  readonly skip: number;
  readonly autocorrelations: Autocorrelations[];
  readonly hills: { readonly isAbsolute: boolean; readonly count: number; readonly result: Slot }[];
}

export interface Autocorrelations {
  readonly isAbsolute: boolean;
  readonly total: Slot;
  readonly lags: { readonly lag: number; readonly result: Slot }[];
}

/** A plan as straight-line code over places in memory, for any number of lanes. */
export interface Program {
  /** What is computed once for a run, and what in every step. Stores follow all the terms of their part. */
  readonly setup: Part;
  readonly step: Part;
  /** Where each `given` term is read from. */
  readonly sources: ReadonlyMap<Term, Place | "time">;
  readonly slots: number;
  readonly columns: number;
  readonly rings: readonly { readonly depth: number; readonly initial: Slot }[];
  readonly parameters: readonly { readonly index: number; readonly slot: Slot }[];
  readonly inputs: readonly { readonly index: number; readonly column: Column }[];
  readonly streams: readonly Stream[];
  readonly paths: readonly Column[];
  readonly accumulators: readonly Accumulator[];
  readonly samples: readonly Sample[];
  /** One for each of the plan's reductions. */
  readonly results: readonly Slot[];
  /** Zero until a watched value is not finite, and NaN from then on. */
  readonly guard: Slot;
  /** The plan's `live` in the latest step. */
  readonly live?: Slot;
}

export interface Part {
  readonly terms: readonly Term[];
  readonly stores: readonly Store[];
}
