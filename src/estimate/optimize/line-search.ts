import { dot } from "../../stats/descriptive.js";
import { type Bounds, clamp, ranking, type Search, type Tally } from "./search.js";

export interface Position {
  readonly point: Float64Array;
  readonly value: number;
}

/**
 * The best of a few steps along `direction`, bent to the bounds, that meets Armijo's condition; undefined if none
 * does. Steps are tried four at a time, because lanes make four evaluations cost little more than one.
 */
export function* lineSearch(
  from: Position,
  gradient: Float64Array,
  direction: Float64Array,
  bounds: Bounds,
  tally: Tally,
): Search<Position | undefined> {
  const ahead = direction.map((d, i) => (d > 0 ? bounds.upper[i] : bounds.lower[i]));
  const reach = direction.map((d, i) => (d === 0 ? Infinity : (ahead[i] - from.point[i]) / d));
  const nearest = Math.min(...reach.filter((length) => length > 0));
  const pointAt = (length: number) =>
    clamp(
      from.point.map((x, i) => (length >= reach[i] ? ahead[i] : x + length * direction[i])),
      bounds,
    );

  function* bestOf(lengths: number[]): Search<(Position & { length: number }) | undefined> {
    const points = lengths.map(pointAt);
    const values = yield* tally.evaluate(points);
    const best = ranking(values).find((k) => {
      const move = points[k].map((x, i) => x - from.point[i]);
      return values[k] < from.value + 1e-4 * Math.min(dot(gradient, move), 0);
    });
    return best === undefined ? undefined : { point: points[best], value: values[best], length: lengths[best] };
  }

  // Trying the step that just touches a bound saves creeping up to it.
  let best = yield* bestOf([1, 2.5, 0.4, nearest < 1 ? nearest : 0.15]);
  for (let length = 0.05; !best && length > 1e-12; length /= 256)
    best = yield* bestOf([length, length / 4, length / 16, length / 64]);
  for (let longest = 2.5; best && best.length === longest && longest < 1e9; longest *= 16) {
    const further = yield* bestOf([2 * longest, 4 * longest, 8 * longest, 16 * longest]);
    if (further && further.value < best.value) best = further;
  }
  return best;
}
