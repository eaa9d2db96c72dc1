const digitBits = 11;
const digitMask = (1 << digitBits) - 1;
const lowWord = new Uint32Array(Float64Array.of(1).buffer).indexOf(0);

/** The positions of `values` in ascending order, by a radix sort of their bits. None may be NaN. */
export function orderOf(values: Float64Array): Int32Array {
  const { length } = values;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * length);
  let [order, spare, keys, spareKeys] = Array.from({ length: 4 }, () => new Int32Array(length));
  for (let i = 0; i < length; i++) order[i] = i;
  const starts = new Int32Array(digitMask + 2);
  for (const isHigh of [false, true]) {
    writeKeys(words, order, isHigh, keys);
    for (let shift = 0; shift < 32; shift += digitBits) {
      distribute(keys, order, shift, starts, spareKeys, spare);
      [order, spare, keys, spareKeys] = [spare, order, spareKeys, keys];
    }
  }
  return order;
}

/** With a negative number's bits all flipped, and a positive one's sign alone, doubles are in the order of their bits. */
function writeKeys(words: Int32Array, order: Int32Array, isHigh: boolean, keys: Int32Array): void {
  const [word, sign] = isHigh ? [1 - lowWord, 1 << 31] : [lowWord, 0];
  for (let i = 0; i < order.length; i++)
    keys[i] = words[2 * order[i] + word] ^ ((words[2 * order[i] + 1 - lowWord] >> 31) | sign);
}

function distribute(
  keys: Int32Array,
  order: Int32Array,
  shift: number,
  starts: Int32Array,
  nextKeys: Int32Array,
  nextOrder: Int32Array,
): void {
  starts.fill(0);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & digitMask) + 1]++;
  for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < keys.length; i++) {
    const at = starts[(keys[i] >>> shift) & digitMask]++;
    nextKeys[at] = keys[i];
    nextOrder[at] = order[i];
  }
}

/** The order of the absolute values, given that of the values. */
export function orderOfSizes(values: Float64Array, order: Int32Array): Int32Array {
  const merged = new Int32Array(order.length);
  for (let low = 0, high = order.length - 1; low <= high; )
    merged[high - low] = -values[order[low]] > values[order[high]] ? order[low++] : order[high--];
  return merged;
}
