export const periodDefaults = { most: 64, tolerance: 1e-9 } as const;

/** The least period, up to `most`, of the second half of `values`, which has to show it twice; 0 if there is none. */
export function periodOf(values: Float64Array, most: number, tolerance: number): number {
  const end = values.length;
  const from = Math.floor(end / 2);
  let size = 1;
  for (let i = from; i < end; i++) size = Math.max(size, Math.abs(values[i]));
  // Each value is held against the last cycle, not against its neighbour, so that a slow drift adds up.
  const repeats = (period: number, slack: number) => {
    for (let i = end - period - 1; i >= from; i--)
      if (!(Math.abs(values[i] - values[end - 1 - ((end - 1 - i) % period)]) <= slack * size)) return false;
    return true;
  };
  for (let period = 1; period <= most && 2 * period <= end - from; period++) {
    if (!repeats(period, tolerance)) continue;
    // A path that spirals in on a short cycle repeats at a multiple of its period first.
    for (let divisor = 1; divisor < period; divisor++)
      if (period % divisor === 0 && repeats(divisor, Math.min(1000 * tolerance, Math.sqrt(tolerance)))) return divisor;
    return period;
  }
  return 0;
}
