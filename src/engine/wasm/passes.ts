import { WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import { compileModule, type Exported, instantiate } from "./module.js";

// Passes over one vector's recorded path. Each takes `(from, to, work)` first: a range of addresses, and a work area
// through which it carries on from the range before, so that V8 can swap in optimised code between calls.

/** As many sums as fit in registers. */
export const lagsInPass = 8;

/** Offsets in the work area. */
export const work = {
  /** The bits of a value that count: all, or all but the sign. */
  mask: 0,
  /** The mean, or the cutoff. */
  level: vectorBytes,
  squares: 2 * vectorBytes,
  products: 3 * vectorBytes,
  /** Two 32-bit integers: the addresses at which values are next put. */
  integers: (3 + lagsInPass) * vectorBytes,
  bytes: (4 + lagsInPass) * vectorBytes,
};

const [from, to, area, window, lagged] = [0, 1, 2, 3, 4];

/** `body` finds a masked value on the stack, and is given the first of the locals that hold `vectors` and then `integers`. */
function pass(vectors: readonly number[], integers: number, body: (target: WasmFunction, first: number) => void) {
  const target = new WasmFunction(["i32", "i32", "i32", "i32", "i32"]);
  const { code } = target;
  const mask = target.local("v128");
  const first = target.local("v128", vectors.length);
  const firstInteger = target.local("i32", integers);
  code.get(area).load(work.mask).set(mask);
  for (const [i, offset] of vectors.entries())
    code
      .get(area)
      .load(offset)
      .set(first + i);
  for (let i = 0; i < integers; i++)
    code
      .get(area)
      .op("i32.load", 2, work.integers + 4 * i)
      .set(firstInteger + i);
  code.repeat(() => {
    code.get(from).load().get(mask).op("v128.and");
    body(target, first);
    code.increase(from, vectorBytes).get(from).get(to).op("i32.ne");
  });
  for (const [i, offset] of vectors.entries())
    code
      .get(area)
      .get(first + i)
      .store(offset);
  for (let i = 0; i < integers; i++)
    code
      .get(area)
      .get(firstInteger + i)
      .op("i32.store", 2, work.integers + 4 * i);
  return target;
}

/**
 * Writes the centred values from `window` on, and sums their squares and their products with those at each of `offsets`
 * from `lagged` on.
 */
function productsPass(offsets: readonly number[]): WasmFunction {
  const sums = offsets.map((_, i) => work.products + i * vectorBytes);
  return pass([work.level, work.squares, ...sums], 0, (target, mean) => {
    const { code } = target;
    const [squares, products] = [mean + 1, mean + 2];
    const centred = target.local("v128");
    const accumulate = (sum: number) => code.get(centred).op("f64x2.mul").get(sum).op("f64x2.add").set(sum);
    code.get(mean).op("f64x2.sub").set(centred).get(window).get(centred).store().get(centred);
    accumulate(squares);
    for (const [i, offset] of offsets.entries()) {
      code.get(lagged).load(offset * vectorBytes);
      accumulate(products + i);
    }
    code.increase(window, vectorBytes).increase(lagged, vectorBytes);
  });
}

/** Copies out, for each lane and in order, the values that are not below its cutoff. It has no branch to mispredict. */
function sievePass(): WasmFunction {
  return pass([work.level], 2, (target, cutoff) => {
    const { code } = target;
    const [value, kept] = [target.local("v128"), target.local("i32")];
    code.tee(value).get(cutoff).op("f64x2.lt").op("v128.not").op("i64x2.bitmask").set(kept);
    for (const lane of [0, 1]) {
      const next = cutoff + 1 + lane;
      code.get(next).get(value).op("v128.store64_lane", 3, 0, lane);
      code
        .get(kept)
        .i32(1 << lane)
        .op("i32.and");
      code
        .i32(3 - lane)
        .op("i32.shl")
        .get(next)
        .op("i32.add")
        .set(next);
    }
  });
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

export const reversalIn = (memory: WebAssembly.Memory) => instanceOf("reversal", reversal, memory);

export const sieveIn = (memory: WebAssembly.Memory) => instanceOf("sieve", sievePass, memory);

export const productsIn = (memory: WebAssembly.Memory, offsets: readonly number[]) =>
  instanceOf(String(offsets), () => productsPass(offsets), memory);
