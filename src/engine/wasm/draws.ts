import type { Law } from "../../graph/graph.js";
import type { Lane } from "../kernel.js";
import { cachedStreamKey } from "../streams.js";
import { Generator, keyBytes, stateBytes } from "./generator.js";
import { type Heap, vectorBytes } from "./heap.js";
import type { Buffered, Layout } from "./layout.js";
import type { Program } from "./program.js";
import { longestFill } from "./sampling.js";
import { Shelf } from "./shelf.js";

/** Addresses, with one entry for each vector where they are arrays. */
interface Source {
  readonly name: string;
  readonly law: Law;
  readonly key: number;
  readonly states: readonly number[];
}

/** Supplies a kernel's draws, a block at a time. Vectors that would hold the same numbers share them. */
export class Draws {
  readonly #heap: Heap;
  readonly #vectors: number;
  readonly #generator: Generator;
  readonly #once: (Source & { readonly slot: number })[] = [];
  readonly #streams: (Source & Buffered)[] = [];
  /** For each vector, the first with the same replicates, and where their draws are kept (0 if they are not). */
  readonly #leaders: number[] = [];
  readonly #kept: number[] = [];
  readonly #twins: boolean[] = [];
  #shelf: Shelf | undefined;
  #seed: string | undefined;
  #length = 0;
  #free = 0;

  constructor(program: Program, layout: Layout, heap: Heap, blockSteps: number) {
    const { addresses, vectors } = layout;
    for (const { name, law, place } of program.streams) {
      const key = addresses.take(keyBytes);
      const source = { name, law, key, states: Array.from({ length: vectors }, () => addresses.take(stateBytes)) };
      if (place.kind === "slot") this.#once.push({ ...source, slot: layout.slot(place) });
      else this.#streams.push({ ...source, ...layout.buffered(place, blockSteps) });
    }
    heap.reserve(addresses.end);
    this.#generator = new Generator(heap);
    this.#heap = heap;
    this.#vectors = vectors;
  }

  /** Runs now have `length` steps in all, and memory from `free` on may hold kept draws. */
  resize(length: number, free: number): void {
    this.#length = length;
    this.#free = free;
    this.#shelf = undefined;
  }

  /** `lanes` has two for every vector. */
  start(seed: string, lanes: readonly Lane[], keepDraws: boolean): void {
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
  supply(from: number, to: number): void {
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
