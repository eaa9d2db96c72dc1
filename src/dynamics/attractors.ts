/** What one variable does in the long run. */
export interface Attractor {
  /** 0 where no cycle is seen. */
  readonly period: number;
  readonly low: number;
  readonly high: number;
}

function isSame(a: Attractor, b: Attractor): boolean {
  const slack = 1e-5 * Math.max(1, Math.abs(a.low), Math.abs(a.high));
  const isClose = Math.abs(a.low - b.low) <= slack && Math.abs(a.high - b.high) <= slack;
  if (isClose || a.period > 0 || b.period > 0)
    return isClose && (a.period === b.period || a.period === 0 || b.period === 0);
  // Two finite runs on one irregular attractor reach different extremes, but share most of their range.
  const shared = Math.min(a.high, b.high) - Math.max(a.low, b.low);
  return shared > (Math.max(a.high, b.high) - Math.min(a.low, b.low)) / 2;
}

/**
 * Groups runs by their attractors, which come from the lowest up. A run that is `undefined` stays so. Gives nothing if
 * there are more than `most`.
 */
export function groupAttractors(runs: readonly (Attractor | undefined)[], most: number) {
  const found: { period: number; low: number; high: number }[] = [];
  const members: (Attractor | undefined)[] = [];
  for (const run of runs) {
    const known = run && (found.find((other) => isSame(other, run)) ?? found[found.push({ ...run }) - 1]);
    if (found.length > most) return undefined;
    members.push(known);
    if (!run || !known || known.period > 0) continue;
    if (run.period > 0) Object.assign(known, run);
    else Object.assign(known, { low: Math.min(known.low, run.low), high: Math.max(known.high, run.high) });
  }
  const attractors: Attractor[] = found.sort((a, b) => a.low - b.low || a.high - b.high);
  return { attractors, positions: members.map((member) => member && attractors.indexOf(member)) };
}
