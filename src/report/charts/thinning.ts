/** Points in pixels. NaN in either coordinate is a gap. */
export interface Trace {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/**
 * The positions to draw of one or more curves over `x`: within each stretch that stays inside one column of pixels,
 * every curve's least and greatest. The ends of every gap are kept, and one position inside it.
 */
export function thinned(x: Float64Array, curves: readonly Float64Array[], column: number): number[] {
  const gaps = new Uint8Array(x.length);
  for (const values of [x, ...curves]) for (let i = 0; i < x.length; i++) if (Number.isNaN(values[i])) gaps[i] = 1;
  const isGap = (i: number) => gaps[i] === 1;
  const kept: number[] = [];
  for (let start = 0, end = 1; start < x.length; start = end++) {
    if (isGap(start)) {
      if (start > 0 && !isGap(start - 1)) kept.push(start);
      continue;
    }
    const here = Math.floor(x[start] / column);
    while (end < x.length && Math.floor(x[end] / column) === here && !isGap(end)) end++;
    const chosen = new Set<number>();
    // A stroke that enters or leaves the column with a long step must do so from the right point.
    const isFar = (from: number, to: number) =>
      to < 0 || to >= x.length || isGap(to) || Math.abs(x[to] - x[from]) > column;
    if (isFar(start, start - 1)) chosen.add(start);
    if (isFar(end - 1, end)) chosen.add(end - 1);
    for (const curve of curves) {
      let [least, greatest] = [start, start];
      for (let i = start + 1; i < end; i++) {
        if (curve[i] < curve[least]) least = i;
        if (curve[i] > curve[greatest]) greatest = i;
      }
      chosen.add(least).add(greatest);
    }
    kept.push(...[...chosen].sort((a, b) => a - b));
  }
  return kept;
}

/** One point from each pixel of the plot that has any, or nothing if that is still more than `limit`. */
export function distinctPoints({ x, y }: Trace, width: number, height: number, limit: number): number[] | undefined {
  const seen = new Set<number>();
  const kept: number[] = [];
  for (let i = 0; i < x.length; i++) {
    if (!(x[i] >= 0 && x[i] <= width && y[i] >= 0 && y[i] <= height)) continue;
    const pixel = Math.floor(y[i]) * (width + 1) + Math.floor(x[i]);
    if (seen.has(pixel)) continue;
    seen.add(pixel);
    if (kept.push(i) > limit) return undefined;
  }
  return kept;
}
