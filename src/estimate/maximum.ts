import { exp } from "../math/index.js";
import { createRandom } from "../math/random.js";
import { type Bounds, bfgs, nelderMead, type Optimum, type Search } from "./optimize/index.js";
import { clamp, Tally, typicalSizes, withCoordinate } from "./optimize/search.js";
import { confined, nearEdges, onEdges, type Region } from "./region.js";

/** A change of the log-likelihood that no test could tell from none. */
const negligible = 1e-6;

/**
 * A random start around `given` at which the objective is finite. A parameter that cannot be negative is scattered by
 * factors, since its likely error is one of scale.
 */
export function* scatteredStart(given: Float64Array, bounds: Bounds, seed: string): Search<Float64Array> {
  const random = createRandom(seed);
  const sizes = typicalSizes(given, bounds);
  for (let reach = 1; reach > 0.01; reach *= 0.8) {
    const point = given.map((x, i) => {
      const [lower, upper, draw] = [bounds.lower[i], bounds.upper[i], reach * random.normal()];
      const moved = lower >= 0 && x > 0 ? x * exp(draw) : x + (draw * sizes[i]) / 2;
      if (moved > lower && moved < upper) return moved;
      return x + random.uniform() * ((moved <= lower ? lower : upper) - x);
    });
    const [value] = yield [clamp(point, bounds)];
    if (Number.isFinite(value)) return clamp(point, bounds);
  }
  return given;
}

/**
 * Settles what a search leaves to chance. A standard deviation creeps towards a bound of 0 and never arrives, so it is
 * put there. One without bounds fits as well with either sign, so it keeps that of `given`.
 */
export function* tidy(optimum: Optimum, given: Float64Array, bounds: Bounds): Search {
  const sizes = typicalSizes(given, bounds);
  let { point, value } = optimum;
  if (value === Infinity) return optimum;
  for (const [i, x] of optimum.point.entries()) {
    const [lower, upper] = [bounds.lower[i], bounds.upper[i]];
    const near = [lower, upper].find((bound) => x !== bound && Math.abs(x - bound) < 0.01 * sizes[i]);
    const mirrored = x * given[i] < 0 && -x >= lower && -x <= upper ? -x : undefined;
    const other = near ?? mirrored;
    if (other === undefined) continue;
    const trial = withCoordinate(point, i, other);
    const [found] = yield [trial];
    if (near === undefined ? Math.abs(found - value) < 1e-12 * Math.abs(value) : found < value + negligible)
      [point, value] = [trial, found];
  }
  return { ...optimum, point, value };
}

/** Minimises minus a log-likelihood. A `rough` one, which comes from particles, has no gradient to follow. */
export function* descend(start: Float64Array, given: Float64Array, bounds: Bounds, rough: boolean): Search {
  // A slice through the likelihood has many points, and nothing to search at any of them.
  if (!rough && start.every((_, i) => bounds.lower[i] === bounds.upper[i])) {
    const tally = new Tally(clamp(start, bounds));
    yield* tally.evaluate([tally.point]);
    return tally.result(true);
  }
  const optimum = rough
    ? yield* nelderMead(start, bounds, { restarts: 0, pointTolerance: 2e-3, maxEvaluations: 200 * start.length })
    : yield* bfgs(start, bounds);
  return yield* tidy(optimum, given, bounds);
}

/** `descend` within a region, from `first` or, with a seed, from a random point around it. */
export function descendWithin(
  region: Region | undefined,
  { first, given, bounds }: { first: Float64Array; given: Float64Array; bounds: Bounds },
  rough: boolean,
  seed?: string,
): Search {
  return confined(region, first, bounds, function* (around, box) {
    const start = seed === undefined ? around : yield* scatteredStart(around, box, seed);
    return yield* descend(start, region ? around : given, box, rough);
  });
}

/** How far back from an edge a search begins again, as a share of the way across. */
const retreats = [1e-4, 1e-3];

/** A long step often lands on a region's edge, and finds a lesser maximum there than lies just inside. This looks for that one. */
export function* retreat(region: Region | undefined, optimum: Optimum, bounds: Bounds, rough: boolean): Search {
  let best = optimum;
  for (const share of retreats) {
    const edge = onEdges(region, best.point);
    if (edge.length === 0 || best.value === Infinity) break;
    const other = yield* confined(region, best.point, bounds, (point, box, replaced) => {
      const inwards = (x: number, i: number) => (x - box.lower[i] < box.upper[i] - x ? share : -share);
      const back = point.map((x, i) => (replaced.includes(i) && edge.includes(i) ? x + inwards(x, i) : x));
      return descend(back, back, box, rough);
    });
    if (other.value < best.value - negligible) best = other;
  }
  return yield* alongCurves(region, best, bounds);
}

/** A gradient only leads into a curved edge, where its search stalls. A simplex can slide along it. */
function* alongCurves(region: Region | undefined, optimum: Optimum, bounds: Bounds): Search {
  const { point, value } = optimum;
  const free = [...point.keys()].filter((i) => bounds.lower[i] < bounds.upper[i]);
  const straight = onEdges(region, point);
  const near = nearEdges(region, point, free, (i) => 1e-4 * Math.max(1, Math.abs(point[i])));
  if (value === Infinity || (optimum.converged && near.every((i) => straight.includes(i))) || near.length === 0)
    return optimum;
  const slid = yield* confined(region, point, bounds, (start, box) => nelderMead(start, box, { restarts: 20 }));
  return slid.value < value - negligible ? slid : optimum;
}
