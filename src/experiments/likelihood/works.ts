import type { Backend } from "../../engine/index.js";
import { roughHessian } from "../../estimate/covariance.js";
import { compileEm } from "../../estimate/em.js";
import {
  climb,
  compileLikelihood,
  compileParts,
  type FilterOptions,
  parametersOf,
  type Sample,
  sumOver,
} from "../../estimate/likelihood.js";
import { descendWithin, retreat, scatteredStart, tidy } from "../../estimate/maximum.js";
import { type Bounds, hessian, type Optimum, type Search } from "../../estimate/optimize/index.js";
import { withCoordinate } from "../../estimate/optimize/search.js";
import type { Region } from "../../estimate/region.js";
import { standardDeviation } from "../../stats/descriptive.js";
import type { Work } from "../task.js";

/** A likelihood, and the box in which to explore it. */
export interface Landscape {
  readonly samples: readonly Sample[];
  readonly filter: FilterOptions;
  readonly bounds: { readonly lower: Float64Array; readonly upper: Float64Array };
}

export interface SearchSpec extends Landscape {
  /** The first searches start at these, and the others at random around the last. */
  readonly starts: readonly Float64Array[];
  readonly seed: string;
  readonly region?: Region;
  /** For EM: the most iterations. */
  readonly iterations?: number;
  /** For a profile: the items take each value in turn, start after start. Without values, each start keeps its own. */
  readonly held?: { readonly position: number; readonly values?: Float64Array };
}

export interface Ending {
  readonly logLikelihood: number;
  readonly converged: boolean;
  readonly point: Float64Array;
  /** EM's log-likelihoods. */
  readonly trace: Float64Array;
}

export function endingWidth({ bounds, iterations }: SearchSpec): number {
  return 2 + bounds.lower.length + (iterations === undefined ? 0 : iterations + 1);
}

export function endingsIn(rows: Float64Array, spec: SearchSpec): Ending[] {
  const [width, size] = [endingWidth(spec), spec.bounds.lower.length];
  return Array.from({ length: rows.length / width }, (_, i) => {
    const row = rows.subarray(i * width, (i + 1) * width);
    const trace = row.slice(2 + size).filter((value) => !Number.isNaN(value));
    return { logLikelihood: row[0], converged: row[1] === 1, point: row.slice(2, 2 + size), trace };
  });
}

function openSearch(spec: SearchSpec, backend: Backend) {
  const { samples, filter, starts, seed, iterations, held, region } = spec;
  const likelihood = compileLikelihood(samples, filter, backend);
  const em = iterations === undefined ? undefined : compileEm(samples, backend);

  function* search(item: number): Search<Optimum & { trace?: readonly number[] }> {
    const count = held?.values?.length ?? 1;
    const number = Math.floor(item / count);
    const hold = (point: Float64Array) =>
      held ? withCoordinate(point, held.position, held.values?.[item % count] ?? starts[item][held.position]) : point;
    const bounds: Bounds = { lower: hold(spec.bounds.lower), upper: hold(spec.bounds.upper) };
    const given = hold(starts[starts.length - 1]);
    const first = number < starts.length ? hold(starts[number]) : given;
    const scatter = number < starts.length ? undefined : `${seed} start ${number - starts.length}`;
    const rough = filter.filter === "particle";
    if (!em)
      return yield* retreat(
        region,
        yield* descendWithin(region, { first, given, bounds }, rough, scatter),
        bounds,
        rough,
      );
    const start = scatter === undefined ? first : yield* scatteredStart(given, bounds, scatter);
    const { point, trace, converged } = em(start, bounds, iterations ?? 0);
    const last = trace[trace.length - 1];
    const reached = { point, value: Number.isFinite(last) ? -last : Infinity, converged, evaluations: 0 };
    return { ...(yield* tidy(reached, given, bounds)), trace };
  }

  return (from: number, to: number) => {
    const width = endingWidth(spec);
    const rows = new Float64Array((to - from) * width).fill(Number.NaN);
    const searches = Array.from({ length: to - from }, (_, i) => search(from + i));
    for (const [i, { value, converged, point, trace = [] }] of climb(likelihood, searches).entries())
      rows.set([-value, Number(converged), ...point, ...trace], i * width);
    return rows;
  };
}

/** An item is one search for a maximum of the likelihood. */
export const searchWork: Work<SearchSpec> = { name: "likelihood search", version: 1, open: openSearch };

export interface CurvatureSpec extends Landscape {
  readonly point: Float64Array;
}

/** The particle filter's error is measured over this many other seeds. */
const repeats = 10;

/** One item: the Monte Carlo error, each sample's log-likelihood, and the Hessian of minus their sum, row by row. */
export const curvatureWork: Work<CurvatureSpec> = {
  name: "likelihood curvature",
  version: 1,
  open:
    ({ samples, filter, bounds, point }, backend) =>
    () => {
      const parts = compileParts(samples, filter, backend);
      const likelihood = sumOver(samples, parts);
      const values = parts.map((part, i) => part.at([parametersOf(samples[i], point)])[0]);
      if (filter.filter !== "particle")
        return Float64Array.from([
          0,
          ...values,
          ...climb(likelihood, [hessian(point, bounds)])[0].hessian.flatMap((row) => [...row]),
        ]);
      const others = new Float64Array(repeats).map(
        (_, i) => compileLikelihood(samples, { ...filter, seed: `${filter.seed} repeat ${i}` }, backend).at([point])[0],
      );
      return Float64Array.from([
        standardDeviation(others),
        ...values,
        ...climb(likelihood, [roughHessian(point, bounds)])[0].flatMap((row) => [...row]),
      ]);
    },
};
