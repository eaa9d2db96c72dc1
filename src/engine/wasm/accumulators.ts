import type { Heap } from "./heap.js";
import type { Layout } from "./layout.js";
import type { Program } from "./program.js";

/** The reductions that a step updates, which the driver starts at their first steps. */
export class Accumulators {
  /** The steps after the burn-in at which a block must start, ascending from 0. */
  readonly breaks: Int32Array;
  readonly #heap: Heap;
  readonly #width: number;
  /** By break. Positions count numbers, not bytes. */
  readonly #resets: { readonly position: number; readonly start: number }[][];
  readonly #firsts: { readonly from: number; readonly to: number }[][];

  constructor({ accumulators, samples }: Program, layout: Layout, heap: Heap) {
    const skips = accumulators.flatMap(({ skip, first }) => (first ? [skip, skip + 1] : [skip]));
    this.breaks = Int32Array.from(new Set([0, ...skips, ...samples.map(({ skip }) => skip)])).sort();
    const starting = Array.from(this.breaks, (step) => accumulators.filter(({ skip }) => skip === step));
    this.#resets = starting.map((own) => own.map(({ slot, start }) => ({ position: layout.position(slot), start })));
    this.#firsts = starting.map((own) =>
      own.flatMap(({ slot, first }) => (first ? [{ from: layout.position(slot), to: layout.position(first) }] : [])),
    );
    this.#heap = heap;
    this.#width = 2 * layout.vectors;
  }

  /** Before the block that starts at a break. */
  reset(index: number): void {
    const { floats } = this.#heap;
    for (const { position, start } of this.#resets[index])
      for (let at = position, end = position + this.#width; at < end; at++) floats[at] = start;
  }

  /** After that block, which is one step long if it has any to keep. */
  keepFirsts(index: number): void {
    for (const { from, to } of this.#firsts[index]) this.#heap.floats.copyWithin(to, from, from + this.#width);
  }
}
