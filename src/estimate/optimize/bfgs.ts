import { cholesky, solveFactored, squareMatrix } from "../../stats/cholesky.js";
import { dot } from "../../stats/descriptive.js";
import { type AxisProbe, bend, probeAxes, stepFactor } from "./differences.js";
import { lineSearch, type Position } from "./line-search.js";
import { type Bounds, clamp, type Search, type SearchOptions, Tally, typicalSizes } from "./search.js";

export interface BfgsOptions extends SearchOptions {
  /** The search ends when a full step promises less than this share of the value. */
  readonly tolerance?: number;
}

interface Iterate extends Position {
  readonly probes: readonly AxisProbe[];
  readonly gradient: Float64Array;
}

/** A change in the objective below this share of it may be rounding. */
const roundingShare = 1e-13;

function* differentiate(at: Position, steps: ArrayLike<number>, bounds: Bounds, tally: Tally): Search<Iterate> {
  const size = Math.abs(at.value);
  const rule = (probe: AxisProbe) => {
    // A clear slope needs no wider step, even where the objective does not bend.
    const least = Math.abs(probe.slope) * probe.step > 1e-7 * size ? 0 : 100 * roundingShare * size;
    return stepFactor(bend(probe), least, 1e-8 * (size + 1));
  };
  const probes = yield* probeAxes(at.point, at.value, steps, bounds, rule, tally);
  return { point: at.point, value: at.value, probes, gradient: Float64Array.from(probes, ({ slope }) => slope) };
}

/** The curvatures that came with the gradient make the first step indifferent to the parameters' units. */
function diagonalModel({ probes, value }: Iterate, scales: Float64Array): Float64Array[] {
  const diagonal = probes.map((probe, i) => {
    const measured = bend(probe) > roundingShare * Math.abs(value) ? Math.abs(probe.curvature) : 0;
    const cautious = Math.abs(probe.slope) / scales[i];
    return Math.max(measured, cautious) || 1 / (scales[i] * scales[i]);
  });
  return squareMatrix(probes.length, (i, j) => (i === j ? diagonal[i] : 0));
}

/** The model's Newton step in the coordinates that no bound holds back; undefined if the model has lost its shape. */
function newtonStep({ point, gradient }: Iterate, model: Float64Array[], bounds: Bounds): Float64Array | undefined {
  const blocked = (i: number, move: number) =>
    (point[i] <= bounds.lower[i] && move <= 0) || (point[i] >= bounds.upper[i] && move >= 0);
  let free = Array.from(point.keys()).filter((i) => !blocked(i, -gradient[i]));
  for (;;) {
    const axes = free;
    const factor = cholesky(squareMatrix(axes.length, (a, b) => model[axes[a]][axes[b]]));
    if (factor.length < axes.length) return undefined;
    const moves = solveFactored(
      factor,
      Float64Array.from(axes, (i) => -gradient[i]),
    );
    free = axes.filter((i, k) => !blocked(i, moves[k]));
    if (free.length === axes.length) return point.map((_, i) => moves[axes.indexOf(i)] ?? 0);
  }
}

/** The BFGS update, with Powell's (1978) damping to keep the model positive definite. */
function update(model: Float64Array[], from: Iterate, to: Iterate): void {
  const move = to.point.map((x, i) => x - from.point[i]);
  const expected = Float64Array.from(model, (row) => dot(row, move));
  // Coordinates held on a bound would otherwise fill the model with curvature that no step has tested.
  const seen = to.gradient.map((slope, i) => (move[i] === 0 ? expected[i] : slope - from.gradient[i]));
  const [expectedBend, seenBend] = [dot(move, expected), dot(move, seen)];
  const trust = seenBend >= 0.2 * expectedBend ? 1 : (0.8 * expectedBend) / (expectedBend - seenBend);
  const change = seen.map((slope, i) => trust * slope + (1 - trust) * expected[i]);
  const changeBend = dot(move, change);
  for (const [i, row] of model.entries())
    for (let j = 0; j < row.length; j++)
      row[j] += (change[i] * change[j]) / changeBend - (expected[i] * expected[j]) / expectedBend;
}

/** A step along the axes that bend downwards. A standard deviation started at 0 sits on just such a ridge. */
function offRidge({ probes, point, value }: Iterate): Float64Array {
  return point.map((x, i) => {
    const { curvature, rises, nodes } = probes[i];
    const lower = rises[0] < rises[1] ? 0 : 1;
    return curvature < 0 && rises[lower] < -roundingShare * Math.abs(value) ? 100 * (nodes[lower] - x) : 0;
  });
}

/** Minimises a smooth objective within bounds by projected BFGS, with central differences for the gradient. */
export function* bfgs(start: ArrayLike<number>, bounds: Bounds, options: BfgsOptions = {}): Search {
  const { tolerance = 1e-15, maxEvaluations = 1000 * (2 * start.length + 4) } = options;
  const point = clamp(start, bounds);
  const tally = new Tally(point, maxEvaluations);
  const [value] = yield* tally.evaluate([point]);
  if (value === Infinity) return tally.result(false);
  let scales = typicalSizes(options.scales ?? point, bounds);
  const firstSteps = scales.map((scale) => 1e-5 * scale);
  let here = yield* differentiate({ point, value }, firstSteps, bounds, tally);
  let model = diagonalModel(here, scales);
  let valueAtReset = Infinity;
  let fresh = true;
  let converged = false;

  while (!tally.exhausted && here.gradient.every(Number.isFinite)) {
    const step = newtonStep(here, model, bounds);
    const promise = step ? -dot(here.gradient, step) / 2 : Infinity;
    const negligible = tolerance * (Math.abs(here.value) + 1e-9 * Math.min(1, Math.abs(value)));
    const nearlyThere = promise <= Math.max(negligible, 1e-10 * (Math.abs(here.value) + Math.min(1, Math.abs(value))));
    let next = step && promise > negligible ? yield* lineSearch(here, here.gradient, step, bounds, tally) : undefined;
    // So close, a step that gains little of its promise is following the error of the differences.
    if (next && nearlyThere && here.value - next.value < 0.01 * promise) next = undefined;
    if (!next && !fresh && valueAtReset - here.value > 100 * negligible) {
      // A model that has gone wrong also promises nothing, so only a new one may confirm the end.
      [model, fresh, valueAtReset] = [diagonalModel(here, scales), true, here.value];
      continue;
    }
    const descent = next ? undefined : offRidge(here);
    if (descent?.some((move) => move !== 0)) next = yield* lineSearch(here, here.gradient, descent, bounds, tally);
    if (!next) {
      converged = nearlyThere;
      break;
    }
    const steps = here.probes.map((probe) => probe.step);
    const there = yield* differentiate(next, steps, bounds, tally);
    scales = scales.map((scale, i) => Math.max(scale, Math.abs(there.point[i])));
    if (descent) model = diagonalModel(there, scales);
    else update(model, here, there);
    [here, fresh] = [there, false];
  }
  // A difference point may be lower by a rounding error, but would take an estimate off its bound.
  return { point: here.point, value: here.value, evaluations: tally.evaluations, converged };
}
