import type { NodeId } from "../../graph/graph.js";
import type { Algebra, Matrix, Vector } from "../algebra.js";

/**
 * The directions in which nothing is known yet: the diffuse part of a covariance is the sum of their outer products. An
 * observation that bears on any turns exactly one to 0, so no rounding can pass for a further one.
 */
export type Directions = readonly Vector[];

/** An entry below this share of its terms is what rounding has left of a zero. */
const roundingShare = 1e-10;
/** A slope that bears less than this on a direction is taken to miss it. Following it would lose more digits than it is worth. */
const leastBearing = 1e-6;

/** The dot product, or 0 where its terms all but cancel. No change of units alters which. */
function cleanDot(algebra: Algebra, a: Vector, b: Vector, share: number): NodeId {
  const terms = a.map((entry, i) => algebra.times(entry, b[i] ?? algebra.zero)).filter((term) => term !== algebra.zero);
  const total = algebra.sum(terms);
  if (terms.length < 2) return total;
  const noise = algebra.scaled(share, algebra.sum(terms.map((term) => algebra.apply("abs", term))));
  return algebra.when(algebra.apply("less", algebra.apply("abs", total), noise), algebra.zero, total);
}

export function covarianceAlong(algebra: Algebra, directions: Directions, size: number): Matrix {
  const rows = algebra.transpose(directions, size);
  return algebra.symmetric(size, (i, j) => algebra.dot(rows[i], rows[j]));
}

export function transformed(algebra: Algebra, matrix: Matrix, directions: Directions): Directions {
  return directions.map((direction) => matrix.map((row) => cleanDot(algebra, direction, row, roundingShare)));
}

/**
 * What an observation with this slope does to the directions, where it is `active`: the diffuse part of its variance, that of
 * its covariance with each state, and the directions that are left. Givens rotations gather all that it bears on into one.
 */
export function observeDiffuse(algebra: Algebra, directions: Directions, slope: Vector, active: NodeId) {
  const { zero, one } = algebra;
  const bearings = directions.map((direction) =>
    algebra.when(active, cleanDot(algebra, direction, slope, leastBearing)),
  );
  let [variance, length] = [zero, zero];
  let gathered = slope.map(() => zero);
  const left = directions.map((direction, k) => {
    variance = algebra.plus(variance, algebra.times(bearings[k], bearings[k]));
    const longer = algebra.apply("sqrt", variance);
    const turns = algebra.apply("less", zero, longer);
    const cosine = algebra.when(turns, algebra.over(length, longer), one);
    const sine = algebra.when(turns, algebra.over(bearings[k], longer));
    const rest = direction.map((entry, i) =>
      cleanDot(algebra, [entry, gathered[i]], [cosine, algebra.apply("negate", sine)], roundingShare),
    );
    gathered = gathered.map((entry, i) => algebra.dot([entry, direction[i] ?? zero], [cosine, sine]));
    length = longer;
    return rest;
  });
  return { variance, shared: algebra.transform(algebra.transpose(directions, slope.length), bearings), left };
}
