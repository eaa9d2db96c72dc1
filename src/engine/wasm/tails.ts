import { hillOfProduct, select } from "../../math/reductions.js";
import { type Heap, vectorBytes } from "./heap.js";
import type { Exported } from "./module.js";
import { passIn, work } from "./passes.js";

const stretchBytes = 4096 * vectorBytes;
/** For the whole path, for what the sieve has left of it, and for a pass without limits. */
const [manyProbes, fewProbes, noProbes] = [1024, 256, 0].map((length) => new Float64Array(length));

/** `length` rows from `address`. */
export interface Rows {
  readonly address: number;
  readonly length: number;
}

/**
 * Hill's index of two lanes. Probes say roughly where the threshold lies (Floyd and Rivest 1975), so a sieve can leave out
 * most of the path, and a band most of the rest. Where they mislead, the pass is made again without limits.
 */
export class Tail {
  readonly #sieve: Exported;
  readonly #band: Exported;
  readonly #ratios: Exported;

  /** `area` has `work.bytes` of room. */
  constructor(
    private readonly isAbsolute: boolean,
    private readonly count: number,
    private readonly area: number,
    private readonly heap: Heap,
  ) {
    this.#sieve = passIn(heap.memory, { kind: "sieve", isAbsolute });
    this.#band = passIn(heap.memory, { kind: "band" });
    this.#ratios = passIn(heap.memory, { kind: "ratios" });
  }

  /** Makes the work area ready for a sieve, which another pass may then carry. `scratch` has room for twice the path. */
  aim(path: Rows, scratch: number, probes = manyProbes): void {
    for (let lane = 0; lane < 2; lane++) {
      this.#limit(path, lane, probes, false);
      this.heap.integers[((this.area + work.ends) >>> 2) + lane] = scratch + 8 * lane;
    }
  }

  sieve(path: Rows): void {
    this.#run(this.#sieve, path);
  }

  /** After the sieve, writes the two indices from position `result` on. */
  finish(path: Rows, scratch: number, result: number): void {
    const { floats, integers } = this.heap;
    if (Math.min(this.#taken(0, scratch, vectorBytes), this.#taken(1, scratch + 8, vectorBytes)) <= this.count) {
      this.aim(path, scratch, noProbes);
      this.sieve(path);
    }
    const large = this.#padded(scratch);
    const room = scratch + path.length * vectorBytes;
    if (!this.#findThresholds(large, room, fewProbes, result)) this.#findThresholds(large, room, noProbes, result);
    for (let lane = 0; lane < 2; lane++) {
      floats[this.#at(work.low, lane)] = floats[result + lane];
      floats[this.#at(work.product, lane)] = 1;
      floats[this.#at(work.exponents, lane)] = 0;
    }
    this.#run(this.#ratios, large);
    for (let lane = 0; lane < 2; lane++) {
      const words = 2 * this.#at(work.exponents, lane);
      const exponent = (integers[words] >>> 0) + 4294967296 * integers[words + 1] - 1023 * large.length;
      const rest = floats[this.#at(work.product, lane)];
      floats[result + lane] = hillOfProduct(this.count, floats[result + lane], rest, exponent);
    }
  }

  #at(offset: number, lane: number): number {
    return ((this.area + offset) >>> 3) + lane;
  }

  /** The number of values that a pass has put from `start` on. */
  #taken(lane: number, start: number, bytes: number): number {
    return ((this.heap.integers[((this.area + work.ends) >>> 2) + lane] >>> 0) - start) / bytes;
  }

  #run(pass: Exported, { address, length }: Rows): void {
    for (let from = address, end = address + length * vectorBytes; from < end; from += stretchBytes)
      pass(from, Math.min(end, from + stretchBytes), this.area, 0);
  }

  /** Sets `low`, and for a band `high`, three standard errors from where the probes put the threshold. */
  #limit({ address, length }: Rows, lane: number, probes: Float64Array, isBand: boolean): void {
    const { floats } = this.heap;
    const size = length < 4 * probes.length ? 0 : probes.length;
    const stride = 2 * Math.floor(length / probes.length);
    for (let i = 0, at = (address >>> 3) + lane; i < size; i++, at += stride)
      probes[i] = this.isAbsolute && !isBand ? Math.abs(floats[at]) : floats[at];
    const share = Math.min(1, this.count / length);
    const [centre, margin] = [size * (1 - share), 2 + 3 * Math.sqrt(size * share * (1 - share))];
    const [first, last] = [Math.floor(centre - margin), Math.ceil(centre + margin)];
    floats[this.#at(work.low, lane)] = first >= 0 ? select(probes, first) : -Infinity;
    if (isBand) floats[this.#at(work.high, lane)] = last < size ? select(probes, last) : Infinity;
  }

  /** What the sieve has kept, with the shorter lane filled up by values that change nothing. */
  #padded(scratch: number): Rows {
    const [first, second] = [this.#taken(0, scratch, vectorBytes), this.#taken(1, scratch + 8, vectorBytes)];
    const { floats } = this.heap;
    const start = (scratch >>> 3) + Number(second < first);
    for (let row = Math.min(first, second); row < Math.max(first, second); row++) floats[start + 2 * row] = -Infinity;
    return { address: scratch, length: Math.max(first, second) };
  }

  /** Writes them from position `result` on, and gives whether both lay in their bands. */
  #findThresholds(large: Rows, room: number, probes: Float64Array, result: number): boolean {
    const { floats, integers } = this.heap;
    for (let lane = 0; lane < 2; lane++) {
      this.#limit(large, lane, probes, true);
      floats[this.#at(work.above, lane)] = 0;
      integers[((this.area + work.ends) >>> 2) + lane] = room + 8 * lane * large.length;
    }
    this.#run(this.#band, large);
    let isFound = true;
    for (let lane = 0; lane < 2; lane++) {
      const start = room + 8 * lane * large.length;
      const length = this.#taken(lane, start, 8);
      const rank = length + integers[2 * this.#at(work.above, lane)] - 1 - this.count;
      floats[result + lane] = select(floats.subarray(start >>> 3, (start >>> 3) + length), rank);
      isFound &&= rank >= 0 && rank < length;
    }
    return isFound;
  }
}
