import { dot } from "./descriptive.js";

/** A matrix as its rows. */
export type Rows = readonly Float64Array[];

export function squareMatrix(size: number, entry: (row: number, column: number) => number): Float64Array[] {
  return Array.from({ length: size }, (_, row) => new Float64Array(size).map((_, column) => entry(row, column)));
}

/**
 * The lower factor of a symmetric matrix, of which only the lower triangle is read. It stops, with fewer rows than the
 * matrix, at the first pivot that is not above `tolerance` times its diagonal entry.
 */
export function cholesky(matrix: Rows, tolerance = 0): Rows {
  const factor: Float64Array[] = [];
  for (const entries of matrix) {
    const i = factor.length;
    const row = new Float64Array(i + 1);
    for (let j = 0; j < i; j++) row[j] = (entries[j] - dot(row, factor[j], j)) / factor[j][j];
    const pivot = entries[i] - dot(row, row, i);
    if (!(pivot > tolerance * Math.abs(entries[i]) && pivot < Infinity)) break;
    row[i] = Math.sqrt(pivot);
    factor.push(row);
  }
  return factor;
}

/** Solves Lᵀx = right, for the leading rows of the lower triangle L. */
export function solveTransposed(factor: Rows, right: Float64Array): Float64Array {
  const x = right.slice();
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= factor[i][i];
    for (let j = 0; j < i; j++) x[j] -= factor[i][j] * x[i];
  }
  return x;
}

/** Solves L x = right. */
export function solveLower(factor: Rows, right: Float64Array): Float64Array {
  const x = new Float64Array(right.length);
  for (let i = 0; i < x.length; i++) x[i] = (right[i] - dot(factor[i], x, i)) / factor[i][i];
  return x;
}

/** Solves L Lᵀ x = right. */
export function solveFactored(factor: Rows, right: Float64Array): Float64Array {
  return solveTransposed(factor, solveLower(factor, right));
}
