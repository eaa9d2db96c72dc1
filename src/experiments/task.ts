import type { Backend } from "../engine/index.js";

/**
 * One kind of computation that can be cached, resumed and spread over threads or a cluster. It is a list of independent
 * items, each of which gives a row of numbers that depends on the specification and the item's position alone.
 */
export interface Work<Spec extends object = object> {
  /** Its key in the registry of `works.ts`. */
  readonly name: string;
  /** Raise it whenever the same specification would give other numbers. */
  readonly version: number;
  /** Called once in each thread. */
  open(spec: Spec, backend: Backend): Compute;
}

/**
 * Gives the rows of items `from` up to, but without, `to`, end to end. Where long items end one by one, it also tells
 * `finished` of each, which saves it at once.
 */
export type Compute = (from: number, to: number, finished?: Finished) => Float64Array;

export type Finished = (item: number, row: Float64Array) => void;

export interface Task<Spec extends object = object> {
  readonly work: Work<Spec>;
  /**
   * Plain data (numbers, text, arrays, typed arrays, Maps), and all that the rows depend on: its digest is the cache's key.
   * Name its properties for a reader, because `hamlet status` says which of them changed.
   */
  readonly spec: Spec;
  /** No part of the key, so that asking for more reuses what is done. */
  readonly items: number;
  /** The numbers in a row. */
  readonly width: number;
  /** A guess at the nanoseconds that an item takes, which sizes the first shards. */
  readonly cost: number;
  /** How many items the work likes to have at once, to fill its lanes. */
  readonly grain?: number;
}
