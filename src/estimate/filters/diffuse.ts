import { diffuseMemory } from "../../graph/belief.js";
import type { NodeId } from "../../graph/graph.js";
import type { Algebra, Matrix, Vector } from "../algebra.js";

/**
 * A direction in which nothing is known yet. The diffuse part of a covariance is the sum of the outer products of such. An
 * observation that bears on any turns exactly one to 0, so no rounding can pass for a further one.
 */
export interface Direction {
  readonly entries: Vector;
  /** For each entry, the summed size of all that has gone into it, which its rounding error is in proportion to. */
  readonly history: Vector;
}

/** A bearing below this share of a direction's history is what rounding has left of a zero, as in `cos(pi / 2)`. */
const roundingShare = 1e-14;
/** One below this share of its own terms is taken to be 0 too. Following it would lose more digits than it is worth. */
const leastBearing = 1e-6;

const sizesOf = (algebra: Algebra, vector: Vector) => vector.map((entry) => algebra.apply("abs", entry));

/** How far an observation with this slope moves along a direction. No change of a state's units alters whether that is 0. */
function bearingOn(algebra: Algebra, { entries, history }: Direction, slope: Vector): NodeId {
  const bearing = algebra.dot(entries, slope);
  const sizes = sizesOf(algebra, slope);
  const noise = algebra.plus(
    algebra.scaled(leastBearing, algebra.dot(sizesOf(algebra, entries), sizes)),
    algebra.scaled(roundingShare, algebra.dot(history, sizes)),
  );
  return algebra.when(algebra.apply("less", algebra.apply("abs", bearing), noise), algebra.zero, bearing);
}

export function covarianceAlong(algebra: Algebra, directions: readonly Direction[], size: number): Matrix {
  const rows = algebra.transpose(
    directions.map(({ entries }) => entries),
    size,
  );
  return algebra.symmetric(size, (i, j) => algebra.dot(rows[i], rows[j]));
}

/** A direction for each state that is diffuse, which one step hands to the next through the transition's `slope`. */
export function carriedDirections(algebra: Algebra, isDiffuse: readonly boolean[]) {
  const carried = algebra.identity(isDiffuse.length).flatMap((axis, i) => {
    const part = (name: string) => algebra.carriedVector(`${diffuseMemory} ${i} ${name}`, axis);
    return isDiffuse[i] ? [{ entries: part("entries"), history: part("history") }] : [];
  });
  return {
    value: carried.map(({ entries, history }): Direction => ({ entries: entries.value, history: history.value })),
    set(slope: Matrix, directions: readonly Direction[]): void {
      for (const [k, { entries, history }] of directions.entries()) {
        const sizes = sizesOf(algebra, entries);
        // A coefficient is only as exact as the largest in its row.
        const gone = slope.map((row) => {
          const read = sizes.filter((_, j) => row[j] !== algebra.zero);
          return algebra.times(algebra.sum(sizesOf(algebra, row.slice(0, sizes.length))), algebra.sum(read));
        });
        carried[k].entries.set(algebra.transform(slope, entries));
        carried[k].history.set(history.map((size, i) => algebra.plus(size, gone[i])));
      }
    },
  };
}

/**
 * What an observation with this slope does to the directions, where it is `active`: the diffuse part of its variance, that of
 * its covariance with each state, and the directions that are left. Givens rotations gather all that it bears on into one.
 */
export function observeDiffuse(algebra: Algebra, directions: readonly Direction[], slope: Vector, active: NodeId) {
  const { zero, one } = algebra;
  const mixed = (a: Vector, b: Vector, weights: Vector) => a.map((entry, i) => algebra.dot([entry, b[i]], weights));
  const nothing = directions[0]?.entries.map(() => zero) ?? [];
  let [variance, length] = [zero, zero];
  let gathered: Direction = { entries: nothing, history: nothing };
  const left = directions.map((direction): Direction => {
    const bearing = algebra.when(active, bearingOn(algebra, direction, slope));
    variance = algebra.plus(variance, algebra.times(bearing, bearing));
    const longer = algebra.apply("sqrt", variance);
    const turns = algebra.apply("less", zero, longer);
    const cosine = algebra.when(turns, algebra.over(length, longer), one);
    const sine = algebra.when(turns, algebra.over(bearing, longer));
    const turned = (a: Direction, b: Direction, weight: NodeId) => ({
      entries: mixed(a.entries, b.entries, [cosine, weight]),
      history: mixed(a.history, b.history, [cosine, algebra.apply("abs", sine)]),
    });
    const rest = turned(direction, gathered, algebra.apply("negate", sine));
    gathered = turned(gathered, direction, sine);
    length = longer;
    return rest;
  });
  return { variance, shared: slope.map((_, i) => algebra.times(gathered.entries[i] ?? zero, length)), left };
}
