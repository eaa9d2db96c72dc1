import { bitsOf, type Heap } from "./heap.js";

/** Constants are read from memory, as V8 builds a `v128.const` from several instructions each time it is used. */
export class Constants {
  readonly #addresses = new Map<bigint, number>();

  /** `take` gives room for one vector. */
  constructor(private readonly take: () => number) {}

  /** Of a number, or of a word given by its bits. */
  addressOf(value: number | bigint): number {
    const bits = typeof value === "number" ? bitsOf(value) : value;
    const address = this.#addresses.get(bits) ?? this.take();
    this.#addresses.set(bits, address);
    return address;
  }

  writeTo(heap: Heap): void {
    const words = new BigUint64Array(heap.memory.buffer);
    for (const [bits, address] of this.#addresses) {
      words[address / 8] = bits;
      words[address / 8 + 1] = bits;
    }
  }
}
