import { LuDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import type { Skeleton } from "./skeleton.js";

/** Beyond this, a step of ordinary size is lost in rounding, and any point would pass for fixed. */
const farthest = 1e12;

/** The largest difference between elements, as a share of their size where that is above 1. */
export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]) / Math.max(1, Math.abs(a[i])));
  return most;
}

export const residual = (map: Skeleton, point: Float64Array) => distance(point, map.next(point));

/** `point` without the last digits, which are rounding error. */
export function rounded(point: Float64Array): Float64Array {
  return point.map((value) => (Math.abs(value) < 1e-13 ? 0 : Number(value.toPrecision(13))));
}

/** The derivative of x − f(x), if it is finite. */
export function gapSlopes(map: Skeleton, point: Float64Array): Matrix | undefined {
  const rows = map.slopes(point).map((row, i) => row.map((slope, j) => Number(i === j) - slope));
  return rows.every((row) => row.every(Number.isFinite)) ? new Matrix(rows) : undefined;
}

/** Where the equations are singular, as on a line of fixed points, it is the shortest step that does best. */
function newtonStep(map: Skeleton, point: Float64Array): number[] | undefined {
  const slopes = gapSlopes(map, point);
  if (!slopes) return undefined;
  const gap = Matrix.columnVector(Array.from(map.next(point), (value, i) => value - point[i]));
  const factors = new LuDecomposition(slopes);
  const pivots = factors.upperTriangularMatrix.diag().map(Math.abs);
  const isRegular = Math.min(...pivots) > 1e-13 * Math.max(...pivots);
  return (isRegular ? factors : new SingularValueDecomposition(slopes)).solve(gap).to1DArray();
}

/** Newton's method for f(x) = x. A step is shortened only to stay where f is defined, so it may cross a jump. */
export function newton(map: Skeleton, start: Float64Array): Float64Array | undefined {
  let point = start;
  let before = start;
  for (let round = 0; round < 80; round++) {
    const step = newtonStep(map, point);
    if (!step) break;
    let next = point.map((value, i) => value + step[i]);
    for (let share = 0.5; share > 1e-6 && !Number.isFinite(residual(map, next)); share /= 2)
      next = point.map((value, i) => value + share * step[i]);
    if (!next.every((value) => Math.abs(value) < farthest)) return undefined;
    // A root on a jump is missed by a rounding error, which is enough to land on the other branch.
    if (residual(map, next) > 1e-9 && residual(map, rounded(next)) < 1e-14) return rounded(next);
    const isOver = distance(point, next) < 1e-13 || distance(before, next) === 0;
    [before, point] = [point, next];
    if (isOver) break;
  }
  return residual(map, point) < 1e-12 ? point : undefined;
}
