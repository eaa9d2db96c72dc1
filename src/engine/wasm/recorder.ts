import { Addresses, type Heap, vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import { work } from "./passes.js";
import type { Column, Program, Sample } from "./program.js";
import { longestFill } from "./sampling.js";
import { Statistics } from "./statistics.js";

/** Where a column is recorded from step `burn + skip` on, with an address for each vector. */
interface Recording {
  readonly column: Column;
  readonly skip: number;
  readonly length: number;
  readonly addresses: readonly number[];
  readonly statistics?: Statistics;
}

/** Gives paths and samples their room, which depends on the number of steps, and reads them back. */
export class Recorder {
  /** Steps that are not to be kept are written here. */
  readonly #discard: number;
  readonly #area: number;
  #recordings: readonly Recording[] = [];
  #scratch = 0;

  constructor(
    private readonly program: Program,
    private readonly layout: Layout,
    private readonly heap: Heap,
  ) {
    this.#discard = layout.addresses.take(longestFill * vectorBytes);
    this.#area = layout.addresses.take(work.bytes);
  }

  /** Gives the first address that stays free. */
  resize(steps: number): number {
    const { paths, samples } = this.program;
    const room = new Addresses(this.layout.addresses.end);
    const record = (column: Column, skip: number, sample?: Sample): Recording => {
      const length = Math.max(steps + 1 - skip, 0);
      const take = () => room.take(length * vectorBytes);
      const statistics = sample && new Statistics(sample, length, this.#area, this.layout, this.heap);
      return { column, skip, length, statistics, addresses: Array.from({ length: this.layout.vectors }, take) };
    };
    const recordings = [
      ...paths.map((column) => record(column, 0)),
      ...samples.map((sample) => record(sample.column, sample.skip, sample)),
    ];
    const scratch = room.take(
      recordings.reduce((most, { statistics }) => Math.max(most, statistics?.scratchBytes ?? 0), 0),
    );
    this.heap.reserve(room.end);
    this.#recordings = recordings;
    this.#scratch = scratch;
    return room.end;
  }

  /** Points every column at a block that starts `sinceBurn` steps after the burn-in. */
  aim(sinceBurn: number): void {
    const { integers } = this.heap;
    for (const { column, skip, addresses } of this.#recordings)
      for (let vector = 0; vector < addresses.length; vector++)
        integers[this.layout.pointer(column, vector) >>> 2] =
          sinceBurn < skip ? this.#discard : addresses[vector] + (sinceBurn - skip) * vectorBytes;
  }

  reduce(vectors: number): void {
    for (const { statistics, addresses } of this.#recordings)
      for (let vector = 0; statistics && vector < vectors; vector++)
        statistics.reduce(vector, addresses[vector], this.#scratch);
  }

  /** How far after the start of `paths` one vector's path ends, in bytes. The last vector stands for any beyond it. */
  endOf(index: number, vector: number): number {
    const { addresses, length } = this.#recordings[index];
    return addresses[Math.min(vector, addresses.length - 1)] + length * vectorBytes - this.#recordings[0].addresses[0];
  }

  /** The stretch of memory that holds them all. */
  get paths(): Float64Array {
    const from = this.#recordings[0].addresses[0];
    const bytes = this.endOf(this.program.paths.length - 1, this.layout.vectors);
    return this.heap.floats.subarray(from >>> 3, (from + bytes) >>> 3);
  }

  path(lane: number, index: number, into?: Float64Array): Float64Array {
    const { addresses, length } = this.#recordings[index];
    const { floats } = this.heap;
    const start = (addresses[lane >> 1] >>> 3) + (lane & 1);
    const path = into ?? new Float64Array(length);
    for (let t = 0; t < length; t++) path[t] = floats[start + 2 * t];
    return path;
  }
}
