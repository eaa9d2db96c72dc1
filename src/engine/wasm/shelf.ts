import type { Heap } from "./heap.js";

const budgetBytes = 128 << 20;
const mostEntries = 4096;
/** Nothing is kept in a memory that is already this large, so keeping draws is never what exhausts it. */
const crowdedBytes = 2e9;

/**
 * Named entries of one size in a kernel's memory. When it is full, the least recently used makes way. Fresh memory costs
 * more than filling an entry again, so it grows only when an entry that made way is asked for once more.
 */
export class Shelf {
  readonly #entries = new Map<string, number>();
  readonly #dropped = new Set<string>();
  readonly #capacity: number;

  /** A shelf that cannot hold the `together` entries that one batch needs holds none. */
  constructor(
    private readonly heap: Heap,
    private readonly start: number,
    private readonly entryBytes: number,
    private readonly together: number,
  ) {
    const capacity = Math.min(mostEntries, Math.floor(budgetBytes / entryBytes));
    this.#capacity = capacity >= together && start < crowdedBytes ? capacity : 0;
  }

  /** The entry's address, or 0 if there is no room. */
  find(name: string, fill: (address: number) => void): number {
    if (this.#capacity === 0) return 0;
    let address = this.#entries.get(name);
    if (address === undefined) {
      address = this.#vacancy(this.#dropped.delete(name));
      fill(address);
    }
    this.#entries.delete(name);
    this.#entries.set(name, address);
    return address;
  }

  #vacancy(wasDropped: boolean): number {
    if (this.#entries.size < (wasDropped ? this.#capacity : Math.min(this.#capacity, 2 * this.together))) {
      const address = this.start + this.#entries.size * this.entryBytes;
      this.heap.reserve(address + this.entryBytes);
      return address;
    }
    const [[oldest, address]] = this.#entries;
    this.#entries.delete(oldest);
    if (this.#dropped.size >= mostEntries) this.#dropped.clear();
    this.#dropped.add(oldest);
    return address;
  }
}
