import { cholesky, type Rows, solveFactored, solveTransposed, squareMatrix } from "../stats/cholesky.js";
import { dot } from "../stats/descriptive.js";
import type { Bounds, Search } from "./optimize/index.js";
import { typicalSizes } from "./optimize/search.js";

/** Finite differences cannot tell a direction with less than this share of its own curvature from a flat one. */
const leastShare = 1e-6;

const unit = (size: number, axis: number) => new Float64Array(size).map((_, i) => (i === axis ? 1 : 0));

/**
 * The inverse of the information matrix over the coordinates in `axes`. Those that take part in a direction without
 * curvature are `unidentified`. Their entries are NaN, as are those outside `axes`.
 */
export function covarianceFrom(
  information: Rows,
  axes: readonly number[],
): { covariance: Rows; unidentified: number[] } {
  const part = (of: readonly number[]) => squareMatrix(of.length, (a, b) => information[of[a]][of[b]]);
  const kept = [...axes];
  const flat = new Set<number>();
  let factor = cholesky(part(kept), leastShare);
  while (factor.length < kept.length) {
    const [axis] = kept.splice(factor.length, 1);
    flat.add(axis);
    const earlier = kept.slice(0, factor.length);
    const direction = solveFactored(
      factor,
      Float64Array.from(earlier, (other) => information[axis][other]),
    );
    const own = information[axis][axis];
    for (const [k, other] of earlier.entries())
      if (own > 0 && direction[k] * direction[k] * information[other][other] > 1e-4 * own) flat.add(other);
    factor = cholesky(part(kept), leastShare);
  }
  const inverse = kept.map((_, a) => solveFactored(factor, unit(kept.length, a)));
  const isKnown = (axis: number) => kept.includes(axis) && !flat.has(axis);
  return {
    covariance: squareMatrix(information.length, (i, j) =>
      isKnown(i) && isKnown(j) ? inverse[kept.indexOf(i)][kept.indexOf(j)] : Number.NaN,
    ),
    unidentified: axes.filter((axis) => flat.has(axis)),
  };
}

/** Second differences along `directions`, each of which is first shortened until every trial point is within bounds. */
function* secondDifferences(point: Float64Array, value: number, directions: Rows, bounds: Bounds): Search<Rows> {
  const room = (i: number) => Math.min(point[i] - bounds.lower[i], bounds.upper[i] - point[i]);
  const lengths = directions.map((direction) =>
    direction.reduce((most, move, i) => (move === 0 ? most : Math.min(most, (0.45 * room(i)) / Math.abs(move))), 1),
  );
  const pairs = directions.flatMap((_, a) => directions.slice(0, a + 1).map((_, b) => [a, b]));
  const moved = (a: number, b: number, sign: number) =>
    point.map((x, i) => x + sign * (lengths[a] * directions[a][i] + (a === b ? 0 : lengths[b] * directions[b][i])));
  const values = yield pairs.flatMap(([a, b]) => [moved(a, b, 1), moved(a, b, -1)]);
  const bend = (a: number, b: number) => {
    const k = (Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b);
    return values[2 * k] + values[2 * k + 1] - 2 * value;
  };
  return squareMatrix(
    directions.length,
    (a, b) => (a === b ? bend(a, a) : (bend(a, b) - bend(a, a) - bend(b, b)) / 2) / (lengths[a] * lengths[b]),
  );
}

/**
 * The Hessian of minus a log-likelihood that is rough at small scales. The steps are about a standard error long: first
 * along the axes, and then along the directions that this first estimate makes independent.
 */
export function* roughHessian(point: Float64Array, bounds: Bounds): Search<Rows> {
  const [value] = yield [point];
  const axes = [...point.keys()].filter((i) => point[i] > bounds.lower[i] && point[i] < bounds.upper[i]);
  const steps = typicalSizes(point, bounds).map((size) => 0.05 * size);
  const along = (axis: number) => unit(point.length, axis).map((x) => x * steps[axis]);
  for (const axis of axes)
    for (let round = 0; round < 5; round++) {
      const [[bend]] = yield* secondDifferences(point, value, [along(axis)], bounds);
      if (bend > 1 && bend < 4) break;
      steps[axis] *= Number.isFinite(bend) ? Math.sqrt(2 / Math.max(bend, 0.1)) : 0.25;
    }
  let inner = yield* secondDifferences(point, value, axes.map(along), bounds);
  const factor = cholesky(inner);
  if (factor.length === axes.length) {
    const directions = axes.map((_, a) => {
      const direction = solveTransposed(factor, unit(axes.length, a));
      return point.map((_, i) => (direction[axes.indexOf(i)] ?? 0) * steps[i]);
    });
    const whitened = yield* secondDifferences(point, value, directions, bounds);
    const half = factor.map((row) => Float64Array.from(whitened, (column) => dot(row, column)));
    inner = squareMatrix(axes.length, (a, b) => dot(factor[b], half[a]));
  }
  return squareMatrix(point.length, (i, j) => (inner[axes.indexOf(i)]?.[axes.indexOf(j)] ?? 0) / (steps[i] * steps[j]));
}
