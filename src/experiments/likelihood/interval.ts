import { withCoordinate } from "../../estimate/optimize/search.js";
import type { Ending } from "./works.js";

type Height = Pick<Ending, "point" | "logLikelihood">;

interface Cut {
  /** Of the coordinate that the profile is over. */
  readonly position: number;
  /** The highest log-likelihood, and that at the interval's ends. */
  readonly top: number;
  readonly level: number;
  readonly tolerance: number;
}

/** Points of the profile on either side of one end. */
interface Bracket {
  inner: Height;
  outer: Height;
  isOpen: boolean;
}

const mostRounds = 12;
/** Over so small a fall in log-likelihood, `crossing` needs no further points. */
const shortFall = 1;

/** The root of the fall from the top is a straight line where the profile is a parabola. */
function crossing({ position, top, level }: Cut, { inner, outer }: Bracket): number {
  const [near, wanted, far] = [inner.logLikelihood, level, outer.logLikelihood].map((height) =>
    Math.sqrt(Math.max(0, top - height)),
  );
  const share = far < Infinity ? (wanted - near) / (far - near) : 0.5;
  return inner.point[position] + share * (outer.point[position] - inner.point[position]);
}

/**
 * Where a profile falls to `level` for the last time on each side, or NaN if that is beyond the `grid`. `maximise` gives the
 * profile at the values that its starts have, so the ends do not depend on how fine the grid is.
 */
export async function intervalEnds(
  cut: Cut,
  grid: readonly Height[],
  estimate: Height,
  maximise: (starts: Float64Array[], round: number) => Promise<Height[]>,
): Promise<number[]> {
  const { position, level, tolerance } = cut;
  const at = ({ point }: Height) => point[position];
  const isWithin = at(estimate) > at(grid[0]) && at(estimate) < at(grid[grid.length - 1]);
  const known = [...grid, ...(isWithin ? [estimate] : [])].sort((a, b) => at(a) - at(b));
  const isAbove = ({ logLikelihood }: Height) => logLikelihood >= level;
  const brackets = [
    [known.findIndex(isAbove), -1],
    [known.findLastIndex(isAbove), 1],
  ].map(([i, outwards]): Bracket | undefined => {
    const [inner, outer] = [known[i], known[i + outwards]];
    return inner && outer && { inner, outer, isOpen: inner.logLikelihood - outer.logLikelihood > shortFall };
  });
  for (let round = 1; round <= mostRounds; round++) {
    const open = brackets.flatMap((bracket) => (bracket?.isOpen ? [bracket] : []));
    if (open.length === 0) break;
    // Halving now and then keeps a cliff from holding one side of a bracket still.
    const next = (bracket: Bracket) =>
      round % 3 === 0 ? (at(bracket.inner) + at(bracket.outer)) / 2 : crossing(cut, bracket);
    const starts = open.map((bracket) => withCoordinate(bracket.inner.point, position, next(bracket)));
    for (const [i, found] of (await maximise(starts, round)).entries()) {
      open[i][isAbove(found) ? "inner" : "outer"] = found;
      open[i].isOpen = Math.abs(found.logLikelihood - level) > tolerance;
    }
  }
  return brackets.map((bracket) => (bracket ? crossing(cut, bracket) : Number.NaN));
}
