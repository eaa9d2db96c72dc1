import { type Bounds, cmaEs, nelderMead, type Search } from "../optimize/index.js";

export const optimizers = ["nelder_mead", "cma_es"] as const;

export interface SearchSettings {
  readonly optimizer: (typeof optimizers)[number];
  readonly restarts: number;
  /** No new step begins after this many. */
  readonly evaluations: number;
  /** A change in the loss counts as none below this share of the loss plus `unit`. */
  readonly tolerance: number;
  /** What sampling error in one moment adds to the loss. */
  readonly unit: number;
}

/** Minimises a loss that fixed draws have made repeatable, but not smooth. */
export function minimise(start: Float64Array, bounds: Bounds, settings: SearchSettings, seed: string): Search {
  const { optimizer, restarts, evaluations, tolerance, unit } = settings;
  const options = {
    restarts,
    maxEvaluations: evaluations,
    pointTolerance: tolerance / 10,
    valueTolerance: tolerance,
    valueScale: unit,
  };
  return optimizer === "cma_es"
    ? cmaEs(start, bounds, { ...options, seed, population: 16 })
    : nelderMead(start, bounds, options);
}

/** The same search, asking for one point at a time. Seeds then stay in their lanes, where their draws are kept. */
export function* singly(search: Search): Search {
  let step = search.next([]);
  while (!step.done) {
    const values: number[] = [];
    for (const point of step.value) values.push(...(yield [point]));
    step = search.next(values);
  }
  return step.value;
}
