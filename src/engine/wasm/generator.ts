import type { Law } from "../../graph/graph.js";
import { layerEdges, layers, normalOf } from "../../math/ziggurat.js";
import { WasmFunction } from "./code.js";
import { Addresses, bitsOf, type Heap, vectorBytes } from "./heap.js";
import { belowOne, splitMixConstants } from "./instructions.js";
import { compileModule, type Exported, instantiate } from "./module.js";

// The streams of ../streams.ts, for two replicates at a time.

/** The most steps in one fill. */
export const longestFill = 256;
/** SFC64's four words, each for two lanes. */
export const stateBytes = 4 * vectorBytes;
export const keyBytes = 24;

/** Two words, the address that their normals belong at, and which of the two missed. */
const missBytes = 32;

const addresses = new Addresses();
const edges = addresses.take((layers + 1) * 8);
const misses = addresses.take(longestFill * missBytes);
const constants = {
  increment: 1n,
  layerMask: BigInt((layers - 1) * 8),
  one: bitsOf(1),
  belowOne: bitsOf(belowOne),
  oddTwo: bitsOf(2) | 1n,
  three: bitsOf(3),
};
const constantNames = Object.keys(constants);
const constantTable = addresses.take(constantNames.length * vectorBytes);

/** The start of every kernel's memory belongs to the generator. */
export const generatorBytes = addresses.end;

/** `seed(state, key, first, second)` starts two replicates' streams. */
function seedFunction(): WasmFunction {
  const target = new WasmFunction(["i32", "i32", "f64", "f64"]);
  const { code } = target;
  const [state, key, replicates] = [0, 1, 2];
  const word = target.local("i64");
  const { increment, rounds, lastShift } = splitMixConstants;
  const fold = (shift: number) => code.tee(word).get(word).i64(BigInt(shift)).op("i64.shr_u").op("i64.xor");
  for (const lane of [0, 1]) {
    for (const part of [0, 1, 2]) {
      code
        .get(state)
        .get(replicates + lane)
        .op("i64.trunc_f64_s")
        .i64(1n)
        .op("i64.add");
      code
        .i64(increment)
        .op("i64.mul")
        .get(key)
        .op("i64.load", 3, part * 8)
        .op("i64.add");
      for (const [shift, multiplier] of rounds) fold(shift).i64(multiplier).op("i64.mul");
      fold(lastShift).op("i64.store", 3, part * vectorBytes + lane * 8);
    }
    code
      .get(state)
      .i64(1n)
      .op("i64.store", 3, 3 * vectorBytes + lane * 8);
  }
  return target;
}

/** The bytes of an `i8x16.shuffle` that takes the same lane from each of two vectors. */
function sameLane(lane: number): number[] {
  return Array.from({ length: 16 }, (_, byte) => (byte >> 3) * 16 + lane * 8 + (byte & 7));
}

/**
 * `fill(state, from, to)` writes draws from address `from` up to `to`. A normal that misses the inside of its layer is
 * only noted, since a call would push the loop's values out of their registers; the result is the end of the notes.
 */
function fillFunction(law: Law): WasmFunction {
  const target = new WasmFunction(["i32", "i32", "i32"], ["i32"]);
  const { code, prelude } = target;
  const [state, from, to] = [0, 1, 2];
  const [a, b, c, counter, word, layer, first, second, x] = Array.from({ length: 9 }, () => target.local("v128"));
  const [note, missed] = [target.local("i32"), target.local("i32")];
  const constant = (name: keyof typeof constants) => {
    const local = target.local("v128");
    prelude.loadAt(constantTable + constantNames.indexOf(name) * vectorBytes).set(local);
    return local;
  };

  function nextWord(): void {
    code.get(a).get(counter).op("i64x2.add").get(b).op("i64x2.add").set(word);
    code.get(counter).get(constant("increment")).op("i64x2.add").set(counter);
    code.get(b).get(b).shiftRight(11).op("v128.xor").set(a);
    code.get(c).get(c).shiftLeft(3).op("i64x2.add").set(b);
    code.get(c).shiftLeft(24).get(c).shiftRight(40).op("v128.or").get(word).op("i64x2.add").set(c);
  }

  function uniform(): void {
    code.get(from).get(word).shiftRight(12).get(constant("one")).op("v128.or");
    code.get(constant("belowOne")).op("f64x2.sub").store();
  }

  function normal(): void {
    code.get(word).get(constant("layerMask")).op("v128.and").set(layer);
    code.get(layer).op("i32x4.extract_lane", 0).load(edges).set(first);
    code.get(layer).op("i32x4.extract_lane", 2).load(edges).set(second);
    code.get(from).get(word).shiftRight(12).get(constant("oddTwo")).op("v128.or");
    code.get(constant("three")).op("f64x2.sub");
    code
      .get(first)
      .get(second)
      .op("i8x16.shuffle", ...sameLane(0))
      .op("f64x2.mul")
      .tee(x)
      .store();
    code
      .get(first)
      .get(second)
      .op("i8x16.shuffle", ...sameLane(1));
    code.get(x).op("f64x2.abs").op("f64x2.le").op("i64x2.bitmask").tee(missed);
    code.when(() => {
      code.get(note).get(word).store();
      code.get(note).get(from).op("i32.store", 2, 16);
      code.get(note).get(missed).op("i32.store", 2, 20).increase(note, missBytes);
    });
  }

  const words = [a, b, c, counter];
  for (const [i, local] of words.entries())
    code
      .get(state)
      .load(i * vectorBytes)
      .set(local);
  code.i32(misses).set(note);
  code.repeat(() => {
    nextWord();
    if (law === "normal") normal();
    else uniform();
    code.increase(from, vectorBytes).get(from).get(to).op("i32.ne");
  });
  for (const [i, local] of words.entries())
    code
      .get(state)
      .get(local)
      .store(i * vectorBytes);
  code.get(note);
  return target;
}

let sharedModule: WebAssembly.Module | undefined;

export class Generator {
  readonly seed: Exported;
  readonly #normals: Exported;
  readonly #uniforms: Exported;
  readonly #heap: Heap;

  constructor(heap: Heap) {
    sharedModule ??= compileModule([seedFunction(), fillFunction("normal"), fillFunction("uniform")]);
    [this.seed, this.#normals, this.#uniforms] = instantiate(sharedModule, heap.memory);
    this.#heap = heap;
    heap.floats.set(layerEdges(), edges / 8);
    for (const [i, bits] of Object.values(constants).entries()) heap.splat(constantTable + i * vectorBytes, bits);
  }

  /** Writes from 1 to `longestFill` steps of a stream. */
  fill(law: Law, state: number, address: number, steps: number): void {
    const end = address + steps * vectorBytes;
    const noted = law === "normal" ? this.#normals(state, address, end) : this.#uniforms(state, address, end);
    const { floats, integers } = this.#heap;
    for (let note = misses >> 2; note < noted >> 2; note += missBytes >> 2) {
      const position = integers[note + 4] >>> 3;
      const missed = integers[note + 5];
      if (missed & 1) floats[position] = normalOf(integers[note + 1], integers[note]);
      if (missed & 2) floats[position + 1] = normalOf(integers[note + 3], integers[note + 2]);
    }
  }
}
