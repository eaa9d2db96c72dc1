/**
 * A computation that yields the points it wants evaluated and is resumed with their values, in the same order.
 * It never yields a point outside its bounds, and takes NaN and ±Infinity for a bad point.
 */
export type Search<Result = Optimum> = Generator<Float64Array[], Result, number[]>;

/** Either end may be infinite, and equal ends hold a coordinate fixed. */
export interface Bounds {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

/** The least value found. If every point was bad it is Infinity, at the start. */
export interface Optimum {
  readonly point: Float64Array;
  readonly value: number;
  readonly evaluations: number;
  readonly converged: boolean;
}

export interface SearchOptions {
  /** No new step begins after this many evaluations. */
  readonly maxEvaluations?: number;
  /** Each coordinate's typical size; left out, that of the start. */
  readonly scales?: ArrayLike<number>;
  /** Added to a value's size before a tolerance takes its share, for an objective whose least value may be 0. */
  readonly valueScale?: number;
}

/** Counts evaluations and keeps the best point. */
export class Tally {
  evaluations = 0;
  value = Infinity;

  constructor(
    public point: Float64Array,
    private readonly limit = Infinity,
  ) {}

  get exhausted(): boolean {
    return this.evaluations >= this.limit;
  }

  /** A bad point's value comes back as Infinity. */
  *evaluate(points: Float64Array[]): Search<number[]> {
    if (points.length === 0) return [];
    const values = (yield points).map((value) => (Number.isFinite(value) ? value : Infinity));
    this.evaluations += points.length;
    values.forEach((value, i) => {
      if (value < this.value) [this.point, this.value] = [points[i], value];
    });
    return values;
  }

  result(converged: boolean): Optimum {
    const { point, value, evaluations } = this;
    return { point, value, evaluations, converged: converged && value < Infinity };
  }
}

export function clamp(point: ArrayLike<number>, { lower, upper }: Bounds): Float64Array {
  return Float64Array.from(point, (x, i) => Math.min(Math.max(x, lower[i]), upper[i]));
}

/** Each coordinate's size, no more than the width of its bounds. Zero says nothing of size, so it counts as 1. */
export function typicalSizes(point: ArrayLike<number>, { lower, upper }: Bounds): Float64Array {
  return Float64Array.from(point, (x, i) => {
    const width = upper[i] - lower[i] || 1;
    const unit = Math.min(1, width);
    return Math.abs(x) < 1e-9 * unit ? unit : Math.min(Math.abs(x), width);
  });
}

export function withCoordinate(point: Float64Array, axis: number, value: number): Float64Array {
  const moved = point.slice();
  moved[axis] = value;
  return moved;
}

/** Positions from the least value to the greatest; ties keep their order. */
export function ranking(values: readonly number[]): number[] {
  return values.map((_, i) => i).sort((a, b) => (values[a] < values[b] ? -1 : values[a] > values[b] ? 1 : 0));
}
