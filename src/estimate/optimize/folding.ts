import { type Bounds, type Search, type Tally, withCoordinate } from "./search.js";

/** Coordinates without bounds, in units of each parameter's scale. Fixed parameters have none. */
export interface Folding {
  fold(free: Float64Array): Float64Array;
  unfold(point: Float64Array): Float64Array;
}

function foldOne(free: number, lower: number, upper: number, margin: number): number {
  const [low, high] = [lower - margin, upper + margin];
  let x = free;
  if (x < low || x > high) {
    const beyond = (x < low ? low - x : x - high) % (2 * (high - low));
    const inward = Math.min(beyond, 2 * (high - low) - beyond);
    x = x < low ? low + inward : high - inward;
  }
  if (x < lower + margin) return lower + ((x - low) * (x - low)) / (4 * margin);
  return x > upper - margin ? upper - ((high - x) * (high - x)) / (4 * margin) : x;
}

function unfoldOne(x: number, lower: number, upper: number, margin: number): number {
  if (x < lower + margin) return lower - margin + 2 * Math.sqrt(margin * (x - lower));
  return x > upper - margin ? upper + margin - 2 * Math.sqrt(margin * (upper - x)) : x;
}

/**
 * Hansen's map of all space into a box: the identity inside, a parabola near a bound and a mirror beyond. Clipping
 * would flatten a simplex against the bound for good; here an optimum on a bound is an ordinary smooth one.
 */
export function folding(bounds: Bounds, scales: Float64Array): Folding {
  const { lower, upper } = bounds;
  const axes = Array.from(scales.keys()).filter((i) => lower[i] < upper[i]);
  const margins = scales.map((scale, i) => 0.05 * Math.min(scale, upper[i] - lower[i]));
  return {
    fold(free) {
      const point = new Float64Array(lower);
      for (let k = 0; k < axes.length; k++) {
        const i = axes[k];
        const folded = foldOne(free[k] * scales[i], lower[i], upper[i], margins[i]);
        point[i] = Math.min(Math.max(folded, lower[i]), upper[i]);
      }
      return point;
    },
    unfold: (point) => Float64Array.from(axes, (i) => unfoldOne(point[i], lower[i], upper[i], margins[i]) / scales[i]),
  };
}

/** A folded search only approaches a bound. This puts it there where that is no worse, so that callers can tell. */
export function* settleOnBounds(tally: Tally, { lower, upper }: Bounds, scales: Float64Array): Search<void> {
  for (let i = 0; i < scales.length; i++) {
    const x = tally.point[i];
    const bound = x - lower[i] < upper[i] - x ? lower[i] : upper[i];
    if (x === bound || Math.abs(x - bound) > 1e-4 * scales[i]) continue;
    const point = withCoordinate(tally.point, i, bound);
    const [value] = yield* tally.evaluate([point]);
    if (value < Infinity && value <= tally.value + 1e-14 * Math.abs(tally.value))
      [tally.point, tally.value] = [point, value];
  }
}
