import { type Heap, vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import type { Exported } from "./module.js";
import { type Duty, lagsInPass, passIn, work } from "./passes.js";
import type { Autocorrelations, Sample, Slot } from "./program.js";
import { Tail } from "./tails.js";

/** In steps. So many centred values stay in the nearest cache. */
const shortestStretch = 512;

/** Some lags that one pass takes. */
interface Products extends Autocorrelations {
  readonly longest: number;
  readonly pass: Exported;
}

/** The reductions that need a whole path, for samples of one length, with the same bits as math/reductions.ts. */
export class Statistics {
  readonly scratchBytes: number;
  /** Of the scratch, the part through which centred values pass. */
  readonly #windowBytes: number;
  /** The first has the fewest lags, and so time to spare for the first tail's sieve. */
  readonly #products: readonly Products[];
  readonly #tails: readonly { readonly tail: Tail; readonly result: Slot }[];

  /** `area` has `work.bytes` of room. */
  constructor(
    { autocorrelations, hills }: Sample,
    private readonly length: number,
    private readonly area: number,
    private readonly layout: Layout,
    private readonly heap: Heap,
  ) {
    const groups = autocorrelations.flatMap((each) =>
      Array.from({ length: Math.ceil(each.lags.length / lagsInPass) }, (_, i) => ({
        ...each,
        lags: each.lags.slice(i * lagsInPass, (i + 1) * lagsInPass),
      })),
    );
    this.#products = groups
      .sort((a, b) => a.lags.length - b.lags.length)
      .map((group, i) => {
        const lags = group.lags.map(({ lag }) => Math.min(lag, length));
        const duties: Duty[] = [{ kind: "products", isAbsolute: group.isAbsolute, lags }];
        if (i === 0 && hills.length > 0) duties.push({ kind: "sieve", isAbsolute: hills[0].isAbsolute });
        return { ...group, longest: Math.max(...lags), pass: passIn(heap.memory, ...duties) };
      });
    this.#tails = hills.map(({ isAbsolute, count, result }) => ({
      tail: new Tail(isAbsolute, count, area, heap),
      result,
    }));
    const longest = this.#products.reduce((most, each) => Math.max(most, each.longest), 0);
    this.#windowBytes = (2 * longest + shortestStretch) * vectorBytes;
    this.scratchBytes = this.#windowBytes + (hills.length > 0 ? 2 * length * vectorBytes : 0);
  }

  /** Of one vector, whose part of the sample starts at `address`. */
  reduce(vector: number, address: number, scratch: number): void {
    const path = { address, length: this.length };
    const room = scratch + this.#windowBytes;
    this.#tails[0]?.tail.aim(path, room);
    for (const products of this.#products) this.#autocorrelations(products, vector, address, scratch);
    for (let i = 0; i < this.#tails.length; i++) {
      const { tail, result } = this.#tails[i];
      if (i > 0) tail.aim(path, room);
      if (i > 0 || this.#products.length === 0) tail.sieve(path);
      tail.finish(path, room, this.#position(result, vector));
    }
  }

  /** Centred values pass through a window in `scratch`. Zeros at its start stand in for those that do not exist. */
  #autocorrelations({ total, lags, longest, pass }: Products, vector: number, address: number, scratch: number): void {
    const { floats } = this.heap;
    const area = this.area >>> 3;
    floats.fill(0, area + work.squares / 8, area + work.bytes / 8);
    for (let lane = 0; lane < 2; lane++)
      floats[area + work.mean / 8 + lane] = floats[this.#position(total, vector) + lane] / this.length;
    const behind = longest * vectorBytes;
    const stretch = behind + shortestStretch * vectorBytes;
    floats.fill(0, scratch >>> 3, (scratch + behind) >>> 3);
    for (let from = address, end = address + this.length * vectorBytes; from < end; from += stretch) {
      pass(from, Math.min(end, from + stretch), this.area, scratch);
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
}
