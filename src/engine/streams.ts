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
  word[0] = aHigh + bHigh + countHigh + carry(aLow, bLow) + carry(partial, countLow);
  word[1] = partial + countLow;
  state[0] = bHigh ^ (bHigh >>> 11);
  state[1] = bLow ^ ((bLow >>> 11) | (bHigh << 21));
  state[2] = productHigh(cHigh, cLow, 0, 9);
  state[3] = Math.imul(cLow, 9);
  const rotatedLow = (cLow << 24) | (cHigh >>> 8);
  state[4] = ((cHigh << 24) | (cLow >>> 8)) + word[0] + carry(rotatedLow, word[1]);
  state[5] = rotatedLow + word[1];
  state[6] = countHigh + carry(countLow, 1);
  state[7] = countLow + 1;
}

/** Holds a word only until it is converted or copied, so all streams share it. */
const word = new Int32Array(2);

/** Each word of a replicate's state is output number `replicate` of a SplitMix64 that starts from a word of the key. */
function startingState(key: Int32Array, replicate: number): Int32Array {
  const state = new Int32Array(8);
  state[7] = 1;
  const high = productHigh(Math.floor(replicate / 4294967296), replicate | 0, 0x9e3779b9 | 0, 0x7f4a7c15);
  const low = Math.imul(replicate, 0x7f4a7c15);
  for (let i = 0; i < 6; i += 2) {
    splitMix((key[i] + high + carry(key[i + 1], low)) | 0, (key[i + 1] + low) | 0, word);
    state[i] = word[0];
    state[i + 1] = word[1];
  }
  return state;
}

/** The definition of a stream, one number a call. */
export function openStream(key: Int32Array, replicate: number, law: Law): () => number {
  const state = startingState(key, replicate);
  const convert = law === "normal" ? normalOf : uniformOf;
  return () => {
    advance(state, word);
    return convert(word[0], word[1]);
  };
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
