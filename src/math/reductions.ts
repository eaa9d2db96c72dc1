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

/** The value that would stand at `rank` (from 0) in ascending order; NaN if any value is. Leaves `values` alone. */
export function select(values: Float64Array, rank: number): number {
  const n = values.length;
  if (!(rank >= 0 && rank < n)) return Number.NaN;
  const copy = room(n);
  for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) return Number.NaN;
  copy.set(values);
  return selectInPlace(copy, n, rank);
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

const probes = new Float64Array(31);

/** A pivot that, judging by a few probes, leaves `rank` just inside the smaller part (Floyd and Rivest 1975). */
function pivotFor(values: Float64Array, from: number, to: number, rank: number): number {
  const length = to - from;
  if (length < 600) {
    const [a, b] = [values[from], values[to - 1]];
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[(from + to) >>> 1]));
  }
  const stride = Math.floor(length / probes.length);
  for (let i = 0; i < probes.length; i++) probes[i] = values[from + i * stride];
  const share = (rank - from) / length;
  return probes.sort()[Math.floor(share * probes.length) + (share < 0.5 ? 2 : -2)];
}

/** Hoare's (1961) selection. An input that defeats its pivots, as many ties do, is sorted instead. */
function selectInPlace(values: Float64Array, length: number, rank: number): number {
  let from = 0;
  let to = length;
  for (let rounds = 0; rounds < 64 && to - from > 16; rounds++) {
    const middle = partition(values, from, to, pivotFor(values, from, to, rank));
    if (middle === from) break;
    if (rank < middle) to = middle;
    else from = middle;
  }
  return values.subarray(from, to).sort()[rank - from];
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
  const tail = room(values.length);
  let length = 0;
  for (let i = 0; i < values.length; i++) {
    tail[length] = values[i];
    length = (length + +(values[i] > threshold)) | 0;
  }
  for (let i = 0; i < length; i++) {
    const ratio = tail[i] / threshold;
    if (product * ratio > 1e300) {
      logarithms += log(product);
      product = 1;
    }
    product *= ratio;
  }
  return count / (logarithms + log(product));
}
