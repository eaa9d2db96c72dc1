import { exp, expm1, log, log1p } from "../../math/index.js";

/** A stretch of the envelope's logarithm: a line that is `top` at `from`, and falls by `fall` per unit on the way to `to`. */
interface Piece {
  readonly from: number;
  readonly to: number;
  readonly top: number;
  readonly fall: number;
}

export interface Line {
  /** The ends of the support. */
  readonly lower: number;
  readonly upper: number;
  /** A guess at the density's centre and spread. For the draws to be exact, neither may depend on the present value. */
  readonly centre: number;
  readonly spread: number;
}

/** In spreads from the centre. For a normal, these waste the fewest evaluations. */
const firstAbscissae = [-1.5, -0.45, 0.45, 1.5];
const mostAbscissae = 40;
/** In the envelope, an impossible point counts as this far below the highest. */
const floorDepth = 50;

function piece(from: number, to: number, through: number, height: number, slope: number): Piece {
  const [start, end] = slope > 0 ? [to, from] : [from, to];
  return { from: start, to: end, top: height + slope * (start - through), fall: Math.abs(slope) };
}

/** Between two abscissae it is the greater of their chord and the lesser of the neighbouring chords. An endless tail is made to fall. */
function envelopeOf(xs: readonly number[], values: readonly number[], { lower, upper }: Line): Piece[] {
  const floor = Math.max(...values) - floorDepth;
  const heights = values.map((value) => (value > -Infinity ? value : floor));
  const last = xs.length - 1;
  const slopes: number[] = [];
  for (let i = 0; i < last; i++) slopes.push((heights[i + 1] - heights[i]) / (xs[i + 1] - xs[i]));
  const least = 1 / (xs[last] - xs[0]);
  const pieces = [
    piece(lower, xs[0], xs[0], heights[0], lower > -Infinity ? slopes[0] : Math.max(slopes[0], least)),
    piece(
      xs[last],
      upper,
      xs[last],
      heights[last],
      upper < Infinity ? slopes[last - 1] : Math.min(slopes[last - 1], -least),
    ),
  ];
  for (let i = 0; i < last; i++) {
    const [left, right] = [xs[i], xs[i + 1]];
    const [before, own, after] = [
      i > 0 ? slopes[i - 1] : Infinity,
      slopes[i],
      i < last - 1 ? slopes[i + 1] : -Infinity,
    ];
    if (!(before > own && own > after)) {
      pieces.push(piece(left, right, left, heights[i], own));
      continue;
    }
    const meeting =
      i === 0 ? left : i === last - 1 ? right : left + ((right - left) * (own - after)) / (before - after);
    if (meeting > left) pieces.push(piece(left, meeting, left, heights[i], before));
    if (meeting < right) pieces.push(piece(meeting, right, right, heights[i + 1], after));
  }
  return pieces;
}

function heightAt(pieces: readonly Piece[], x: number): number {
  const found = pieces.find(({ from, to }) => (from <= x && x <= to) || (to <= x && x <= from));
  return found ? found.top - found.fall * Math.abs(x - found.from) : Number.NaN;
}

function drawUnder(pieces: readonly Piece[], uniform: () => number): number {
  let [highest, total] = [-Infinity, 0];
  for (const { top } of pieces) highest = Math.max(highest, top);
  const sums = pieces.map(({ from, to, top, fall }) => {
    const width = Math.abs(to - from);
    total += exp(top - highest) * (fall > 0 ? -expm1(-fall * width) / fall : width);
    return total;
  });
  const target = uniform() * total;
  const { from, to, fall } =
    pieces[
      Math.max(
        0,
        sums.findIndex((sum) => sum >= target),
      )
    ];
  const width = Math.abs(to - from);
  const distance = fall > 0 ? -log1p(uniform() * expm1(-fall * width)) / fall : uniform() * width;
  return from + Math.sign(to - from) * Math.min(distance, width);
}

function abscissaeOf({ lower, upper, centre, spread }: Line): number[] {
  const unit = Math.min(spread, (upper - lower) / 3.4);
  const middle = Math.min(Math.max(centre, lower + 1.7 * unit), upper - 1.7 * unit);
  return firstAbscissae.map((offset) => middle + offset * unit);
}

/**
 * One step of adaptive rejection Metropolis sampling (Gilks, Best and Tan 1995) from `current`. It yields the points whose log
 * density it wants, and returns whether it moves to the last of them. The log density at `current` is asked for unless it is `known`.
 */
export function* arms(
  line: Line,
  current: number,
  known: number,
  uniform: () => number,
): Generator<number[], boolean, number[]> {
  const xs = abscissaeOf(line);
  const values = yield Number.isNaN(known) ? [...xs, current] : xs;
  const present = Number.isNaN(known) ? (values.pop() as number) : known;
  const insert = (x: number, value: number) => {
    const at = xs.filter((other) => other < x).length;
    if (xs[at] === x) return;
    xs.splice(at, 0, x);
    values.splice(at, 0, value);
  };
  // The abscissae must lie on both sides of the mode, or the envelope would miss it.
  for (let tries = 0; tries < mostAbscissae; tries++) {
    const last = xs.length - 1;
    const stride = xs[last] - xs[0];
    const isLeft = values[0] > values[1] && xs[0] - stride > line.lower;
    if (!isLeft && !(values[last] > values[last - 1] && xs[last] + stride < line.upper)) break;
    const x = isLeft ? xs[0] - stride : xs[last] + stride;
    insert(x, (yield [x])[0]);
  }
  if (!values.some((value) => value > -Infinity)) return false;
  for (let tries = 0; tries < mostAbscissae; tries++) {
    const pieces = envelopeOf(xs, values, line);
    const x = drawUnder(pieces, uniform);
    const [value] = yield [x];
    const excess = value - heightAt(pieces, x);
    if (log(uniform()) <= excess) {
      const presentExcess = present - heightAt(pieces, current);
      return presentExcess <= 0 || log(uniform()) <= Math.max(excess, 0) - presentExcess;
    }
    if (!Number.isFinite(x)) return false;
    insert(x, value);
  }
  return false;
}
