import type { Backend } from "../engine/index.js";
import { completeData } from "./complete-data.js";
import { climb, compileLikelihood, parametersOf, type Sample, sumOver } from "./likelihood.js";
import { type Bounds, bfgs } from "./optimize/index.js";
import type { Position } from "./optimize/line-search.js";
import { typicalSizes } from "./optimize/search.js";

export interface Ascent {
  readonly point: Float64Array;
  /** The log-likelihood at the start and after each iteration. */
  readonly trace: readonly number[];
  readonly converged: boolean;
}

/** EM ends after this many iterations in a row that each gain less than `leastGain`. */
const quietIterations = 3;
const leastGain = 1e-8;

/** The bounds with the coordinates that `isHeld` fixed where they are. */
export function holding({ lower, upper }: Bounds, point: Float64Array, isHeld: (position: number) => boolean): Bounds {
  return {
    lower: point.map((x, i) => (isHeld(i) ? x : lower[i])),
    upper: point.map((x, i) => (isHeld(i) ? x : upper[i])),
  };
}

/**
 * EM (Dempster, Laird and Rubin 1977; Shumway and Stoffer 1982) for any linear Gaussian model. The M-step is numerical. A
 * parameter of an equation without noise, which EM would never move, takes a step on the likelihood itself (Liu and
 * Rubin 1994). An iteration is two steps and a leap along them that is kept only if it gains (Varadhan and Roland 2008).
 */
export function compileEm(samples: readonly Sample[], backend: Backend) {
  const likelihood = compileLikelihood(samples, { filter: "kalman" }, backend);
  const parts = samples.map((sample) => completeData(sample, backend));
  const pinned = new Set(parts.flatMap((part, i) => part.pinned.map((index) => samples[i].positions[index])));
  const positioned = (point: Float64Array): Position => ({ point, value: likelihood.at([point])[0] });

  function step(from: Float64Array, bounds: Bounds): Position {
    const expected = sumOver(
      samples,
      parts.map(({ expect }, i) => expect(parametersOf(samples[i], from))),
    );
    const [best] = climb(expected, [
      bfgs(
        from,
        holding(bounds, from, (i) => pinned.has(i)),
        { tolerance: 1e-14 },
      ),
    ]);
    // A noise of size 0 leaves the complete data without a density.
    const isDirect = (i: number) => pinned.has(i) || best.value === Infinity;
    if (!from.some((_, i) => isDirect(i) && bounds.lower[i] < bounds.upper[i])) return positioned(best.point);
    return positioned(
      climb(likelihood, [
        bfgs(
          best.point,
          holding(bounds, best.point, (i) => !isDirect(i)),
        ),
      ])[0].point,
    );
  }

  function iterate({ point }: Position, bounds: Bounds, sizes: Float64Array): Position {
    const first = step(point, bounds);
    const second = step(first.point, bounds);
    const move = first.point.map((x, i) => x - point[i]);
    const turn = second.point.map((x, i) => x - first.point[i] - move[i]);
    const square = (change: Float64Array) => change.reduce((total, x, i) => total + (x / sizes[i]) * (x / sizes[i]), 0);
    let tries = 0;
    for (let reach = Math.sqrt(square(move) / square(turn)); reach > 1.5 && reach < Infinity && tries < 3; reach /= 3) {
      const leap = point.map((x, i) => x + 2 * reach * move[i] + reach * reach * turn[i]);
      if (leap.some((x, i) => x < bounds.lower[i] || x > bounds.upper[i]) || !Number.isFinite(positioned(leap).value))
        continue;
      tries++;
      const landed = step(leap, bounds);
      if (landed.value > second.value) return landed;
    }
    return second;
  }

  return (start: Float64Array, bounds: Bounds, iterations: number): Ascent => {
    const sizes = typicalSizes(start, bounds);
    let here = positioned(start);
    const trace = [here.value];
    let quiet = 0;
    while (Number.isFinite(here.value) && trace.length <= iterations && quiet < quietIterations) {
      const next = iterate(here, bounds, sizes);
      // A step can lose only by rounding. A larger loss is a fault, and must not pass for convergence.
      if (!(next.value >= here.value))
        return { point: here.point, trace, converged: here.value - next.value < 100 * leastGain };
      quiet = next.value - here.value < leastGain ? quiet + 1 : 0;
      here = next;
      trace.push(here.value);
    }
    return { point: here.point, trace, converged: quiet === quietIterations };
  };
}
