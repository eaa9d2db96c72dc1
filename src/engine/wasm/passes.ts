import { WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import { compileModule, type Exported, instantiate } from "./module.js";

// Passes over one vector's recorded path. Each takes `(from, to, work)`: a range of addresses, and a work area through
// which it carries on from the range before, so that V8 can swap in optimised code between calls.

/** As many sums as fit in registers. */
export const lagsInPass = 8;

/** Offsets in the work area. */
export const work = {
  /** The mean, or the cutoff. */
  level: 0,
  squares: vectorBytes,
  products: 2 * vectorBytes,
  /** 32-bit integers: each lag in bytes, or the two addresses at which values are next put. */
  integers: (2 + lagsInPass) * vectorBytes,
  bytes: (4 + lagsInPass) * vectorBytes,
};

const [from, to, area] = [0, 1, 2];

function pass(vectors: readonly number[], integers: number, body: (target: WasmFunction, first: number) => void) {
  const target = new WasmFunction(["i32", "i32", "i32"]);
  const { code } = target;
  const first = target.local("v128", vectors.length);
  const firstInteger = target.local("i32", integers);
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

/** Centres the values in place, and sums their squares and their products at `lags` lags. */
function productsPass(lags: number): WasmFunction {
  const sums = Array.from({ length: lags }, (_, i) => work.products + i * vectorBytes);
  return pass([work.level, work.squares, ...sums], lags, (target, mean) => {
    const { code } = target;
    const [squares, products, distances] = [mean + 1, mean + 2, mean + 2 + lags];
    const centred = target.local("v128");
    const accumulate = (sum: number) => code.get(centred).op("f64x2.mul").get(sum).op("f64x2.add").set(sum);
    code.get(from).get(from).load().get(mean).op("f64x2.sub").tee(centred).store().get(centred);
    accumulate(squares);
    for (let i = 0; i < lags; i++) {
      code
        .get(from)
        .get(distances + i)
        .op("i32.sub")
        .load();
      accumulate(products + i);
    }
  });
}

/** Copies out, for each lane and in order, the values that are not below its cutoff. It has no branch to mispredict. */
function sievePass(): WasmFunction {
  return pass([work.level], 2, (target, cutoff) => {
    const { code } = target;
    const [value, kept] = [target.local("v128"), target.local("i32")];
    code.get(from).load().tee(value).get(cutoff).op("f64x2.lt").op("v128.not").op("i64x2.bitmask").set(kept);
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

let sharedModule: WebAssembly.Module | undefined;

/** The sieve, and then the products at 1 to `lagsInPass` lags. */
export function instantiatePasses(memory: WebAssembly.Memory): Exported[] {
  sharedModule ??= compileModule([sievePass(), ...Array.from({ length: lagsInPass }, (_, i) => productsPass(i + 1))]);
  return instantiate(sharedModule, memory);
}
