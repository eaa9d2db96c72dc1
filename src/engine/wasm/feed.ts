import type { Law } from "../../graph/graph.js";
import type { Batch, Lane, View } from "../kernel.js";
import { cachedStreamKey } from "../streams.js";
import { Generator, keyBytes, stateBytes } from "./generator.js";
import { type Heap, vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import type { Exported } from "./module.js";
import { reversalIn } from "./passes.js";
import type { Column, Program } from "./program.js";
import { longestFill } from "./sampling.js";
import { Shelf } from "./shelf.js";

/** A block's draws and inputs should stay in the nearer caches. */
const blockBytes = 65536;
const shortestBlock = 64;

/** Addresses, with one entry for each vector where they are arrays. */
interface Source {
  readonly name: string;
  readonly law: Law;
  readonly key: number;
  readonly states: readonly number[];
}

interface Buffered {
  readonly pointers: readonly number[];
  readonly buffers: readonly number[];
}

function viewOf({ views, inputs }: Lane, index: number): View {
  return views ? views[index] : { values: inputs[index], start: 0, stride: 1 };
}

function sameInput(a: Lane, b: Lane, index: number): boolean {
  return a.views || b.views ? a.views === b.views : a.inputs[index] === b.inputs[index];
}

/** Writes the steps from `from` up to `to` as vectors. */
function interleave(first: View, second: View, from: number, to: number, into: Float64Array, position: number): void {
  const { values: a, stride: strideA } = first;
  const { values: b, stride: strideB } = second;
  let i = first.start + from * strideA;
  let j = second.start + from * strideB;
  for (let at = position, end = position + 2 * (to - from); at < end; at += 2, i += strideA, j += strideB) {
    into[at] = a[i];
    into[at + 1] = b[j];
  }
}

/** Supplies a kernel's draws and inputs, a block at a time. Vectors that would hold the same numbers share them. */
export class Feed {
  readonly blockSteps: number;
  readonly #heap: Heap;
  readonly #vectors: number;
  #madeGenerator: Generator | undefined;
  readonly #once: (Source & { readonly slot: number })[] = [];
  readonly #streams: (Source & Buffered)[] = [];
  /** `held` has, for each lane, the array that its buffer holds whole and may keep. */
  readonly #inputs: (Buffered & { readonly index: number; readonly held: (Float64Array | undefined)[] })[];
  /** For each vector, the first with the same replicates, and where their draws are kept (0 if they are not). */
  readonly #leaders: number[] = [];
  readonly #kept: number[] = [];
  readonly #twins: boolean[] = [];
  #reverse: Exported | undefined;
  #shelf: Shelf | undefined;
  #seed: string | undefined;
  #length = 0;
  #free = 0;

  constructor(program: Program, layout: Layout, heap: Heap) {
    const { addresses, vectors, rowBytes } = layout;
    const columns = program.inputs.length + program.streams.length;
    this.blockSteps = Math.max(shortestBlock, Math.min(longestFill, Math.floor(blockBytes / (columns * rowBytes))));
    const each = (address: (vector: number) => number) => Array.from({ length: vectors }, (_, i) => address(i));
    const buffered = (column: Column) => ({
      pointers: each((vector) => layout.pointer(column, vector)),
      buffers: each(() => addresses.take(this.blockSteps * vectorBytes + 64)),
    });
    for (const { name, law, place } of program.streams) {
      const source = { name, law, key: addresses.take(keyBytes), states: each(() => addresses.take(stateBytes)) };
      if (place.kind === "slot") this.#once.push({ ...source, slot: layout.slot(place) });
      else this.#streams.push({ ...source, ...buffered(place) });
    }
    this.#inputs = program.inputs.map(({ index, column }) => ({ index, held: [], ...buffered(column) }));
    heap.reserve(addresses.end);
    this.#heap = heap;
    this.#vectors = vectors;
  }

  /** A filter draws nothing, and so need not pay for the generator's code and tables. */
  get #generator(): Generator {
    this.#madeGenerator ??= new Generator(this.#heap);
    return this.#madeGenerator;
  }

  /** Runs now have `length` steps in all, and memory from `free` on may hold kept draws. */
  resize(length: number, free: number): void {
    this.#length = length;
    this.#free = free;
    this.#shelf = undefined;
    for (const { held } of this.#inputs) held.length = 0;
  }

  /** `lanes` has two for every vector. */
  start({ seed, keepDraws }: Batch, lanes: readonly Lane[]): void {
    if (this.#once.length + this.#streams.length === 0) return;
    if (seed !== this.#seed) this.#writeKeys(seed);
    for (let vector = 0; vector < this.#vectors; vector++) {
      const first = lanes[2 * vector].replicate;
      const second = lanes[2 * vector + 1].replicate;
      this.#twins[vector] = first === second;
      for (const { law, key, states, slot } of this.#once) {
        this.#generator.seed(states[vector], key, first, second);
        this.#generator.fill(law, states[vector], this.#twins[vector], slot + vector * vectorBytes, 1);
      }
      let leader = 0;
      while (leader < vector && (lanes[2 * leader].replicate !== first || lanes[2 * leader + 1].replicate !== second))
        leader++;
      this.#leaders[vector] = leader;
      if (leader < vector) continue;
      for (const { key, states } of this.#streams) this.#generator.seed(states[vector], key, first, second);
      this.#kept[vector] = keepDraws && this.#streams.length > 0 ? this.#keep(`${first} ${second} ${seed}`, vector) : 0;
    }
  }

  /** Makes ready the steps from `from` up to `to`. */
  supply({ keepInputs }: Batch, lanes: readonly Lane[], from: number, to: number): void {
    const { integers } = this.#heap;
    for (let i = 0; i < this.#streams.length; i++) {
      const { law, states, pointers, buffers } = this.#streams[i];
      for (let vector = 0; vector < this.#vectors; vector++) {
        const leader = this.#leaders[vector];
        const kept = this.#kept[leader];
        integers[pointers[vector] >>> 2] = kept ? kept + (i * this.#length + from) * vectorBytes : buffers[leader];
        if (!kept && leader === vector)
          this.#generator.fill(law, states[vector], this.#twins[vector], buffers[vector], to - from);
      }
    }
    const isKept = keepInputs && to - from === this.#length;
    for (const { index, pointers, buffers, held } of this.#inputs) {
      for (let vector = 0; vector < this.#vectors; vector++) {
        const first = lanes[2 * vector];
        const second = lanes[2 * vector + 1];
        const shared = vector > 0 && sameInput(first, lanes[0], index) && sameInput(second, lanes[1], index);
        integers[pointers[vector] >>> 2] = buffers[shared ? 0 : vector];
        if (shared) continue;
        const a = isKept && !first.views ? first.inputs[index] : undefined;
        const b = isKept && !second.views ? second.inputs[index] : undefined;
        if (a && b && a === held[2 * vector] && b === held[2 * vector + 1]) continue;
        this.#copy(viewOf(first, index), viewOf(second, index), from, to, buffers[vector]);
        held[2 * vector] = a;
        held[2 * vector + 1] = b;
      }
    }
  }

  /** Two lanes that another kernel recorded as one vector, and that are read backwards, move as a block. */
  #copy(first: View, second: View, from: number, to: number, address: number): void {
    const { floats, memory } = this.#heap;
    const { values, start, stride } = first;
    if (stride === -2 && second.stride === -2 && second.values === values && second.start === start + 1) {
      floats.set(values.subarray(start - 2 * (to - 1), start - 2 * (from - 1)), address >>> 3);
      this.#reverse ??= reversalIn(memory);
      this.#reverse(address, address + (to - from - 1) * vectorBytes);
    } else interleave(first, second, from, to, floats, address >>> 3);
  }

  #writeKeys(seed: string): void {
    for (const { name, key } of [...this.#once, ...this.#streams]) {
      const halves = cachedStreamKey(seed, name);
      // Memory holds the low half of a word first.
      for (let i = 0; i < halves.length; i++) this.#heap.integers[(key >>> 2) + i] = halves[i ^ 1];
    }
    this.#seed = seed;
  }

  #keep(name: string, vector: number): number {
    const length = this.#length;
    this.#shelf ??= new Shelf(this.#heap, this.#free, this.#streams.length * length * vectorBytes, this.#vectors);
    return this.#shelf.find(name, (address) => {
      for (const [i, { law, states }] of this.#streams.entries())
        for (let t = 0; t < length; t += longestFill) {
          const steps = Math.min(longestFill, length - t);
          this.#generator.fill(
            law,
            states[vector],
            this.#twins[vector],
            address + (i * length + t) * vectorBytes,
            steps,
          );
        }
    });
  }
}
