import { exponent, significand } from "./bits.js";
import { log } from "./index.js";

/** In order, as a kernel adds. */
export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** With the whole-sample mean and sum of squares. */
export function autocorrelation(values: Float64Array, lag: number): number {
  const mean = sum(values) / values.length;
  let products = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const centred = values[i] - mean;
    squares += centred * centred;
    products += (i < lag ? 0 : values[i - lag] - mean) * centred;
  }
  return products / squares;
}

let workspace = new Float64Array(0);
const largestKeptWorkspace = 1 << 20;

function room(length: number): Float64Array {
  const found = length <= workspace.length ? workspace : new Float64Array(length);
  if (length <= largestKeptWorkspace) workspace = found;
  return found;
}

/**
 * The value that would stand at `rank` (from 0) in ascending order; NaN if any value is. Leaves `values` alone. Of many
 * values, only those are searched that lie where probes expect it (Floyd and Rivest 1975).
 */
export function select(values: Float64Array, rank: number): number {
  const n = values.length;
  if (!(rank >= 0 && rank < n)) return Number.NaN;
  if (n < 4 * probes.length) return selectBetween(values, rank, -Infinity, Infinity) as number;
  const stride = Math.floor(n / probes.length);
  for (let i = 0; i < probes.length; i++) probes[i] = values[i * stride];
  const expected = (probes.length * rank) / n;
  const margin = 1 + 2.5 * Math.sqrt(expected * (1 - rank / n));
  const [first, last] = [Math.floor(expected - margin), Math.ceil(expected + margin)];
  const low = first < 0 ? -Infinity : selectInPlace(probes, probes.length, first);
  const high = last >= probes.length ? Infinity : selectInPlace(probes, probes.length, last);
  return selectBetween(values, rank, low, high) ?? (selectBetween(values, rank, -Infinity, Infinity) as number);
}

const probes = new Float64Array(200);

/** Nothing, if the value lies outside the two limits. */
function selectBetween(values: Float64Array, rank: number, low: number, high: number): number | undefined {
  const n = values.length;
  const kept = room(n);
  let below = 0;
  let length = 0;
  for (let i = 0; i < n; i++) {
    const value = values[i];
    const isBelow = +(value < low);
    kept[length] = value;
    below = (below + isBelow) | 0;
    length = (length + 1 - isBelow - +(value > high)) | 0;
  }
  for (let i = 0; i < length; i++) if (Number.isNaN(kept[i])) return Number.NaN;
  return rank >= below && rank < below + length ? selectInPlace(kept, length, rank - below) : undefined;
}

/** Moves the values below `pivot` to the front of the range, and gives their end. It has no branch to mispredict. */
function partition(values: Float64Array, from: number, to: number, pivot: number): number {
  let end = from;
  for (let i = from; i < to; i++) {
    const value = values[i];
    values[i] = values[end];
    values[end] = value;
    end = (end + +(value < pivot)) | 0;
  }
  return end;
}

function pivotFor(values: Float64Array, from: number, to: number): number {
  const a = values[from];
  const b = values[to - 1];
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[(from + to) >>> 1]));
}

/** Hoare's (1961) selection. An input that defeats its pivots, as many ties do, is sorted instead. */
function selectInPlace(values: Float64Array, length: number, rank: number): number {
  let from = 0;
  let to = length;
  for (let rounds = 0; rounds < 64 && to - from > 16; rounds++) {
    const middle = partition(values, from, to, pivotFor(values, from, to));
    if (middle === from) break;
    if (rank < middle) to = middle;
    else from = middle;
  }
  return values.subarray(from, to).sort()[rank - from];
}

/** From the product of the largest values' ratios to the threshold, which is `rest` × 2^`power`. */
export function hillOfProduct(count: number, threshold: number, rest: number, power: number): number {
  return threshold > 0 && threshold < Infinity ? count / (power * Math.LN2 + log(rest)) : Number.NaN;
}

/**
 * Hill's (1975) index from the `count` largest values, over the next largest. Ratios are multiplied in order, so one
 * logarithm is enough. Leaving out values below the threshold changes no bit.
 */
export function hill(values: Float64Array, count: number): number {
  const threshold = select(values, values.length - 1 - count);
  let product = 1;
  let power = 0;
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] > threshold)) continue;
    product *= values[i] / threshold;
    power += exponent(product) - 1023;
    product = significand(product);
  }
  return hillOfProduct(count, threshold, product, power);
}
