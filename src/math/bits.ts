import { roundingShift } from "./arithmetic.js";

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);
const highHalf = new Uint8Array(Uint16Array.of(1).buffer)[0];
const lowHalf = 1 - highHalf;

const powersOfTwo = Float64Array.from({ length: 2048 }, (_, biased) => fromHalves(biased << 20, 0));

function fromHalves(high: number, low: number): number {
  halves[highHalf] = high;
  halves[lowHalf] = low;
  return float[0];
}

export function scale(a: number, shifted: number): number {
  const biased = (shifted - roundingShift) | 0;
  const half = biased >> 1;
  return a * powersOfTwo[half & 2047] * powersOfTwo[(biased - half) & 2047];
}

export function halfPower(shifted: number): number {
  return powersOfTwo[((shifted - roundingShift) >> 1) & 2047];
}

export function exponent(a: number): number {
  float[0] = a;
  return halves[highHalf] >>> 20;
}

export function significand(a: number): number {
  const biased = exponent(a);
  // The product is exact, and a double that was written in halves is slow to read.
  if (biased > 0 && biased < 2046) return a * powersOfTwo[2046 - biased];
  return fromHalves((halves[highHalf] & 0xfffff) | 0x3ff00000, halves[lowHalf]);
}

export function roundToEven(a: number): number {
  const rounded = Math.round(a);
  return rounded - a === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** A 64-bit word as its high and low halves. BigInt is some fifty times slower. */
export type Word = Int32Array;

/** The top 52 bits of a word as the midpoint of one of 2^52 equal parts of (0, 1). */
export function uniformOf(high: number, low: number): number {
  return ((high >>> 0) * 1048576 + (low >>> 12) + 0.5) * Number.EPSILON;
}

/** The high half of the low 64 bits of a product. */
export function productHigh(aHigh: number, aLow: number, bHigh: number, bLow: number): number {
  const lower = Math.imul(aLow >>> 16, bLow & 0xffff) + (Math.imul(aLow & 0xffff, bLow & 0xffff) >>> 16);
  const middle = Math.imul(aLow & 0xffff, bLow >>> 16) + (lower & 0xffff);
  const carried = Math.imul(aLow >>> 16, bLow >>> 16) + (lower >>> 16) + (middle >>> 16);
  return (carried + Math.imul(aHigh, bLow) + Math.imul(aLow, bHigh)) | 0;
}

/** The carry out of the sum of two low halves. */
export function carry(a: number, b: number): number {
  return ((a & b) | ((a | b) & ~(a + b))) >>> 31;
}

/** The output of SplitMix64 (Steele, Lea and Flood 2014) from the state `high:low`, written to `word`. */
export function splitMix(high: number, low: number, word: Word): void {
  let h = (high + (0x9e3779b9 | 0) + carry(low, 0x7f4a7c15)) | 0;
  let l = (low + 0x7f4a7c15) | 0;
  l ^= (l >>> 30) | (h << 2);
  h = productHigh(h ^ (h >>> 30), l, 0xbf58476d | 0, 0x1ce4e5b9);
  l = Math.imul(l, 0x1ce4e5b9);
  l ^= (l >>> 27) | (h << 5);
  h = productHigh(h ^ (h >>> 27), l, 0x94d049bb | 0, 0x133111eb);
  l = Math.imul(l, 0x133111eb);
  word[0] = h ^ (h >>> 31);
  word[1] = l ^ ((l >>> 31) | (h << 1));
}

const scrambled = new Int32Array(2);

export function scramble(a: number): number {
  float[0] = a;
  splitMix(halves[highHalf], halves[lowHalf], scrambled);
  return uniformOf(scrambled[0], scrambled[1]);
}
