import { exp, log } from "../../math/index.js";

export const mostAbscissae = 48;

/** In the envelope, an impossible point counts as this far below the highest. */
const floorDepth = 50;
/** Over a smaller drop, two terms of a series are more accurate than a difference of exponentials. Both are good to ten digits. */
const slight = 1e-5;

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
  /** Each piece is a line that is `tops` at `starts`, and falls by `falls` per unit on the way to `ends`. */
  private pieces = 0;
  private readonly starts = new Float64Array(2 * mostAbscissae);
  private readonly ends = new Float64Array(2 * mostAbscissae);
  private readonly tops = new Float64Array(2 * mostAbscissae);
  private readonly falls = new Float64Array(2 * mostAbscissae);
  private readonly masses = new Float64Array(2 * mostAbscissae);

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
    const { abscissae: xs, values, heights, slopes } = this;
    const last = this.count - 1;
    let highest = -Infinity;
    for (let i = 0; i <= last; i++) highest = Math.max(highest, values[i]);
    if (last < 2 || highest === -Infinity) return false;
    for (let i = 0; i <= last; i++) heights[i] = values[i] > -Infinity ? values[i] : highest - floorDepth;
    for (let i = 0; i < last; i++) slopes[i] = (heights[i + 1] - heights[i]) / (xs[i + 1] - xs[i]);
    const least = 1 / (xs[last] - xs[0]);
    this.pieces = 0;
    this.add(lower, xs[0], 0, lower > -Infinity ? slopes[0] : Math.max(slopes[0], least));
    this.add(xs[last], upper, last, upper < Infinity ? slopes[last - 1] : Math.min(slopes[last - 1], -least));
    for (let i = 0; i < last; i++) {
      const before = i > 0 ? slopes[i - 1] : Infinity;
      const after = i < last - 1 ? slopes[i + 1] : -Infinity;
      if (!(before > slopes[i] && slopes[i] > after)) {
        this.add(xs[i], xs[i + 1], i, slopes[i]);
        continue;
      }
      const share = i === 0 ? 0 : (slopes[i] - after) / (before - after);
      const meeting = i === last - 1 ? xs[i + 1] : xs[i] + (xs[i + 1] - xs[i]) * share;
      if (meeting > xs[i]) this.add(xs[i], meeting, i, before);
      if (meeting < xs[i + 1]) this.add(meeting, xs[i + 1], i + 1, after);
    }
    return true;
  }

  heightAt(x: number): number {
    const { starts, ends } = this;
    for (let i = 0; i < this.pieces; i++)
      if (Math.min(starts[i], ends[i]) <= x && x <= Math.max(starts[i], ends[i]))
        return this.tops[i] - this.falls[i] * Math.abs(x - starts[i]);
    return Number.NaN;
  }

  /** A draw from the envelope's own distribution, given two uniform ones. */
  draw(first: number, second: number): number {
    const { starts, ends, tops, falls, masses, pieces } = this;
    let highest = -Infinity;
    for (let i = 0; i < pieces; i++) highest = Math.max(highest, tops[i]);
    let total = 0;
    for (let i = 0; i < pieces; i++) {
      const width = Math.abs(ends[i] - starts[i]);
      const drop = falls[i] * width;
      total += exp(tops[i] - highest) * (drop > slight ? (1 - exp(-drop)) / falls[i] : width * (1 - drop / 2));
      masses[i] = total;
    }
    let i = 0;
    while (i < pieces - 1 && masses[i] < first * total) i++;
    const width = Math.abs(ends[i] - starts[i]);
    const drop = falls[i] * width;
    const distance =
      drop > slight ? -log(1 - second * (1 - exp(-drop))) / falls[i] : second * width * (1 - (drop * (1 - second)) / 2);
    return starts[i] + Math.sign(ends[i] - starts[i]) * Math.min(distance, width);
  }

  /** A piece from `left` to `right`, on a line through one of the abscissae. */
  private add(left: number, right: number, through: number, slope: number): void {
    const i = this.pieces++;
    this.starts[i] = slope > 0 ? right : left;
    this.ends[i] = slope > 0 ? left : right;
    this.tops[i] = this.heights[through] + slope * (this.starts[i] - this.abscissae[through]);
    this.falls[i] = Math.abs(slope);
  }
}
