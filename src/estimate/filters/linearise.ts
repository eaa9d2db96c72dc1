import { differentiate } from "../../graph/differentiate.js";
import type { NodeId } from "../../graph/graph.js";
import type { Algebra, Matrix, Vector } from "../algebra.js";
import { drawsIn, firstNonlinear } from "../state-space/dependence.js";

export interface Gaussian {
  readonly mean: Vector;
  readonly covariance: Matrix;
}

/** f(x) ≈ mean + slope × (x − the mean of x) + an independent error with the covariance `residual`. */
export interface Linearisation {
  readonly mean: Vector;
  readonly slope: Matrix;
  readonly residual: Matrix;
}

/** The three Gaussian filters differ in this alone. `leaves` stand for x in `roots`. */
export type Linearise = (algebra: Algebra, roots: Vector, leaves: Vector, around: Gaussian) => Linearisation;

/** The scaled unscented transform's constants (Wan and van der Merwe 2000). Left out, `k` is max(3 − n, 0). */
export interface SigmaPoints {
  readonly a: number;
  readonly b: number;
  readonly k?: number;
}

/** A row for each root. */
export function jacobian(algebra: Algebra, roots: Vector, leaves: Vector): Matrix {
  const columns = leaves.map((leaf) => differentiate(algebra, roots, new Map([[leaf, algebra.one]])));
  return algebra.transpose(columns, roots.length);
}

/** The tangent at the mean, which is exact for an affine function. */
export const tangent: Linearise = (algebra, roots, leaves, { mean }) => ({
  mean: algebra.at(roots, leaves, mean),
  slope: jacobian(algebra, roots, leaves).map((row) => algebra.at(row, leaves, mean)),
  residual: algebra.symmetric(roots.length, () => algebra.zero),
});

/** Whether `leaf` only adds a known multiple of itself to each root. */
function isAdditive(algebra: Algebra, roots: Vector, leaf: NodeId): boolean {
  if (firstNonlinear(algebra, roots, [leaf]) !== undefined) return false;
  return drawsIn(algebra, jacobian(algebra, roots, [leaf]).flat()).length === 0;
}

/**
 * The unscented transform (Julier and Uhlmann 1997), as the regression of the function on its sigma points (Lefebvre,
 * Bruyninckx and De Schutter 2002). They spread along `states`, and along any noise that is not additive.
 */
export function unscented(states: ReadonlySet<NodeId>, { a, b, k }: SigmaPoints = { a: 1, b: 0 }): Linearise {
  return (algebra, roots, leaves, around) => {
    const exact = tangent(algebra, roots, leaves, around);
    const isCurved = roots.map((root) => firstNonlinear(algebra, [root], leaves) !== undefined);
    if (!isCurved.includes(true)) return exact;
    const curved = roots.filter((_, i) => isCurved[i]);
    const axes = [...leaves.keys()].filter((i) => states.has(leaves[i]) || !isAdditive(algebra, curved, leaves[i]));
    const size = axes.length;
    const spread = a * a * (size + (k ?? Math.max(3 - size, 0)));
    const { factor, inverses } = algebra.cholesky(axes.map((i) => axes.map((j) => around.covariance[i][j])));
    const columns = algebra.transpose(factor, size);
    const [above, below] = [Math.sqrt(spread), -Math.sqrt(spread)].map((reach) =>
      columns.map((column) => {
        const point = [...around.mean];
        for (const [i, axis] of axes.entries())
          point[axis] = algebra.plus(point[axis], algebra.scaled(reach, column[i]));
        return algebra.at(roots, leaves, point);
      }),
    );
    const fits = roots.map((_, row) => {
      const centre = exact.mean[row];
      if (!isCurved[row]) return { mean: centre, slope: exact.slope[row], errors: [] };
      const bends = axes.map((_, j) =>
        algebra.minus(algebra.scaled(0.5, algebra.plus(above[j][row], below[j][row])), centre),
      );
      const shift = algebra.scaled(1 / spread, algebra.sum(bends));
      const slope = [...exact.slope[row]];
      for (let j = size - 1; j >= 0; j--) {
        const rise = algebra.scaled(0.5 / Math.sqrt(spread), algebra.minus(above[j][row], below[j][row]));
        const explained = algebra.dot(
          axes.slice(j + 1).map((axis) => slope[axis]),
          columns[j].slice(j + 1),
        );
        slope[axes[j]] = algebra.times(algebra.minus(rise, explained), inverses[j]);
      }
      return {
        mean: algebra.plus(centre, shift),
        slope,
        errors: [shift, ...bends.map((bend) => algebra.minus(bend, shift))],
      };
    });
    const weights = [1 - size / spread + (1 - a * a + b), ...axes.map(() => 1 / spread)];
    return {
      mean: fits.map(({ mean }) => mean),
      slope: fits.map(({ slope }) => slope),
      residual: algebra.symmetric(roots.length, (i, j) =>
        algebra.dot(
          fits[i].errors.map((error, point) => algebra.scaled(weights[point], error)),
          fits[j].errors,
        ),
      ),
    };
  };
}
