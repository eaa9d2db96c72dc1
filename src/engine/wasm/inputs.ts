import type { Lane } from "../kernel.js";
import { type Heap, vectorBytes } from "./heap.js";
import type { Buffered, Layout } from "./layout.js";
import type { Exported } from "./module.js";
import { reversalIn } from "./passes.js";
import type { Program } from "./program.js";
import type { Recorder } from "./recorder.js";

/** Writes the steps from `from` up to `to` as vectors. */
function interleave(a: Float64Array, b: Float64Array, from: number, to: number, into: Float64Array, position: number) {
  for (let t = from, at = position; t < to; t++, at += 2) {
    into[at] = a[t];
    into[at + 1] = b[t];
  }
}

/** Supplies a kernel's inputs, a block at a time. Vectors that would hold the same numbers share them. */
export class Inputs {
  readonly #heap: Heap;
  readonly #columns: readonly (Buffered & { readonly index: number })[];
  /** For each lane, the inputs that the buffers hold whole and may keep. */
  readonly #held: (Lane["inputs"] | undefined)[];
  #reverse: Exported | undefined;
  /** The end of the copy of another kernel's paths. */
  #mirrorEnd = 0;

  constructor(program: Program, layout: Layout, heap: Heap, blockSteps: number) {
    this.#heap = heap;
    this.#columns = program.inputs.map(({ index, column }) => ({ index, ...layout.buffered(column, blockSteps) }));
    this.#held = new Array(2 * layout.vectors).fill(undefined);
  }

  forget(): void {
    this.#held.fill(undefined);
  }

  /** Makes ready the steps from `from` up to `to`. With `keep` they are a whole run's, and the lanes' arrays never change. */
  supply(lanes: readonly Lane[], from: number, to: number, keep: boolean): void {
    const held = this.#held;
    let isHeld = keep;
    for (let lane = 0; lane < lanes.length; lane++) {
      const { inputs } = lanes[lane];
      if (keep && held[lane] === inputs) continue;
      held[lane] = keep ? inputs : undefined;
      isHeld = false;
    }
    if (!isHeld) this.#copy(lanes, from, to);
  }

  /** Copies another kernel's paths to `address`, and turns the whole copy round, which turns each path round. */
  mirror({ paths }: Recorder, address: number): void {
    this.#mirrorEnd = address + paths.byteLength;
    this.#heap.reserve(this.#mirrorEnd);
    this.#heap.floats.set(paths, address >>> 3);
    this.#reverse ??= reversalIn(this.#heap.memory);
    this.#reverse(address, this.#mirrorEnd - vectorBytes);
    this.forget();
  }

  /** Makes ready that copy's steps from `from` on. */
  supplyMirrored(source: Recorder, from: number): void {
    const { integers } = this.#heap;
    for (const { index, pointers } of this.#columns)
      for (let vector = 0; vector < pointers.length; vector++)
        integers[pointers[vector] >>> 2] = this.#mirrorEnd - source.endOf(index, vector) + from * vectorBytes;
  }

  #copy(lanes: readonly Lane[], from: number, to: number): void {
    const { floats, integers } = this.#heap;
    for (const { index, pointers, buffers } of this.#columns)
      for (let vector = 0; vector < pointers.length; vector++) {
        const first = lanes[2 * vector].inputs[index];
        const second = lanes[2 * vector + 1].inputs[index];
        const shared = vector > 0 && first === lanes[0].inputs[index] && second === lanes[1].inputs[index];
        integers[pointers[vector] >>> 2] = buffers[shared ? 0 : vector];
        if (!shared) interleave(first, second, from, to, floats, buffers[vector] >>> 3);
      }
  }
}
