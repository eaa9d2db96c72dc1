import { hill, select } from "../../math/reductions.js";
import { type Heap, vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import type { Exported } from "./module.js";
import { instantiatePasses, lagsInPass, work } from "./passes.js";
import type { Sample } from "./program.js";

const stretchBytes = 4096 * vectorBytes;
const probes = 1024;

/** One vector's part of a sample: `length` steps from `address`, with `padding` rows of room before them. */
export interface Recorded {
  readonly vector: number;
  readonly address: number;
  readonly length: number;
}

/** Rows of zeros before a sample stand in for the lagged values that do not exist. */
export function padding({ autocorrelations }: Sample, length: number): number {
  return autocorrelations.reduce((rows, { lag }) => Math.max(rows, Math.min(lag, length)), 0);
}

/** The reductions that need a whole path, with the same bits as math/reductions.ts. */
export class Statistics {
  readonly #passes: Exported[];
  readonly #area: number;
  readonly #probe = new Float64Array(probes);

  constructor(
    private readonly layout: Layout,
    private readonly heap: Heap,
  ) {
    this.#passes = instantiatePasses(heap.memory);
    this.#area = layout.addresses.take(work.bytes);
  }

  /** `scratch` has room for as much as one vector's sample. The sample does not survive. */
  reduce(sample: Sample, recorded: Recorded, scratch: number): void {
    for (const { count, result } of sample.hills)
      this.#hill(recorded, count, (this.layout.slot(result) >>> 3) + 2 * recorded.vector, scratch);
    if (sample.autocorrelations.length > 0) this.#autocorrelations(sample, recorded);
  }

  #run(pass: Exported, { address, length }: Recorded): void {
    const end = address + length * vectorBytes;
    for (let from = address; from < end; from += stretchBytes)
      pass(from, Math.min(end, from + stretchBytes), this.#area);
  }

  #autocorrelations(sample: Sample, recorded: Recorded): void {
    const { floats, integers } = this.heap;
    const { vector, address, length } = recorded;
    const area = this.#area >>> 3;
    const total = (this.layout.slot(sample.total) >>> 3) + 2 * vector;
    floats.fill(0, (address >>> 3) - 2 * padding(sample, length), address >>> 3);
    for (let done = 0; done < sample.autocorrelations.length; done += lagsInPass) {
      const lags = Math.min(lagsInPass, sample.autocorrelations.length - done);
      floats.fill(0, area, area + work.bytes / 8);
      // Only the first pass has a mean to take away.
      if (done === 0) for (let lane = 0; lane < 2; lane++) floats[area + lane] = floats[total + lane] / length;
      for (let i = 0; i < lags; i++)
        integers[2 * area + work.integers / 4 + i] =
          Math.min(sample.autocorrelations[done + i].lag, length) * vectorBytes;
      this.#run(this.#passes[lags], recorded);
      for (let i = 0; i < lags; i++) {
        const result = (this.layout.slot(sample.autocorrelations[done + i].result) >>> 3) + 2 * vector;
        for (let lane = 0; lane < 2; lane++)
          floats[result + lane] =
            floats[area + work.products / 8 + 2 * i + lane] / floats[area + work.squares / 8 + lane];
      }
    }
  }

  /** A value that, judging by evenly spaced probes, a few more than `count` values reach (Floyd and Rivest 1975). */
  #cutoff({ address, length }: Recorded, lane: number, count: number): number {
    const expected = (probes * count) / length;
    const rank = Math.floor(probes - expected - 3 * Math.sqrt(expected) - 2);
    if (length < 4 * probes || rank < 0) return -Infinity;
    const { floats } = this.heap;
    const stride = 2 * Math.floor(length / probes);
    for (let i = 0; i < probes; i++) this.#probe[i] = floats[(address >>> 3) + lane + i * stride];
    return select(this.#probe, rank);
  }

  #hill(recorded: Recorded, count: number, result: number, scratch: number): void {
    const { floats, integers } = this.heap;
    const ends = (this.#area + work.integers) >>> 2;
    const start = (lane: number) => (scratch >>> 3) + lane * recorded.length;
    const end = (lane: number) => integers[ends + lane] >>> 3;
    for (const trustProbes of [true, false]) {
      for (let lane = 0; lane < 2; lane++) {
        floats[(this.#area >>> 3) + lane] = trustProbes ? this.#cutoff(recorded, lane, count) : -Infinity;
        integers[ends + lane] = start(lane) * 8;
      }
      this.#run(this.#passes[0], recorded);
      if (end(0) - start(0) > count && end(1) - start(1) > count) break;
    }
    for (let lane = 0; lane < 2; lane++) floats[result + lane] = hill(floats.subarray(start(lane), end(lane)), count);
  }
}
