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

/** The value that would stand at `rank` (from 0) in ascending order; NaN if any value is. Leaves `values` alone. */
export function select(values: Float64Array, rank: number): number {
  const n = values.length;
  if (!(rank >= 0 && rank < n)) return Number.NaN;
  const copy = n <= workspace.length ? workspace : new Float64Array(n);
  if (n <= largestKeptWorkspace) workspace = copy;
  for (let i = 0; i < n; i++) {
    if (Number.isNaN(values[i])) return Number.NaN;
    copy[i] = values[i];
  }
  return selectInPlace(copy, n, rank);
}

/** Hoare's (1961) selection. An input that defeats its pivots is sorted instead, so the time is never quadratic. */
function selectInPlace(values: Float64Array, length: number, rank: number): number {
  let left = 0;
  let right = length - 1;
  for (let rounds = 0; left < right; rounds++) {
    if (rounds === 64) return values.subarray(left, right + 1).sort()[rank - left];
    const a = values[left];
    const b = values[right];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[(left + right) >>> 1]));
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
  return values[rank];
}

/**
 * Hill's (1975) index from the `count` largest values, over the next largest. Ratios are multiplied in order, so that
 * few logarithms are needed and leaving out values below the threshold changes no bit.
 */
export function hill(values: Float64Array, count: number): number {
  const threshold = select(values, values.length - 1 - count);
  if (!(threshold > 0)) return Number.NaN;
  let logarithms = 0;
  let product = 1;
  for (let i = 0; i < values.length; i++) {
    if (values[i] <= threshold) continue;
    const ratio = values[i] / threshold;
    if (product * ratio > 1e300) {
      logarithms += log(product);
      product = 1;
    }
    product *= ratio;
  }
  return count / (logarithms + log(product));
}
