import type { Law } from "../../graph/graph.js";
import { routines } from "../../math/routines.js";
import { layers } from "../../math/ziggurat.js";
import { type Code, WasmFunction } from "./code.js";
import { Addresses, bitsOf, vectorBytes } from "./heap.js";
import { belowOne, splitMixConstants } from "./instructions.js";
import type { Library } from "./library.js";

// The streams of ../streams.ts, one lane at a time: the integer unit rotates and looks up tables faster than vectors do.

/** The most steps in one fill. */
export const longestFill = 256;
/** A word that missed the inside of its layer, and the address that its normal belongs at. */
export const noteBytes = 16;

/** A word's abscissa is an odd number of less than this size. */
export const abscissas = 2251799813685248;

const addresses = new Addresses();
export const tables = {
  edges: addresses.take((layers + 1) * 8),
  heights: addresses.take((layers + 1) * 8),
  /** For each layer, the length of one unit of abscissa, and how many units surely lie inside the next layer. */
  scales: addresses.take(layers * 8),
  reaches: addresses.take(layers * 8),
  notes: addresses.take(longestFill * noteBytes),
  constants: addresses.take(1024),
};

/** The start of every kernel's memory belongs to the generator. */
export const generatorBytes = addresses.end;

const layerMask = (layers - 1) * 8;

/** SplitMix64's output function, on the word that is on the stack. */
function mix(code: Code, spare: number): Code {
  const fold = (shift: number) => code.tee(spare).get(spare).i64(BigInt(shift)).op("i64.shr_u").op("i64.xor");
  for (const [shift, multiplier] of splitMixConstants.rounds) fold(shift).i64(multiplier).op("i64.mul");
  return fold(splitMixConstants.lastShift);
}

/** `uniformOf`, on the word that is on the stack. */
function toUniform(code: Code): Code {
  code.i64(12n).op("i64.shr_u").i64(bitsOf(1)).op("i64.or").op("f64.reinterpret_i64");
  return code.f64(belowOne).op("f64.sub");
}

/** `seed(state, key, replicate)`. */
export function seedFunction(): WasmFunction {
  const target = new WasmFunction(["i32", "i32", "f64"]);
  const { code } = target;
  const [state, key, replicate] = [0, 1, 2];
  const [spare, distance] = [target.local("i64"), target.local("i64")];
  code.get(replicate).op("i64.trunc_f64_s").i64(1n).op("i64.add");
  code.i64(splitMixConstants.increment).op("i64.mul").set(distance);
  for (const offset of [0, 8, 16]) {
    code.get(state).get(key).op("i64.load", 3, offset).get(distance).op("i64.add");
    mix(code, spare).op("i64.store", 3, offset);
  }
  code.get(state).i64(1n).op("i64.store", 3, 24);
  return target;
}

/** Stores the number on the stack in one lane, or in both. */
function store(code: Code, both: boolean, offset = 0): Code {
  return both ? code.op("f64x2.splat").store(offset) : code.op("f64.store", 3, offset);
}

/**
 * `fill(state, from, to)` writes a draw to each row from address `from` up to `to`. A normal that misses the inside of
 * its layer is only noted, since a call would push the loop's values out of their registers; `settle` sees to the notes.
 */
export function fillFunction(law: Law, both: boolean, library: Library): WasmFunction {
  const target = new WasmFunction(["i32", "i32", "i32"], ["i32"]);
  const { code, prelude } = target;
  const [state, from, to] = [0, 1, 2];
  const [a, b, c, counter, word, middle, abscissa, reach] = Array.from({ length: 8 }, () => target.local("i64"));
  const [note, layer, limit] = Array.from({ length: 3 }, () => target.local("i32"));

  function nextWord(): void {
    code.get(a).get(counter).op("i64.add").get(b).op("i64.add").set(word);
    code.get(counter).i64(1n).op("i64.add").set(counter);
    code.get(b).get(b).i64(11n).op("i64.shr_u").op("i64.xor").set(a);
    code.get(c).get(c).i64(3n).op("i64.shl").op("i64.add").set(b);
    code.get(c).i64(24n).op("i64.rotl").get(word).op("i64.add").set(c);
  }

  /** Leaves whether the draw is surely inside its layer. */
  function normal(offset: number): void {
    code.get(word).op("i32.wrap_i64").i32(layerMask).op("i32.and").set(layer);
    code.get(word).i64(12n).op("i64.shr_u").i64(1n).op("i64.or").get(middle).op("i64.sub").set(abscissa);
    code.get(from).get(abscissa).op("f64.convert_i64_s").get(layer).op("f64.load", 3, tables.scales).op("f64.mul");
    store(code, both, offset).get(abscissa).get(layer).op("i64.load", 3, tables.reaches).tee(reach).op("i64.add");
    code.get(reach).get(reach).op("i64.add").op("i64.lt_u");
  }

  /** A miss ends its round early, so that the usual path takes no branch. */
  function round(offset: number, bytes: number): void {
    const finish = () => code.increase(from, offset + vectorBytes);
    const proceed = () => (offset + vectorBytes < bytes ? round(offset + vectorBytes, bytes) : finish());
    const miss = () => {
      code.get(note).get(word).op("i64.store", 3, 0);
      code.get(note).get(from).i32(offset).op("i32.add").op("i32.store", 2, 8).increase(note, noteBytes);
      finish();
    };
    nextWord();
    if (law === "normal") {
      normal(offset);
      code.when(proceed, miss);
    } else {
      store(toUniform(code.get(from).get(word)), both, offset);
      proceed();
    }
  }

  function drawInRounds(rows: number): void {
    code.get(to).i32((rows - 1) * vectorBytes);
    code.op("i32.sub").set(limit);
    code.whileTrue(
      () => code.get(from).get(limit).op("i32.lt_u"),
      () => round(0, rows * vectorBytes),
    );
  }

  const words = [a, b, c, counter].map((local, i) => ({ local, offset: 8 * i }));
  for (const { local, offset } of words) prelude.get(state).op("i64.load", 3, offset).set(local);
  // V8 would build a constant this large again at each use.
  prelude
    .i32(0)
    .op("i64.load", 3, library.constants.addressOf(BigInt(abscissas)))
    .set(middle);
  prelude.i32(tables.notes).set(note);
  drawInRounds(8);
  drawInRounds(1);
  for (const { local, offset } of words) code.get(state).get(local).op("i64.store", 3, offset);
  code.get(note);
  if (law === "normal") code.op("call", library.add(settleFunction(both, library)));
  return target;
}

/**
 * `settle(end)` takes the notes up to `end` through the ziggurat's wedges, as `normalOf` does. It keeps only the rare
 * notes that end in the bottom layer, for the tail, and gives their end.
 */
function settleFunction(both: boolean, library: Library): WasmFunction {
  const target = new WasmFunction(["i32"], ["i32"]);
  const { code } = target;
  const end = 0;
  const [note, kept, layer, address, rejected] = Array.from({ length: 5 }, () => target.local("i32"));
  const [u, x] = [target.local("f64"), target.local("f64")];
  const [word, spare] = [target.local("i64"), target.local("i64")];
  const entry = (table: number, above = 0) => code.get(layer).op("f64.load", 3, table + 8 * above);
  const nextUniform = () => {
    code.get(u).op("i64.reinterpret_f64").i64(splitMixConstants.increment).op("i64.add");
    return toUniform(mix(code, spare)).tee(u);
  };

  function tryWedge(): void {
    entry(tables.heights);
    nextUniform();
    entry(tables.heights, 1);
    entry(tables.heights).op("f64.sub").op("f64.mul").op("f64.add");
    code.f64(-0.5).get(x).op("f64.mul").get(x).op("f64.mul").op("f64x2.splat");
    code.op("call", library.indexOf(routines.exp)).op("f64x2.extract_lane", 0).op("f64.ge").tee(rejected);
    code.when(() => {
      nextUniform().f64(layers).op("f64.mul").op("i32.trunc_f64_s").i32(3).op("i32.shl").set(layer);
      nextUniform().f64(2).op("f64.mul").f64(1).op("f64.sub");
      entry(tables.edges).op("f64.mul").set(x);
    });
  }

  function inWedge(): void {
    entry(tables.edges, 1).get(x).op("f64.abs").op("f64.le");
    code.get(layer).i32(0).op("i32.ne").op("i32.and").get(rejected).op("i32.and");
  }

  function settleNote(): void {
    code.get(note).op("i64.load", 3, 0).tee(word).op("i32.wrap_i64").i32(layerMask).op("i32.and").set(layer);
    code.get(note).op("i32.load", 2, 8).tee(address).op("f64.load", 3, 0).set(x);
    toUniform(code.get(word)).set(u);
    code.i32(1).set(rejected).whileTrue(inWedge, tryWedge);
    store(code.get(address).get(x), both).get(layer).op("i32.eqz");
    code.when(() => code.get(kept).get(note).load().store().increase(kept, noteBytes));
    code.increase(note, noteBytes);
  }

  code.i32(tables.notes).tee(note).set(kept);
  code.whileTrue(() => code.get(note).get(end).op("i32.ne"), settleNote);
  code.get(kept);
  return target;
}
