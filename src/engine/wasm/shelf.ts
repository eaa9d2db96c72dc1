import type { Heap } from "./heap.js";

const budgetBytes = 128 << 20;
const mostEntries = 4096;
/** Nothing is kept in a memory that is already this large, so keeping draws is never what exhausts it. */
const crowdedBytes = 2e9;

/**
 * Named entries of one size in a kernel's memory. Fresh memory costs more than filling an entry again, so the least recently
 * used makes way for a new one as soon as it is idle. The shelf grows when an entry that made way is asked for once more.
 */
export class Shelf {
  readonly #entries = new Map<string, { readonly address: number; readonly turn: number }>();
  readonly #dropped = new Set<string>();
  readonly #capacity: number;
  #turn = 0;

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
    let address = this.#entries.get(name)?.address;
    this.#turn++;
    if (address === undefined) {
      address = this.#vacancy(this.#dropped.delete(name));
      fill(address);
    }
    this.#entries.delete(name);
    this.#entries.set(name, { address, turn: this.#turn });
    return address;
  }

  #vacancy(wasDropped: boolean): number {
    const [oldest] = this.#entries;
    const isIdle = oldest !== undefined && this.#turn - oldest[1].turn > this.together;
    if (this.#entries.size < this.#capacity && (wasDropped || !isIdle)) {
      const address = this.start + this.#entries.size * this.entryBytes;
      this.heap.reserve(address + this.entryBytes);
      return address;
    }
    const [name, { address }] = oldest;
    this.#entries.delete(name);
    if (this.#dropped.size >= mostEntries) this.#dropped.clear();
    this.#dropped.add(name);
    return address;
  }
}
