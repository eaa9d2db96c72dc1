import type { Search } from "./search.js";

interface Running<Result> {
  readonly search: Search<Result>;
  readonly owner: number;
  values: number[];
}

interface Request<Result> {
  readonly running: Running<Result>;
  readonly point: Float64Array;
  /** Whether its search waits for no later point. */
  readonly last: boolean;
}

/**
 * Runs searches side by side. `evaluate` gets at most `width` points at a time, with the position of the search that
 * owns each. A search starts only when lanes would stand idle, so at most `width` are under way, and `finished` hears
 * of each as it ends. No search sees another's values, so the results do not depend on `width`.
 */
export function runTogether<Result>(
  searches: Iterable<Search<Result>>,
  width: number,
  evaluate: (points: Float64Array[], owners: number[]) => ArrayLike<number>,
  finished?: (result: Result, owner: number) => void,
): Result[] {
  if (!(width >= 1)) throw new RangeError(`A batch must hold at least one point, not ${width}.`);
  const results: Result[] = [];
  const queue: Request<Result>[] = [];

  function resume(running: Running<Result>): void {
    let step = running.search.next(running.values);
    running.values = [];
    while (!step.done && step.value.length === 0) step = running.search.next([]);
    if (step.done) {
      results[running.owner] = step.value;
      finished?.(step.value, running.owner);
    } else {
      const points = step.value;
      for (const [i, point] of points.entries()) queue.push({ running, point, last: i === points.length - 1 });
    }
  }

  function evaluateBatch(): void {
    const batch = queue.splice(0, width);
    const values = evaluate(
      batch.map(({ point }) => point),
      batch.map(({ running }) => running.owner),
    );
    for (const [i, { running, last }] of batch.entries()) {
      running.values.push(values[i]);
      if (last) resume(running);
    }
  }

  let owner = 0;
  for (const search of searches) {
    resume({ search, owner: owner++, values: [] });
    while (queue.length >= width) evaluateBatch();
  }
  while (queue.length > 0) evaluateBatch();
  return results;
}

/** Runs one search, a point at a time. */
export function runAlone<Result>(search: Search<Result>, objective: (point: Float64Array) => number): Result {
  return runTogether([search], 1, (points) => [objective(points[0])])[0];
}
