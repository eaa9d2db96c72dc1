import { squareMatrix } from "../../stats/cholesky.js";
import { type AxisProbe, bend, probeAxes, stepFactor } from "./differences.js";
import { type Bounds, clamp, type Search, Tally, typicalSizes, withCoordinate } from "./search.js";

export interface Curvature {
  readonly value: number;
  readonly gradient: Float64Array;
  /** Rows of second derivatives: NaN where a bad point was in the way, and 0 for a fixed coordinate. */
  readonly hessian: Float64Array[];
  readonly evaluations: number;
}

/**
 * Second derivatives by finite differences, one-sided beside a bound. Each step is tuned until its second difference
 * stands well clear of the objective's relative `noise`, and no further (Gill, Murray, Saunders and Wright 1983).
 */
export function* hessian(at: ArrayLike<number>, bounds: Bounds, { noise = 1e-15 } = {}): Search<Curvature> {
  const point = clamp(at, bounds);
  const tally = new Tally(point);
  const [value] = yield* tally.evaluate([point]);
  const clear = 0.1 * Math.sqrt(noise);
  const rule = (probe: AxisProbe) =>
    stepFactor(bend(probe), clear * Math.abs(value), 30 * clear * (Math.abs(value) + 1));
  const steps = typicalSizes(point, bounds).map((size) => 1e-4 * size);
  const probes = yield* probeAxes(point, value, steps, bounds, rule, tally);

  const corners = probes.flatMap((row, i) =>
    probes
      .slice(0, i)
      .flatMap((column, j) => row.nodes.flatMap((_, a) => column.nodes.map((_, b) => ({ i, j, a, b })))),
  );
  const values = yield* tally.evaluate(
    corners.map(({ i, j, a, b }) =>
      withCoordinate(withCoordinate(point, i, probes[i].nodes[a]), j, probes[j].nodes[b]),
    ),
  );
  const rows = squareMatrix(point.length, (i, j) => (i === j ? probes[i].curvature : 0));
  for (const [k, { i, j, a, b }] of corners.entries()) {
    const interaction = values[k] - value - probes[i].rises[a] - probes[j].rises[b];
    rows[i][j] += Number.isFinite(interaction) ? probes[i].weights[a] * probes[j].weights[b] * interaction : Number.NaN;
    rows[j][i] = rows[i][j];
  }
  const gradient = Float64Array.from(probes, ({ slope }) => slope);
  return { value, gradient, hessian: rows, evaluations: tally.evaluations };
}
