import { fail } from "../../language/problem.js";

/** One vector holds two lanes. */
export const vectorBytes = 16;

const pageBytes = 65536;
const mostBytes = 65535 * pageBytes;
const lineBytes = 64;
/** Growth detaches a buffer, and from the first time on V8 checks for that at every use of any typed array. A page costs nothing until it is used. */
const firstPages = 16;

/** Hands out addresses in order, each at the start of a cache line. */
export class Addresses {
  constructor(public end = 0) {}

  take(bytes: number): number {
    const address = this.end;
    this.end += Math.ceil(bytes / lineBytes) * lineBytes;
    if (this.end > mostBytes) tooLarge(this.end);
    return address;
  }
}

function tooLarge(bytes: number): never {
  return fail(
    "H451",
    `This run needs at least ${(bytes / 1e9).toFixed(1)} GB of memory for its lags and recorded paths, and a kernel cannot have that much.`,
    "Take fewer steps or shorter lags, or record fewer variables. A mean, sum, minimum or maximum needs no recorded path.",
  );
}

function emptyMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: firstPages });
  } catch {
    return fail(
      "H452",
      "The system refused the 10 GB of address space that Node reserves, but does not use, for a kernel.",
      "Raise `ulimit -v`, or set NODE_OPTIONS=--disable-wasm-trap-handler, or use `--backend reference`.",
    );
  }
}

/** A WebAssembly memory and views of it, which growth replaces. */
export class Heap {
  readonly memory = emptyMemory();
  floats = new Float64Array(this.memory.buffer);
  integers = new Int32Array(this.memory.buffer);

  reserve(bytes: number): void {
    if (bytes <= this.floats.byteLength) return;
    try {
      this.memory.grow(Math.ceil((bytes - this.floats.byteLength) / pageBytes));
    } catch {
      tooLarge(bytes);
    }
    this.floats = new Float64Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
  }
}

const float = new Float64Array(1);
const word = new BigUint64Array(float.buffer);

export function bitsOf(value: number): bigint {
  float[0] = value;
  return word[0];
}
