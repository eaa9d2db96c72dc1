import { type Code, WasmFunction } from "./code.js";
import { bitsOf, vectorBytes } from "./heap.js";
import { compileModule, type Exported, instantiate } from "./module.js";
import type { Type } from "./opcodes.js";

// Passes over one vector's recorded path. Each is called with `(from, to, work, window)`: a range of addresses, and a work
// area through which it carries on from the range before, so that V8 can swap in optimised code between calls.

/** As many sums as fit in registers. */
export const lagsInPass = 8;

/** Offsets in the work area, each of a vector. `ends` is two 32-bit addresses, and `above` and `exponents` are 64-bit counts. */
export const work = {
  mean: 0,
  low: vectorBytes,
  high: 2 * vectorBytes,
  ends: 3 * vectorBytes,
  above: 4 * vectorBytes,
  product: 5 * vectorBytes,
  exponents: 6 * vectorBytes,
  squares: 7 * vectorBytes,
  previous: 8 * vectorBytes,
  products: 9 * vectorBytes,
  bytes: (9 + lagsInPass) * vectorBytes,
};

/** What a pass does with each value. Several can share one pass. */
export type Duty =
  /**
   * Sums the squares of the centred values and their products at `lags`. For a lag beyond 1 they go to `window`, after the
   * longest lag's rows.
   */
  | { readonly kind: "products"; readonly isAbsolute: boolean; readonly lags: readonly number[] }
  /** Copies the values that are not below `low` to `ends`, in order, each lane into its own half of the rows. */
  | { readonly kind: "sieve"; readonly isAbsolute: boolean }
  /** Packs those from `low` to `high` at `ends`, and counts those `above`. */
  | { readonly kind: "band" }
  /** Multiplies `product` by each ratio to `low` that passes 1, and moves its biased exponent to `exponents`. */
  | { readonly kind: "ratios" };

const [from, to, area, window] = [0, 1, 2, 3];

/** Rows to a round. A test for the end follows each, which also keeps V8 from loading them all at once. */
const rowsInRound = 4;

class Pass {
  readonly target = new WasmFunction(["i32", "i32", "i32", "i32"]);
  readonly #code = this.target.code;
  readonly #locals = new Map<number | bigint, number>();
  readonly #changed = new Map<number, Type>();

  constructor(private readonly duties: readonly Duty[]) {
    const code = this.#code;
    const round = (row: number) => {
      this.#row((row - 1) * vectorBytes);
      code
        .get(from)
        .get(to)
        .i32(row * vectorBytes)
        .op("i32.sub")
        .op("i32.ne");
      code.when(() => {
        if (row < rowsInRound) round(row + 1);
        else
          code
            .increase(from, row * vectorBytes)
            .increase(window, row * vectorBytes)
            .op("br", row);
      });
    };
    code.loop(() => round(1));
    for (const [offset, type] of this.#changed)
      code
        .get(area)
        .get(this.#read(offset))
        .op(type === "i32" ? "i32.store" : "v128.store", 2, offset);
  }

  #row(offset: number): void {
    const code = this.#code;
    const loaded = this.target.local("v128");
    code.get(from).load(offset).set(loaded);
    for (const duty of this.duties) {
      const value = this.target.local("v128");
      code.get(loaded);
      if ("isAbsolute" in duty && duty.isAbsolute) this.#constant((1n << 63n) - 1n).op("v128.and");
      code.set(value);
      if (duty.kind === "products") this.#products(value, duty.lags, offset);
      else if (duty.kind === "ratios") this.#ratios(value);
      else this.#sieve(value, duty.kind === "band");
    }
  }

  #read(offset: number, type: "v128" | "i32" = "v128"): number {
    const known = this.#locals.get(offset);
    if (known !== undefined) return known;
    const local = this.target.local(type);
    this.target.prelude.get(area).op(`${type}.load`, 2, offset).set(local);
    this.#locals.set(offset, local);
    return local;
  }

  #carried(offset: number, type: "v128" | "i32" = "v128"): number {
    this.#changed.set(offset, type);
    return this.#read(offset, type);
  }

  #constant(bits: bigint): Code {
    let local = this.#locals.get(bits);
    if (local === undefined) {
      local = this.target.local("v128");
      this.target.prelude.i64(bits).op("f64.reinterpret_i64").op("f64x2.splat").set(local);
      this.#locals.set(bits, local);
    }
    return this.#code.get(local);
  }

  #products(value: number, lags: readonly number[], row: number): void {
    const code = this.#code;
    const longest = Math.max(...lags);
    const accumulate = (offset: number) => {
      const sum = this.#carried(offset);
      code.get(value).op("f64x2.mul").get(sum).op("f64x2.add").set(sum);
    };
    code.get(value).get(this.#read(work.mean)).op("f64x2.sub").tee(value);
    accumulate(work.squares);
    if (longest !== 1)
      code
        .get(window)
        .get(value)
        .store(row + longest * vectorBytes);
    for (const [i, lag] of lags.entries()) {
      if (longest === 1) code.get(this.#carried(work.previous));
      else code.get(window).load(row + (longest - lag) * vectorBytes);
      accumulate(work.products + i * vectorBytes);
    }
    if (longest === 1) code.get(value).set(this.#carried(work.previous));
  }

  /** It has no branch to mispredict: every value is written, and one that is left out is then overwritten. NaN is kept. */
  #sieve(value: number, isBand: boolean): void {
    const code = this.#code;
    const kept = this.target.local("i32");
    code.get(value).get(this.#read(work.low)).op("f64x2.lt");
    if (isBand) {
      const [isAbove, above] = [this.target.local("v128"), this.#carried(work.above)];
      code.get(this.#read(work.high)).get(value).op("f64x2.lt").tee(isAbove).op("v128.or");
      code.get(above).get(isAbove).op("i64x2.sub").set(above);
    }
    code.op("i64x2.bitmask").i32(-1).op("i32.xor").set(kept);
    for (const lane of [0, 1]) {
      const next = this.#carried(work.ends + 4 * lane, "i32");
      const [bit, shift] = [1 << lane, (isBand ? 3 : 4) - lane];
      code.get(next).get(value).op("v128.store64_lane", 3, 0, lane);
      code.get(kept).i32(bit).op("i32.and").i32(shift).op("i32.shl").get(next).op("i32.add").set(next);
    }
  }

  #ratios(value: number): void {
    const code = this.#code;
    const [product, exponents] = [this.#carried(work.product), this.#carried(work.exponents)];
    code.get(value).get(this.#read(work.low)).op("f64x2.div");
    this.#constant(bitsOf(1)).op("f64x2.pmax").get(product).op("f64x2.mul").tee(product);
    code.shiftRight(52).get(exponents).op("i64x2.add").set(exponents).get(product);
    this.#constant((1n << 52n) - 1n).op("v128.and");
    this.#constant(bitsOf(1)).op("v128.or").set(product);
  }
}

/** `reverse(first, last)` turns round the order of the vectors from one address to another. */
function reversal(): WasmFunction {
  const target = new WasmFunction(["i32", "i32"]);
  const { code } = target;
  code.repeat(() => {
    code.get(from).get(to).load().get(to).get(from).load().store().store();
    code.increase(from, vectorBytes).increase(to, -vectorBytes).get(from).get(to).op("i32.lt_u");
  });
  return target;
}

const mostModules = 256;
/** Kernels share them, and with them V8's optimised code. */
const modules = new Map<string, WebAssembly.Module>();

function instanceOf(name: string, write: () => WasmFunction, memory: WebAssembly.Memory): Exported {
  if (modules.size >= mostModules) modules.clear();
  const module = modules.get(name) ?? compileModule([write()]);
  modules.set(name, module);
  return instantiate(module, memory)[0];
}

export function reversalIn(memory: WebAssembly.Memory): Exported {
  return instanceOf("reversal", reversal, memory);
}

export function passIn(memory: WebAssembly.Memory, ...duties: Duty[]): Exported {
  return instanceOf(JSON.stringify(duties), () => new Pass(duties).target, memory);
}
