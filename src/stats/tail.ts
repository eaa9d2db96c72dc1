import { hill } from "../math/reductions.js";

/** `floor(share * count)` as the user means it: 0.29 of 100 is 29, though the product rounds to just below. */
export function tailCount(count: number, share: number): number {
  return Math.floor(share * count * (1 + 4 * Number.EPSILON));
}

/** Hill's (1975) tail index from the largest `share` of the values, over the next largest. */
export function hillIndex(values: Float64Array, share: number): number {
  const count = tailCount(values.length, share);
  if (count < 1 || count >= values.length) return Number.NaN;
  const index = hill(values, count);
  return index > 0 && index < Infinity ? index : Number.NaN;
}
