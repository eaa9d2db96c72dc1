import { Constants } from "./constants.js";
import { Addresses, type Heap, vectorBytes } from "./heap.js";
import type { Column, Program, Slot } from "./program.js";
import { generatorBytes } from "./sampling.js";

/** A column's addresses, with one entry for each vector. */
export interface Buffered {
  readonly pointers: readonly number[];
  readonly buffers: readonly number[];
}

/** Where a program's places lie when it runs `vectors` pairs of lanes side by side. */
export class Layout {
  readonly addresses = new Addresses(generatorBytes);
  /** One number for every lane. */
  readonly rowBytes: number;
  readonly rings: readonly { readonly address: number; readonly rows: number }[];
  readonly constants = new Constants(() => this.small(vectorBytes));
  readonly #frames: { address: number; words: Int32Array }[] = [];
  readonly #slots: number;
  readonly #pointers: number;
  #spare = 0;
  #spareEnd = 0;

  constructor(
    program: Program,
    readonly vectors: number,
  ) {
    this.rowBytes = vectors * vectorBytes;
    this.#slots = this.addresses.take(program.slots * this.rowBytes);
    this.#pointers = this.addresses.take(program.columns * vectors * 4);
    this.rings = program.rings.map(({ depth }) => {
      const rows = 2 ** depth.toString(2).length;
      // The extra line keeps rings of one size from competing for the same few sets of the cache.
      return { address: this.addresses.take(rows * this.rowBytes + 64), rows };
    });
  }

  slot({ index }: Slot): number {
    return this.#slots + index * this.rowBytes;
  }

  /** Of a slot's first lane, among the heap's floats. */
  position(slot: Slot): number {
    return this.slot(slot) >>> 3;
  }

  /** The address of the address at which one vector's part of a column starts. */
  pointer({ index }: Column, vector: number): number {
    return this.#pointers + (index * this.vectors + vector) * 4;
  }

  /** Makes room for `steps` of a column that the driver fills. */
  buffered(column: Column, steps: number): Buffered {
    const pointers = Array.from({ length: this.vectors }, (_, vector) => this.pointer(column, vector));
    return { pointers, buffers: pointers.map(() => this.addresses.take(steps * vectorBytes + 64)) };
  }

  /** Gives the address at which `writeTo` will put these integers. */
  addFrame(words: ArrayLike<number>): number {
    const address = this.addresses.take(4 * words.length);
    this.#frames.push({ address, words: Int32Array.from(words) });
    return address;
  }

  writeTo(heap: Heap): void {
    this.constants.writeTo(heap);
    for (const { address, words } of this.#frames.splice(0)) heap.integers.set(words, address / 4);
  }

  /** Packs small things closely. */
  small(bytes: number): number {
    if (this.#spare + bytes > this.#spareEnd) {
      this.#spare = this.addresses.take(4096);
      this.#spareEnd = this.addresses.end;
    }
    this.#spare += bytes;
    return this.#spare - bytes;
  }
}
