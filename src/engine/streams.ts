import type { Law } from "../graph/graph.js";
import { carry, productHigh, splitMix, uniformOf } from "../math/bits.js";
import { seededWords } from "../math/random.js";
import { normalOf } from "../math/ziggurat.js";

/** Changes whenever a seed would give other numbers. */
export const streamVersion = 1;

/** Three 64-bit words, each as its high half and then its low half. */
export function streamKey(seed: string, stream: string): Int32Array {
  return Int32Array.from({ length: 6 }, seededWords(JSON.stringify([streamVersion, seed, stream])));
}

/** Doty-Humphrey's SFC64 on 32-bit halves. The state is a, b, c and a counter, each high half first. */
export function advance(state: Int32Array, word: Int32Array): void {
  // Destructuring would make an iterator for each number drawn.
  const aHigh = state[0];
  const aLow = state[1];
  const bHigh = state[2];
  const bLow = state[3];
  const cHigh = state[4];
  const cLow = state[5];
  const countHigh = state[6];
  const countLow = state[7];
  const partial = (aLow + bLow) | 0;
  const high = (aHigh + bHigh + countHigh + carry(aLow, bLow) + carry(partial, countLow)) | 0;
  const low = (partial + countLow) | 0;
  const rotatedLow = (cLow << 24) | (cHigh >>> 8);
  state[0] = bHigh ^ (bHigh >>> 11);
  state[1] = bLow ^ ((bLow >>> 11) | (bHigh << 21));
  state[2] = cHigh + ((cHigh << 3) | (cLow >>> 29)) + carry(cLow, cLow << 3);
  state[3] = cLow + (cLow << 3);
  state[4] = ((cHigh << 24) | (cLow >>> 8)) + high + carry(rotatedLow, low);
  state[5] = rotatedLow + low;
  state[6] = countHigh + carry(countLow, 1);
  state[7] = countLow + 1;
  word[0] = high;
  word[1] = low;
}

/** Holds a word only until it is converted or copied, so all streams share it. */
const word = new Int32Array(2);

/** The definition of a stream, one number a call. */
export class Stream {
  readonly #state = new Int32Array(8);

  constructor(private readonly key: Int32Array) {}

  /** Each word of a replicate's state is output number `replicate` of a SplitMix64 that starts from a word of the key. */
  start(replicate: number): this {
    const { key } = this;
    const state = this.#state;
    const high = productHigh(Math.floor(replicate / 4294967296), replicate | 0, 0x9e3779b9 | 0, 0x7f4a7c15);
    const low = Math.imul(replicate, 0x7f4a7c15);
    for (let i = 0; i < 6; i += 2) {
      splitMix((key[i] + high + carry(key[i + 1], low)) | 0, (key[i + 1] + low) | 0, word);
      state[i] = word[0];
      state[i + 1] = word[1];
    }
    state[6] = 0;
    state[7] = 1;
    return this;
  }

  uniform(): number {
    advance(this.#state, word);
    return uniformOf(word[0], word[1]);
  }

  normal(): number {
    advance(this.#state, word);
    return normalOf(word[0], word[1]);
  }
}

export function openStream(key: Int32Array, replicate: number, law: Law): () => number {
  const stream = new Stream(key).start(replicate);
  return law === "normal" ? () => stream.normal() : () => stream.uniform();
}

const keptKeys = 20_000;
const keys = new Map<string, Int32Array>();

/** Deriving a key takes as long as thousands of draws. */
export function cachedStreamKey(seed: string, stream: string): Int32Array {
  const name = `${seed.length}:${seed}${stream}`;
  const key = keys.get(name) ?? streamKey(seed, stream);
  if (keys.size >= keptKeys) keys.clear();
  keys.set(name, key);
  return key;
}
