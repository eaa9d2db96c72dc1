import { exp, log } from "../../math/index.js";

export const mostAbscissae = 48;

/** In the envelope, an impossible point counts as this far below the highest. */
const floorDepth = 50;
/** Over a smaller drop, two terms of a series are more accurate than a difference of exponentials. Both are good to ten digits. */
const slight = 1e-5;

/** A piece is a line that is `top` at `start`, and falls by `fall` per unit on the way to `end`. `mass` sums those up to it. */
const [start, end, top, fall, mass, pieceSize] = [0, 1, 2, 3, 4, 5];

/** Writes at `at` the piece from `left` to `right` of the line through (x, height), and gives the place for the next. */
function addPiece(
  pieces: Float64Array,
  at: number,
  left: number,
  right: number,
  x: number,
  height: number,
  slope: number,
) {
  const highEnd = slope > 0 ? right : left;
  pieces[at + start] = highEnd;
  pieces[at + end] = slope > 0 ? left : right;
  pieces[at + top] = height + slope * (highEnd - x);
  pieces[at + fall] = Math.abs(slope);
  return at + pieceSize;
}

/**
 * The envelope of Gilks, Best and Tan (1995) around a log density that is known at some abscissae. Between two of them it is the
 * greater of their chord and the lesser of the neighbouring chords. It is rebuilt several times a draw, so it allocates nothing.
 */
export class Envelope {
  count = 0;
  /** In ascending order. */
  readonly abscissae = new Float64Array(mostAbscissae);
  readonly values = new Float64Array(mostAbscissae);
  private readonly heights = new Float64Array(mostAbscissae);
  private readonly slopes = new Float64Array(mostAbscissae);
  private readonly pieces = new Float64Array(2 * mostAbscissae * pieceSize);
  private filled = 0;
  /** Its height at the last draw. */
  drawnHeight = Number.NaN;

  insert(x: number, value: number): void {
    const { abscissae, values } = this;
    let at = this.count;
    while (at > 0 && abscissae[at - 1] > x) at--;
    if (at > 0 && abscissae[at - 1] === x) return;
    for (let i = this.count++; i > at; i--) {
      abscissae[i] = abscissae[i - 1];
      values[i] = values[i - 1];
    }
    abscissae[at] = x;
    values[at] = value;
  }

  /** Gives false if no abscissa is possible. An endless tail is made to fall. */
  build(lower: number, upper: number): boolean {
    const { abscissae: xs, values, heights, slopes, pieces } = this;
    const last = this.count - 1;
    let highest = -Infinity;
    for (let i = 0; i <= last; i++) highest = Math.max(highest, values[i]);
    if (last < 2 || highest === -Infinity) return false;
    for (let i = 0; i <= last; i++) heights[i] = values[i] > -Infinity ? values[i] : highest - floorDepth;
    for (let i = 0; i < last; i++) slopes[i] = (heights[i + 1] - heights[i]) / (xs[i + 1] - xs[i]);
    const least = 1 / (xs[last] - xs[0]);
    const firstSlope = lower > -Infinity ? slopes[0] : Math.max(slopes[0], least);
    const lastSlope = upper < Infinity ? slopes[last - 1] : Math.min(slopes[last - 1], -least);
    let at = addPiece(pieces, 0, lower, xs[0], xs[0], heights[0], firstSlope);
    at = addPiece(pieces, at, xs[last], upper, xs[last], heights[last], lastSlope);
    for (let i = 0; i < last; i++) {
      const left = xs[i];
      const right = xs[i + 1];
      const before = i > 0 ? slopes[i - 1] : Infinity;
      const after = i < last - 1 ? slopes[i + 1] : -Infinity;
      const isConcave = before > slopes[i] && slopes[i] > after;
      const share = i === 0 ? 0 : (slopes[i] - after) / (before - after);
      const meeting = i === last - 1 || !isConcave ? right : left + (right - left) * share;
      if (meeting > left) at = addPiece(pieces, at, left, meeting, left, heights[i], isConcave ? before : slopes[i]);
      if (meeting < right) at = addPiece(pieces, at, meeting, right, right, heights[i + 1], after);
    }
    this.filled = at;
    return true;
  }

  heightAt(x: number): number {
    const { pieces, filled } = this;
    for (let at = 0; at < filled; at += pieceSize) {
      const distance = x - pieces[at + start];
      if (distance === 0 || distance * (pieces[at + end] - x) >= 0)
        return pieces[at + top] - pieces[at + fall] * Math.abs(distance);
    }
    return Number.NaN;
  }

  /** A draw from the envelope's own distribution, given two uniform ones. */
  draw(first: number, second: number): number {
    const { pieces, filled } = this;
    let highest = -Infinity;
    for (let at = 0; at < filled; at += pieceSize) highest = Math.max(highest, pieces[at + top]);
    let total = 0;
    for (let at = 0; at < filled; at += pieceSize) {
      const width = Math.abs(pieces[at + end] - pieces[at + start]);
      const drop = pieces[at + fall] * width;
      const extent = drop > slight ? (1 - exp(-drop)) / pieces[at + fall] : width * (1 - drop / 2);
      total += exp(pieces[at + top] - highest) * extent;
      pieces[at + mass] = total;
    }
    let at = 0;
    for (let each = 0; each < filled - pieceSize; each += pieceSize)
      at += pieceSize * +(pieces[each + mass] < first * total);
    const reach = pieces[at + end] - pieces[at + start];
    const rate = pieces[at + fall];
    const width = Math.abs(reach);
    const drop = rate * width;
    const distance = Math.min(
      width,
      drop > slight ? -log(1 - second * (1 - exp(-drop))) / rate : second * width * (1 - (drop * (1 - second)) / 2),
    );
    this.drawnHeight = pieces[at + top] - rate * distance;
    return pieces[at + start] + Math.sign(reach) * distance;
  }
}
