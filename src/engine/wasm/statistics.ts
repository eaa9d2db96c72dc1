import { hill, select } from "../../math/reductions.js";
import { type Heap, vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import type { Exported } from "./module.js";
import { lagsInPass, productsIn, sieveIn, work } from "./passes.js";
import type { Autocorrelations, Sample, Slot } from "./program.js";

/** In steps. So many centred values stay in the nearest cache. */
const shortestStretch = 1024;
const probes = 1024;
const probed = new Float64Array(probes);

/** Some lags that one pass takes. */
interface Products extends Autocorrelations {
  readonly longest: number;
  readonly pass: Exported;
}

/** The reductions that need a whole path, for samples of one length, with the same bits as math/reductions.ts. */
export class Statistics {
  readonly scratchBytes: number;
  readonly #products: Products[] = [];
  readonly #sieve: Exported;

  /** `area` has `work.bytes` of room. */
  constructor(
    private readonly sample: Sample,
    private readonly length: number,
    private readonly area: number,
    private readonly layout: Layout,
    private readonly heap: Heap,
  ) {
    for (const each of sample.autocorrelations)
      for (let first = 0; first < each.lags.length; first += lagsInPass) {
        const lags = each.lags.slice(first, first + lagsInPass);
        const distances = lags.map(({ lag }) => Math.min(lag, length));
        const longest = Math.max(...distances);
        const offsets = distances.map((distance) => longest - distance);
        this.#products.push({ ...each, lags, longest, pass: productsIn(heap.memory, offsets) });
      }
    this.#sieve = sieveIn(heap.memory);
    const windows = this.#products.map(({ longest }) => 2 * longest + shortestStretch);
    this.scratchBytes = windows.reduce((a, b) => Math.max(a, b), sample.hills.length > 0 ? length : 0) * vectorBytes;
  }

  /** Of one vector, whose part of the sample starts at `address`. */
  reduce(vector: number, address: number, scratch: number): void {
    for (const products of this.#products) this.#autocorrelations(products, vector, address, scratch);
    for (const wanted of this.sample.hills) this.#hill(wanted, vector, address, scratch);
  }

  #clearArea(isAbsolute: boolean): void {
    const { integers } = this.heap;
    const area = this.area >>> 2;
    integers.fill(0, area, area + work.bytes / 4);
    for (let i = 0; i < 4; i++) integers[area + work.mask / 4 + i] = isAbsolute && i % 2 === 1 ? 0x7fffffff : -1;
  }

  /** Centred values pass through a window in `scratch`. Zeros at its start stand in for those that do not exist. */
  #autocorrelations(products: Products, vector: number, address: number, scratch: number): void {
    const { isAbsolute, total, lags, longest, pass } = products;
    const { floats } = this.heap;
    const area = this.area >>> 3;
    this.#clearArea(isAbsolute);
    for (let lane = 0; lane < 2; lane++)
      floats[area + work.level / 8 + lane] = floats[this.#position(total, vector) + lane] / this.length;
    const behind = longest * vectorBytes;
    const stretch = behind + shortestStretch * vectorBytes;
    floats.fill(0, scratch >>> 3, (scratch + behind) >>> 3);
    for (let from = address, end = address + this.length * vectorBytes; from < end; from += stretch) {
      pass(from, Math.min(end, from + stretch), this.area, scratch + behind, scratch);
      floats.copyWithin(scratch >>> 3, (scratch + stretch) >>> 3, (scratch + stretch + behind) >>> 3);
    }
    for (let i = 0; i < lags.length; i++)
      for (let lane = 0; lane < 2; lane++)
        floats[this.#position(lags[i].result, vector) + lane] =
          floats[area + work.products / 8 + 2 * i + lane] / floats[area + work.squares / 8 + lane];
  }

  #position(slot: Slot, vector: number): number {
    return (this.layout.slot(slot) >>> 3) + 2 * vector;
  }

  /** Values that, judging by evenly spaced probes, a few more than `count` values reach (Floyd and Rivest 1975). */
  #raiseCutoffs({ isAbsolute, count }: Sample["hills"][number], address: number): void {
    const { length } = this;
    const expected = (probes * count) / length;
    const rank = Math.floor(probes - expected - 3 * Math.sqrt(expected) - 2);
    if (length < 4 * probes || rank < 0) return;
    const { floats } = this.heap;
    const stride = 2 * Math.floor(length / probes);
    for (let lane = 0; lane < 2; lane++) {
      for (let i = 0, at = (address >>> 3) + lane; i < probes; i++, at += stride)
        probed[i] = isAbsolute ? Math.abs(floats[at]) : floats[at];
      floats[((this.area + work.level) >>> 3) + lane] = select(probed, rank);
    }
  }

  #hill(wanted: Sample["hills"][number], vector: number, address: number, scratch: number): void {
    const { floats, integers } = this.heap;
    const { length } = this;
    const ends = (this.area + work.integers) >>> 2;
    const start = (lane: number) => (scratch >>> 3) + lane * length;
    const end = (lane: number) => integers[ends + lane] >>> 3;
    for (let attempt = 0; attempt < 2; attempt++) {
      this.#clearArea(wanted.isAbsolute);
      for (let lane = 0; lane < 2; lane++) {
        floats[((this.area + work.level) >>> 3) + lane] = -Infinity;
        integers[ends + lane] = start(lane) * 8;
      }
      if (attempt === 0) this.#raiseCutoffs(wanted, address);
      const stretch = 4 * shortestStretch * vectorBytes;
      for (let from = address, last = address + length * vectorBytes; from < last; from += stretch)
        this.#sieve(from, Math.min(last, from + stretch), this.area, 0, 0);
      if (end(0) - start(0) > wanted.count && end(1) - start(1) > wanted.count) break;
    }
    const result = this.#position(wanted.result, vector);
    for (let lane = 0; lane < 2; lane++)
      floats[result + lane] = hill(floats.subarray(start(lane), end(lane)), wanted.count);
  }
}
