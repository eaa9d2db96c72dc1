/** A function's value and slope at `x`. */
export interface Sample {
  readonly x: number;
  readonly y: number;
  readonly slope: number;
}

/** The part of the rise from `a` to `b` that neither's slope accounts for. */
function surprise(a: Sample, b: Sample): number {
  const [rise, run] = [b.y - a.y, b.x - a.x];
  const least = Math.min(Math.abs(rise - a.slope * run), Math.abs(rise - b.slope * run));
  return Number.isNaN(least) ? Math.abs(rise) : least;
}

/** The two sides of a jump between `from` and `to`. Bisection tells it from a steep stretch, whose rise dwindles. */
function jumpBetween(sample: (x: number) => Sample, from: Sample, to: Sample, least: number): Sample[] | undefined {
  let [left, right] = [from, to];
  for (let round = 0; round < 60; round++) {
    if (surprise(left, right) <= least && Math.abs(right.y - left.y) <= 1e4 * least) return undefined;
    const middle = sample((left.x + right.x) / 2);
    if (middle.x === left.x || middle.x === right.x) break;
    if (!Number.isFinite(middle.y)) return [left, right];
    if (surprise(left, middle) > surprise(middle, right)) right = middle;
    else left = middle;
  }
  return Math.abs(right.y - left.y) > least ? [left, right] : undefined;
}

/** The graph of a function over a range, with NaN at each jump so that no line crosses it. */
export function branchesOf(sample: (x: number) => Sample, low: number, high: number, intervals = 800) {
  const points = [sample(low)];
  for (let i = 1; i <= intervals; i++) {
    const [last, next] = [points[points.length - 1], sample(low + ((high - low) * i) / intervals)];
    const sides = Number.isFinite(last.y + next.y) && jumpBetween(sample, last, next, 1e-6 * (high - low));
    if (sides) points.push(sides[0], { ...sides[0], y: Number.NaN }, sides[1]);
    points.push(next);
  }
  return {
    x: Float64Array.from(points, ({ x }) => x),
    y: Float64Array.from(points, ({ y }) => (Number.isFinite(y) ? y : Number.NaN)),
  };
}
