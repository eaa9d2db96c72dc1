const digitBits = 11;
const digitMask = (1 << digitBits) - 1;

/** Numbers in ascending order, and the position that each came from. */
export interface Ordered {
  readonly ascending: Float64Array;
  readonly order: Int32Array;
}

export function roomToOrder(length: number): Ordered {
  return { ascending: new Float64Array(length), order: new Int32Array(length) };
}

/**
 * Gives a function that orders `length` numbers, of which none may be NaN. Its next call overwrites its result. A radix sort
 * orders their distances from the first, in single precision, which leaves few to be compared.
 */
export function sorter(length: number): (values: Float64Array) => Ordered {
  const { ascending, order } = roomToOrder(length);
  const [keys, spareKeys, spare] = Array.from({ length: 3 }, () => new Int32Array(length));
  return (values) => {
    writeKeys(values, keys, spare);
    distribute(keys, spare, 0, spareKeys, order);
    distribute(spareKeys, order, digitBits, keys, spare);
    distribute(keys, spare, 2 * digitBits, spareKeys, order);
    gather(values, order, ascending, 0, length);
    settleTies(values, spareKeys, { ascending, order });
    return { ascending, order };
  };
}

/** With a negative number's bits all flipped, and a positive one's sign alone, floats are in the order of their bits. */
function writeKeys(values: Float64Array, keys: Int32Array, order: Int32Array): void {
  const singles = new Float32Array(keys.buffer);
  const origin = Number.isFinite(values[0]) ? values[0] : 0;
  for (let i = 0; i < values.length; i++) {
    singles[i] = values[i] - origin;
    keys[i] ^= (keys[i] >> 31) | (1 << 31);
    order[i] = i;
  }
}

function distribute(keys: Int32Array, order: Int32Array, shift: number, nextKeys: Int32Array, nextOrder: Int32Array) {
  const starts = new Int32Array(digitMask + 2);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & digitMask) + 1]++;
  for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < keys.length; i++) {
    const at = starts[(keys[i] >>> shift) & digitMask]++;
    nextKeys[at] = keys[i];
    nextOrder[at] = order[i];
  }
}

function gather(values: Float64Array, order: Int32Array, into: Float64Array, from: number, to: number): void {
  for (let i = from; i < to; i++) into[i] = values[order[i]];
}

/** Sorts each run of equal keys that is out of order. */
function settleTies(values: Float64Array, keys: Int32Array, { ascending, order }: Ordered): void {
  for (let i = 1; i < keys.length; i++) {
    if (ascending[i - 1] <= ascending[i]) continue;
    let [from, to] = [i - 1, i + 1];
    while (from > 0 && keys[from - 1] === keys[i]) from--;
    while (to < keys.length && keys[to] === keys[i]) to++;
    order.subarray(from, to).sort((a, b) => values[a] - values[b] || 0);
    gather(values, order, ascending, from, to);
  }
}

/** Fills `into` with the distances of ordered numbers from `centre`. */
export function orderDistances({ ascending, order }: Ordered, centre: number, into: Ordered): Ordered {
  for (let low = 0, high = order.length - 1; low <= high; ) {
    const takesLow = +(centre - ascending[low] > ascending[high] - centre);
    const at = high - takesLow * (high - low);
    into.ascending[high - low] = Math.abs(ascending[at] - centre);
    into.order[high - low] = order[at];
    low += takesLow;
    high += takesLow - 1;
  }
  return into;
}
