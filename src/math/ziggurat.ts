import { scramble, uniformOf } from "./bits.js";
import { exp, log } from "./index.js";

// Marsaglia and Tsang's (2000) ziggurat, with the layer and the abscissa taken from separate bits (Doornik 2005).

export const layers = 1024;
/** Where the tail starts, and the area of a layer: the solution, in 30 digits, that closes the top layer. */
const tailStart = 4.038849846109504;
const layerArea = 0.001226324646353088;

const edges = new Float64Array(layers + 1);
const heights = new Float64Array(layers + 1);

/** Layer i reaches out to `edges[i]`, and lies wholly under the density up to `edges[i + 1]`. */
export function layerEdges(): Float64Array {
  if (edges[0] > 0) return edges;
  edges[1] = tailStart;
  heights[1] = exp(-0.5 * tailStart * tailStart);
  edges[0] = layerArea / heights[1];
  for (let i = 2; i < layers; i++) {
    heights[i] = heights[i - 1] + layerArea / edges[i - 1];
    edges[i] = Math.sqrt(-2 * log(heights[i]));
  }
  heights[layers] = 1;
  return edges;
}

/** The density at each edge. */
export function layerHeights(): Float64Array {
  layerEdges();
  return heights;
}

/** Marsaglia (1964). */
function tail(seed: number): number {
  for (let u = seed; ; ) {
    const first = scramble(u);
    u = scramble(first);
    const excess = -log(first) / tailStart;
    if (-2 * log(u) > excess * excess) return tailStart + excess;
  }
}

/**
 * A standard normal from one 64-bit word: bits 3 to 12 choose the layer and bits 13 to 63 the abscissa. The 0.4% of
 * words that need more randomness get it by hashing themselves, so every draw takes exactly one word from its stream.
 */
export function normalOf(high: number, low: number): number {
  const widths = layerEdges();
  let layer = (low >>> 3) & (layers - 1);
  let x = (((high >>> 0) * 1048576 + ((low >>> 12) | 1)) * (2 * Number.EPSILON) - 1) * widths[layer];
  let u = uniformOf(high, low);
  while (Math.abs(x) >= widths[layer + 1]) {
    if (layer === 0) return x < 0 ? -tail(u) : tail(u);
    u = scramble(u);
    if (heights[layer] + u * (heights[layer + 1] - heights[layer]) < exp(-0.5 * x * x)) break;
    u = scramble(u);
    layer = Math.floor(u * layers);
    u = scramble(u);
    x = (2 * u - 1) * widths[layer];
  }
  return x;
}
