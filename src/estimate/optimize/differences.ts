import { type Bounds, type Search, type Tally, withCoordinate } from "./search.js";

/** What two more evaluations along one axis say of a point. */
export interface AxisProbe {
  readonly step: number;
  /** The coordinate at the two evaluations: one each side, or both on the side that has room. */
  readonly nodes: readonly number[];
  /** The value at each node less the value at the point. */
  readonly rises: readonly number[];
  /** The slope is the sum of the rises with these weights. */
  readonly weights: readonly number[];
  /** NaN where bad points hem the point in. */
  readonly slope: number;
  readonly curvature: number;
}

/** Says by what factor a probe's step should change; 1 accepts it. */
export type StepRule = (probe: AxisProbe) => number;

const fixedAxis: AxisProbe = { step: 0, nodes: [], rises: [], weights: [], slope: 0, curvature: 0 };

function nodesFor(x: number, wanted: number, lower: number, upper: number): number[] {
  const step = Math.min(wanted, (upper - lower) / 4);
  if (x - step >= lower && x + step <= upper) return [x - step, x + step];
  const inward = x - lower < upper - x ? step : -step;
  return [x + inward, x + 2 * inward];
}

/** The derivatives of the parabola through three points. */
function parabola(x: number, nodes: readonly number[], rises: readonly number[]): AxisProbe {
  const [a, b] = [nodes[0] - x, nodes[1] - x];
  const weights = [b / (a * (b - a)), -a / (b * (b - a))];
  const good = rises.every(Number.isFinite);
  const slope = good ? weights[0] * rises[0] + weights[1] * rises[1] : Number.NaN;
  const curvature = good ? (2 * (rises[1] / b - rises[0] / a)) / (b - a) : Number.NaN;
  return { step: Math.abs(a), nodes, rises, weights, slope, curvature };
}

/**
 * Differences along every axis, in one batch if the steps suit. A parameter's size is a poor guide to the distance
 * over which the objective bends, so an axis whose step `rule` rejects is probed again.
 */
export function* probeAxes(
  point: Float64Array,
  value: number,
  firstSteps: ArrayLike<number>,
  bounds: Bounds,
  rule: StepRule,
  tally: Tally,
): Search<AxisProbe[]> {
  const [lower, upper] = [Float64Array.from(bounds.lower), Float64Array.from(bounds.upper)];
  const steps = Float64Array.from(firstSteps);
  const probes = Array.from(point, () => fixedAxis);
  let open = Array.from(point.keys()).filter((i) => lower[i] < upper[i]);
  for (let round = 0; round < 6 && open.length > 0; round++) {
    const nodes = open.map((i) => nodesFor(point[i], steps[i], lower[i], upper[i]));
    const values = yield* tally.evaluate(open.flatMap((i, k) => nodes[k].map((x) => withCoordinate(point, i, x))));
    open = open.filter((i, k) => {
      const x = point[i];
      const probe = parabola(x, nodes[k], [values[2 * k] - value, values[2 * k + 1] - value]);
      if (!Number.isNaN(probe.slope)) {
        probes[i] = probe;
        const widest = Math.min(0.01 * Math.max(Math.abs(x), 1), (upper[i] - lower[i]) / 4);
        steps[i] = Math.max(Math.min(probe.step * rule(probe), widest), 1e-12 * Math.abs(x));
        return Math.abs(steps[i] / probe.step - 1) > 0.25;
      }
      if (probes[i] !== fixedAxis && !Number.isNaN(probes[i].slope)) return false;
      probes[i] = probe;
      // Bad points on one side only are a bound that nobody declared.
      const [badBelow, badAbove] = probe.rises.map((rise) => !Number.isFinite(rise));
      if (badBelow !== badAbove && nodes[k][0] < x && x < nodes[k][1]) (badBelow ? lower : upper)[i] = x;
      else steps[i] = probe.step / 16;
      return true;
    });
  }
  return probes;
}

/** The second difference that a probe saw. */
export function bend({ curvature, step }: AxisProbe): number {
  return Math.abs(curvature) * step * step;
}

/** The factor on a step that brings a second difference between `least` and `most`. */
export function stepFactor(difference: number, least: number, most: number): number {
  if (difference > most) return Math.max(0.3 * Math.sqrt(most / difference), 1e-3);
  return difference < least ? Math.min(3 * Math.sqrt(least / difference), 100) : 1;
}
