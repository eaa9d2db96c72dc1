import { cachedStreamKey, openStream } from "../../engine/streams.js";
import { dot } from "../../stats/descriptive.js";

/** Values, and the day of each, ascending from 0 or later. */
export interface Daily {
  readonly values: Float64Array;
  readonly days: Float64Array;
}

interface Deviations {
  readonly draw: number;
  readonly plain: Float64Array;
  readonly weighted: Float64Array;
  readonly norm: number;
}

/** Days drawn with replacement, in blocks that wrap around the sample's end (Politis and Romano 1992). */
export class Resample {
  /** In the order in which they were drawn. */
  private readonly drawn: Int32Array;
  /** How often each day was. */
  private readonly counts: Float64Array;
  private readonly positions: Int32Array;
  private readonly known = new WeakMap<Float64Array, Deviations>();
  private number = 0;

  /** Until the first `draw`, it is the sample itself. */
  constructor(
    private readonly size: number,
    private readonly block: number,
  ) {
    this.drawn = new Int32Array(size).map((_, day) => day);
    this.counts = new Float64Array(size).fill(1);
    this.positions = new Int32Array(size);
  }

  /** Resamples are numbered from 1. */
  draw(seed: string, number: number): void {
    const { size, block, drawn, counts } = this;
    const uniform = openStream(cachedStreamKey(seed, "the bootstrap"), number, "uniform");
    this.number = number;
    counts.fill(0);
    for (let i = 0; i < size; ) {
      let day = Math.floor(uniform() * size);
      for (const end = Math.min(size, i + block); i < end; i++, day++) {
        if (day === size) day = 0;
        drawn[i] = day;
        counts[day]++;
      }
    }
  }

  /** The values of the drawn days. A day that has none adds nothing. */
  pick({ values, days }: Daily): Float64Array {
    const { size, drawn, positions } = this;
    const picked = new Float64Array(size);
    if (days.length === size) {
      for (let i = 0; i < size; i++) picked[i] = values[drawn[i]];
      return picked;
    }
    positions.fill(-1);
    for (let i = 0; i < days.length; i++) positions[days[i] | 0] = i;
    let length = 0;
    for (let i = 0; i < size; i++) if (positions[drawn[i]] >= 0) picked[length++] = values[positions[drawn[i]]];
    return picked.subarray(0, length);
  }

  /** Deviations from the resample's mean, plain and times the day's count, in the sample's order. */
  private deviations({ values, days }: Daily): Deviations {
    const known = this.known.get(values);
    if (known?.draw === this.number) return known;
    const { counts } = this;
    const plain = known?.plain ?? new Float64Array(values.length);
    const weighted = known?.weighted ?? new Float64Array(values.length);
    let total = 0;
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      weighted[i] = counts[days[i] | 0];
      total += weighted[i] * values[i];
      count += weighted[i];
    }
    const mean = total / count;
    for (let i = 0; i < values.length; i++) {
      plain[i] = values[i] - mean;
      weighted[i] *= plain[i];
    }
    const found = { draw: this.number, plain, weighted, norm: Math.sqrt(dot(weighted, plain)) };
    this.known.set(values, found);
    return found;
  }

  /** Of `x[t + lag]` with `y[t]`. Each drawn day is paired with the day that came `lag` before it in the sample. */
  correlations(x: Daily, y: Daily, lags: Float64Array): Float64Array {
    const a = this.deviations(x);
    const b = this.deviations(y);
    return lags.map((lag) => {
      const [later, earlier] = lag < 0 ? [b, a] : [a, b];
      return dot(later.weighted, earlier.plain, x.values.length - Math.abs(lag), Math.abs(lag), 0) / (a.norm * b.norm);
    });
  }
}
