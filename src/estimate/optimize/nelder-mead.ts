import { folding, settleOnBounds } from "./folding.js";
import {
  type Bounds,
  clamp,
  ranking,
  type Search,
  type SearchOptions,
  Tally,
  typicalSizes,
  withCoordinate,
} from "./search.js";

export interface NelderMeadOptions extends SearchOptions {
  /** The most fresh simplices to build at the best point. They end once one gains nothing. */
  readonly restarts?: number;
  /** The start simplex's edge, as a share of each scale. */
  readonly step?: number;
  /** A descent ends when the simplex is this small, as a share of each scale. */
  readonly pointTolerance?: number;
  /** It also ends when the values differ by this share, and the simplex is below the root of `pointTolerance`. */
  readonly valueTolerance?: number;
}

type Evaluate = (points: Float64Array[]) => Search<number[]>;

/** `from + share (to − from)` */
function along(from: Float64Array, to: Float64Array, share: number): Float64Array {
  const point = from.slice();
  for (let i = 0; i < point.length; i++) point[i] += share * (to[i] - from[i]);
  return point;
}

function* valued(point: Float64Array, evaluate: Evaluate): Search<{ point: Float64Array; value: number }> {
  return { point, value: (yield* evaluate([point]))[0] };
}

class Simplex {
  constructor(
    public vertices: Float64Array[],
    public values: number[],
  ) {
    this.sort();
  }

  private sort(): void {
    const order = ranking(this.values);
    this.vertices = order.map((i) => this.vertices[i]);
    this.values = order.map((i) => this.values[i]);
  }

  get size(): number {
    const [best] = this.vertices;
    let size = 0;
    for (const vertex of this.vertices)
      for (let i = 0; i < best.length; i++) size = Math.max(size, Math.abs(vertex[i] - best[i]));
    return size;
  }

  /** Of all but the worst vertex. */
  private centroid(): Float64Array {
    const { vertices } = this;
    const centroid = new Float64Array(vertices[0].length);
    for (let i = 0; i < centroid.length; i++) {
      for (let v = 0; v < vertices.length - 1; v++) centroid[i] += vertices[v][i];
      centroid[i] /= vertices.length - 1;
    }
    return centroid;
  }

  /** One step, with the coefficients of Gao and Han (2012), which keep their pace in many dimensions. */
  *advance(evaluate: Evaluate): Search<void> {
    const { vertices, values } = this;
    const worst = vertices.length - 1;
    const dimensions = Math.max(worst, 2);
    const centroid = this.centroid();
    const trial = (share: number) => valued(along(centroid, vertices[worst], share), evaluate);
    const reflected = yield* trial(-1);
    let chosen = reflected;
    let accepted = true;
    if (reflected.value < values[0]) {
      const expanded = yield* trial(-1 - 2 / dimensions);
      if (expanded.value < reflected.value) chosen = expanded;
    } else if (reflected.value >= values[worst - 1]) {
      const outside = reflected.value < values[worst];
      chosen = yield* trial((outside ? -1 : 1) * (0.75 - 0.5 / dimensions));
      accepted = outside ? chosen.value <= reflected.value : chosen.value < values[worst];
    }
    if (accepted) [vertices[worst], values[worst]] = [chosen.point, chosen.value];
    else {
      const shrunk = vertices.slice(1).map((vertex) => along(vertices[0], vertex, 1 - 1 / dimensions));
      this.vertices = [vertices[0], ...shrunk];
      this.values = [values[0], ...(yield* evaluate(shrunk))];
    }
    this.sort();
  }
}

/** Looks along each axis, ever further from a bad start, until some point is good. */
function* findGoodPoint(centre: Float64Array, step: number, evaluate: Evaluate, tally: Tally): Search<void> {
  for (let reach = step; reach < 1000 * step && tally.value === Infinity && !tally.exhausted; reach *= 2)
    yield* evaluate(
      [reach, -reach].flatMap((offset) => [
        centre.map((x) => x + offset),
        ...Array.from(centre, (x, i) => withCoordinate(centre, i, x + offset)),
      ]),
    );
}

/** Minimises by Nelder and Mead's (1965) simplex, which needs no derivatives and bears a rough objective. */
export function* nelderMead(start: ArrayLike<number>, bounds: Bounds, options: NelderMeadOptions = {}): Search {
  const { restarts = 5, step = 0.2, pointTolerance = 1e-8, valueTolerance = 1e-12, valueScale = 0 } = options;
  const tally = new Tally(clamp(start, bounds), options.maxEvaluations ?? 2000 * (start.length + 1));
  let scales = typicalSizes(options.scales ?? tally.point, bounds);
  let box = folding(bounds, scales);
  const evaluate: Evaluate = (points) => tally.evaluate(points.map(box.fold));
  yield* tally.evaluate([tally.point]);
  yield* findGoodPoint(box.unfold(tally.point), step, evaluate, tally);
  const settled = ({ size, values }: Simplex) =>
    size <= pointTolerance ||
    (size * size <= pointTolerance &&
      values[values.length - 1] - values[0] <= valueTolerance * (Math.abs(values[0]) + valueScale));

  let converged = false;
  for (let descent = 0; descent <= restarts && tally.value < Infinity && !tally.exhausted; descent++) {
    const before = tally.value;
    const origin = box.unfold(tally.point);
    // Turning the simplex about at each restart keeps it from retracing a descent that stalled.
    const edge = descent % 2 === 0 ? step : -step;
    const others = Array.from(origin, (x, i) => withCoordinate(origin, i, x + edge));
    const simplex = new Simplex([origin, ...others], [before, ...(yield* evaluate(others))]);
    while (!settled(simplex) && !tally.exhausted) yield* simplex.advance(evaluate);
    const gain = (before - tally.value) / (Math.abs(tally.value) + (valueScale || valueTolerance));
    // A restart that still gains much shows that the descent before it had stalled.
    converged = descent === 0 ? settled(simplex) : (converged || settled(simplex)) && gain * gain <= valueTolerance;
    if (descent > 0 && gain <= valueTolerance) break;
    scales = scales.map((scale, i) =>
      Math.max(scale, Math.min(Math.abs(tally.point[i]), bounds.upper[i] - bounds.lower[i])),
    );
    box = folding(bounds, scales);
  }
  yield* settleOnBounds(tally, bounds, scales);
  return tally.result(converged);
}
