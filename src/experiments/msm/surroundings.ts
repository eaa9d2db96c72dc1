import { times } from "../../estimate/msm/inference.js";
import { loss, meanRow } from "../../estimate/msm/loss.js";
import { clamp, typicalSizes, withCoordinate } from "../../estimate/optimize/search.js";
import { evenlySpaced } from "../../functions/series.js";
import type { Rows } from "../../stats/cholesky.js";
import { dot } from "../../stats/descriptive.js";
import type { RunContext } from "../kind.js";
import { boxOf, type Fit } from "./fit.js";
import type { Estimation } from "./setup.js";
import { unitOf, type Weighting } from "./weights.js";
import { momentsTask, rowsOf } from "./works.js";

/** J along one parameter, with the others at their estimates. It is NaN at a bad point. */
export interface Slice {
  readonly values: Float64Array;
  readonly losses: Float64Array;
}

export interface Surroundings {
  /** Each parameter's typical size. */
  readonly scales: Float64Array;
  readonly slopes: Rows;
  readonly slices: readonly Slice[];
  /** The moments at the estimate, on the draws that it was fitted to. */
  readonly fitted: Float64Array;
}

/** Slopes are averaged over this many runs, since the moments of one are a rough function of the parameters. */
const slopeRuns = 16;
const widestStep = 0.25;
const pointsEachSide = 10;

/** Central differences on common draws. A step is right when it moves the moments by about one standard error. */
async function slopesAt(
  estimation: Estimation,
  { covariance }: Weighting,
  point: Float64Array,
  scales: Float64Array,
  context: RunContext,
) {
  const { simulation } = estimation;
  const { bounds } = boxOf(estimation);
  const seeds = Math.ceil(slopeRuns / simulation.replicates);
  const steps = scales.map((scale) => 0.02 * scale);
  const slopes = Array.from(point, () => new Float64Array(covariance.length));
  let open = [...point.keys()].filter((axis) => bounds.lower[axis] < bounds.upper[axis]);
  for (let round = 1; round <= 4 && open.length > 0; round++) {
    const points = open.flatMap((axis) =>
      [-1, 1].map((side) => clamp(withCoordinate(point, axis, point[axis] + side * steps[axis]), bounds)),
    );
    const task = momentsTask(simulation, points, 0, seeds);
    const rows = rowsOf(await context.run(task, `slopes ${round}`), task.width);
    open = open.filter((axis, k) => {
      const rises = Array.from({ length: seeds }, (_, seed) => {
        const below = seed * points.length + 2 * k;
        return rows[below + 1].map((value, i) => value - rows[below][i]);
      }).filter((rise) => rise.every(Number.isFinite));
      const before = steps[axis];
      if (2 * rises.length < seeds) {
        steps[axis] /= 8;
        return true;
      }
      const rounding = (i: number) => 1e-11 * (Math.abs(rows[2 * k][i]) + Math.sqrt(covariance[i][i]));
      const rise = meanRow(rises).map((value, i) => (Math.abs(value) <= rounding(i) ? 0 : value));
      slopes[axis] = rise.map((value) => value / (points[2 * k + 1][axis] - points[2 * k][axis]));
      const moved = Math.sqrt(rise.reduce((total, value, i) => total + ((value * value) / covariance[i][i] || 0), 0));
      steps[axis] = Math.max(before / 100, Math.min(before / moved, widestStep * scales[axis]));
      return steps[axis] > 2 * before || steps[axis] < before / 3;
    });
  }
  return slopes;
}

export async function surroundingsOf(
  estimation: Estimation,
  weighting: Weighting,
  { median: { point }, chosen }: Fit,
  context: RunContext,
): Promise<Surroundings> {
  const { weights } = weighting;
  const { start, bounds } = boxOf(estimation);
  const scales = typicalSizes(
    point.map((x, i) => Math.max(Math.abs(x), Math.abs(start[i]))),
    bounds,
  );
  // An estimate near 0 says nothing of size, where the start was 0 too.
  for (const [i, size] of typicalSizes(start, bounds).entries()) scales[i] = Math.max(scales[i], size);
  const slopes = await slopesAt(estimation, weighting, point, scales, context);
  const unit = unitOf(weighting);
  const grids = slopes.map((slope, axis) => {
    const reach = Math.min(scales[axis], 5 * Math.sqrt(unit / dot(slope, times(weights, slope))) || Infinity);
    const side = (end: number) =>
      end === point[axis] ? [] : evenlySpaced(point[axis], end, pointsEachSide + 1).slice(1);
    const ends = [Math.max(bounds.lower[axis], point[axis] - reach), Math.min(bounds.upper[axis], point[axis] + reach)];
    return Float64Array.of(...side(ends[0]), point[axis], ...side(ends[1])).sort();
  });
  const points = grids.flatMap((grid, axis) => Array.from(grid, (value) => withCoordinate(point, axis, value)));
  const task = momentsTask(estimation.simulation, [point, ...points], chosen, 1);
  const [fitted, ...rows] = rowsOf(await context.run(task, "slices"), task.width);
  const losses = rows.map((row) => loss(row, estimation.observed.values, weights));
  const slices = grids.map((values) => ({
    values,
    losses: Float64Array.from(losses.splice(0, values.length), (J) => (J < Infinity ? J : Number.NaN)),
  }));
  return { scales, slopes, slices, fitted };
}
