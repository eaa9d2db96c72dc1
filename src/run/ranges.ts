/** The items `from` up to, but without, `to`. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export function sizeOf(ranges: readonly Range[]): number {
  return ranges.reduce((total, { from, to }) => total + to - from, 0);
}

/**
 * What is left of `ranges`, which are in order and apart, once `covers` are taken out. `open` is asked about each cover
 * that is of use. It gives nothing to refuse the cover, or else what is to be told of each piece that the cover takes.
 */
export function without(
  ranges: readonly Range[],
  covers: readonly Range[],
  open: (cover: Range) => ((piece: Range) => void) | undefined = () => () => {},
): Range[] {
  const ahead = [...ranges];
  const left: Range[] = [];
  let i = 0;
  for (const cover of covers.toSorted((a, b) => a.from - b.from || b.to - a.to)) {
    while (i < ahead.length && ahead[i].to <= cover.from) left.push(ahead[i++]);
    const isOfUse = () => i < ahead.length && ahead[i].from < cover.to;
    const take = isOfUse() ? open(cover) : undefined;
    while (take && isOfUse()) {
      const { from, to } = ahead[i];
      if (from < cover.from) left.push({ from, to: cover.from });
      take({ from: Math.max(from, cover.from), to: Math.min(to, cover.to) });
      if (to > cover.to) ahead[i] = { from: cover.to, to };
      else i++;
    }
  }
  return [...left, ...ahead.slice(i)];
}

/** Cuts ranges into parts of `size` items each, but for the last. */
export function inParts(ranges: readonly Range[], size: number): Range[][] {
  const parts: Range[][] = [];
  let room = 0;
  for (const range of ranges)
    for (let { from } = range; from < range.to; ) {
      if (room === 0) {
        parts.push([]);
        room = size;
      }
      const to = Math.min(range.to, from + room);
      parts[parts.length - 1].push({ from, to });
      room -= to - from;
      from = to;
    }
  return parts;
}
