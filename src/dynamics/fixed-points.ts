import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { latinHypercube } from "../stats/designs.js";
import { distance, gapSlopes, newton, residual, rounded } from "./newton.js";
import type { Skeleton } from "./skeleton.js";

export interface Eigenvalue {
  readonly real: number;
  readonly imaginary: number;
  readonly modulus: number;
}

export interface FixedPoint {
  readonly point: Float64Array;
  /** The largest first. There are none where a derivative is not finite. */
  readonly eigenvalues: readonly Eigenvalue[];
  /** On a border the map has a jump or a kink, and the eigenvalues are those of the branch that holds there. */
  readonly stability: "stable" | "unstable" | "neutral" | "on a border";
  /** If not, it stands for a continuum of fixed points. */
  readonly isolated: boolean;
}

export interface Search {
  readonly starts: number;
  /** Left out, the starts lie around the model's own, at distances of many sizes. */
  readonly range?: readonly [number, number];
}

const unitSlack = 1e-7;
/** More singular fixed points than this are taken for a continuum. */
const mostSingular = 4;

function startsOf(map: Skeleton, { starts, range }: Search): Float64Array[] {
  const size = map.start.length;
  const design = latinHypercube(starts, size, "fixed points");
  const scales = [1, 0.1, 3, 1, 10, 0.01, 100, 0.3];
  const spread = Array.from({ length: starts }, (_, k) =>
    map.start.map((own, i) => {
      const share = design[k * size + i];
      if (range) return range[0] + share * (range[1] - range[0]);
      return own + (2 * share - 1) * scales[k % scales.length] * Math.max(1, Math.abs(own));
    }),
  );
  let settled = map.start;
  for (let step = 0; step < 500; step++) settled = map.next(settled);
  // One step puts shares and fitnesses where the other states make them, which a start at random does not.
  const others = spread.map((start, k) => (size > 1 && k % 3 === 2 ? map.next(start) : start));
  return [map.start, settled, new Float64Array(size), ...others];
}

/** Whether the map or its derivative is another just beside `point`. */
function isOnBorder(map: Skeleton, point: Float64Array): boolean {
  const slopes = map.slopes(point).flat();
  const steepest = slopes.reduce((most, slope) => Math.max(most, Math.abs(slope)), 1);
  if (!Number.isFinite(steepest)) return true;
  return [...point.keys()].some((axis) =>
    [-1e-11, 1e-11].some((nudge) => {
      const beside = point.with(axis, point[axis] + nudge * Math.max(1, Math.abs(point[axis])));
      const allowed = 1e-9 * steepest * Math.max(1, Math.abs(point[axis]));
      return !(residual(map, beside) < allowed && distance(slopes, map.slopes(beside).flat()) < 1e-4);
    }),
  );
}

function isSingular(map: Skeleton, point: Float64Array): boolean {
  const slopes = gapSlopes(map, point);
  const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return !!slopes && Math.min(...new SingularValueDecomposition(slopes, options).diagonal) < unitSlack;
}

function eigenvaluesOf(rows: number[][]): Eigenvalue[] {
  if (!rows.every((row) => row.every(Number.isFinite))) return [];
  if (rows.length === 0) return [{ real: 0, imaginary: 0, modulus: 0 }];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(rows));
  return realEigenvalues
    .map((real, i) => {
      const imaginary = imaginaryEigenvalues[i] + 0;
      return { real: real + 0, imaginary, modulus: Math.sqrt(real * real + imaginary * imaginary) };
    })
    .sort((a, b) => b.modulus - a.modulus || b.real - a.real || b.imaginary - a.imaginary);
}

function classified(map: Skeleton, point: Float64Array, isolated: boolean): FixedPoint {
  const eigenvalues = eigenvaluesOf(map.jacobian(point));
  const excess = (eigenvalues[0]?.modulus ?? Number.NaN) - 1;
  const smooth = excess < -unitSlack ? "stable" : excess > unitSlack ? "unstable" : "neutral";
  return { point, eigenvalues, isolated, stability: isOnBorder(map, point) ? "on a border" : smooth };
}

/**
 * Newton's method can end a rounding error short of a jump, on a branch whose own fixed point lies just across it.
 * Rounding puts the root on the jump, where the map itself says whether it is one.
 */
function confirmed(map: Skeleton, root: Float64Array): Float64Array | undefined {
  const plain = rounded(root);
  const gap = residual(map, plain);
  if (gap <= residual(map, root)) return plain;
  if (!isOnBorder(map, root)) return root.map((value, i) => (plain[i] === 0 && gap < 1e-12 ? 0 : value));
  return gap < 1e-11 ? plain : undefined;
}

/** Rounding error hides a multiple root among its neighbours, so the plainest of them is taken if it does as well. */
function plainest(map: Skeleton, root: Float64Array): Float64Array {
  const plain = root.map((value) => Number(value.toFixed(4)) + 0);
  return residual(map, plain) <= residual(map, root) ? plain : root;
}

/** Far from an equilibrium, the share of those who would restore it can round to nothing, and the market then stands still. */
function isStalled(map: Skeleton, root: Float64Array): boolean {
  return distance(map.next(root), map.nextUnsaturated(root)) > 1e-14;
}

/**
 * A belief's filter has roots with negative variances or probabilities too, which repel it where the true one attracts, and
 * one at which no regime is possible.
 */
function isBelievable(map: Skeleton, root: Float64Array): boolean {
  const own = map.names.flatMap((name, i) => {
    const [, belief, kind] = /^(.*) (covariance|regime)\[/.exec(name) ?? [];
    return belief === undefined ? [] : [{ i, belief, kind }];
  });
  if (own.length === 0) return true;
  const regimes = own.filter(({ kind }) => kind === "regime");
  const isPossible = (name: string) => regimes.some(({ i, belief }) => belief === name && root[i] > 1e-6);
  const slopes = map.slopes(root);
  const [largest] = eigenvaluesOf(own.map((row) => own.map((column) => slopes[row.i][column.i])));
  return largest?.modulus < 1 + 1e-4 && regimes.every(({ belief }) => isPossible(belief));
}

/** The fixed points that Newton's method reaches from many starts. A continuum is given by the first of its points. */
export function fixedPoints(map: Skeleton, search: Search): FixedPoint[] {
  const regular: Float64Array[] = [];
  const singular: Float64Array[] = [];
  for (const start of startsOf(map, search)) {
    const root = newton(map, start);
    if (!root || regular.some((known) => distance(known, root) < 1e-8)) continue;
    if (!isBelievable(map, root)) continue;
    const isFlat = isSingular(map, root);
    if (isFlat && isStalled(map, root)) continue;
    // A multiple root is found only to a root of the rounding error.
    if (isFlat && (singular.length > mostSingular || singular.some((known) => distance(known, root) < 1e-4))) continue;
    const point = confirmed(map, isFlat ? plainest(map, root) : root);
    if (point) (isFlat ? singular : regular).push(point);
  }
  const isContinuum = singular.length > mostSingular;
  return [
    ...regular.map((point) => classified(map, point, true)),
    ...(isContinuum ? singular.slice(0, 1) : singular).map((point) => classified(map, point, !isContinuum)),
  ];
}
