import seedrandom from "seedrandom";
import { uniformOf } from "./bits.js";
import { log, pow } from "./index.js";
import { normalOf } from "./ziggurat.js";

export interface Random {
  /** On the open interval (0, 1). */
  uniform(): number;
  normal(): number;
  /** A whole number from 0 to `n − 1`, each equally likely. */
  below(n: number): number;
}

const wordRange = 4294967296;

/** Draws outside kernels: bootstraps, restarts and the like. */
export function createRandom(seed: string): Random {
  const next = seededWords(seed);
  return {
    uniform: () => uniformOf(next(), next()),
    normal: () => normalOf(next(), next()),
    below(n) {
      if (!(n >= 1 && n <= wordRange)) throw new RangeError(`Cannot draw a whole number below ${n}.`);
      const limit = wordRange - (wordRange % n);
      for (;;) {
        const word = next() >>> 0;
        if (word < limit) return word % n;
      }
    },
  };
}

/**
 * With unit scale, by Marsaglia and Tsang (2000). A kernel's `gammaVariate` must make do with one uniform, and takes five
 * times as long.
 */
export function gammaDraw(random: Pick<Random, "uniform" | "normal">, shape: number): number {
  if (!(shape > 0 && shape < Infinity)) return Number.NaN;
  if (shape < 1) return gammaDraw(random, shape + 1) * pow(random.uniform(), 1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const normal = random.normal();
    const root = 1 + normal / Math.sqrt(9 * d);
    if (root <= 0) continue;
    const cube = root * root * root;
    const square = normal * normal;
    const u = random.uniform();
    if (u < 1 - 0.0331 * square * square || log(u) < square / 2 + d * (1 - cube + log(cube))) return d * cube;
  }
}

/** 32 random bits a call. */
export function seededWords(seed: string): () => number {
  // seedrandom keeps the low byte of each character and repeats a short key, so "ab" and "abab" would be one seed.
  const bytes = Array.from(new TextEncoder().encode(seed), (byte) => String.fromCharCode(byte));
  return seedrandom(`${bytes.length}:${bytes.join("")}\0`).int32;
}
