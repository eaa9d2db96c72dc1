import { limits } from "../language/limits.js";
import { fail } from "../language/problem.js";
import { quantiles } from "../stats/descriptive.js";
import { type Builtin, builtin } from "../values/builtin.js";
import { type Paths, series } from "../values/value.js";

const paths = { kind: "paths", about: "a model variable in every run, such as `runs.p`" } as const;

/** Visits every path. One with a missing value is an error, since leaving it out would bias the rest. */
function forEachWhole(all: Paths, visit: (values: Float64Array, run: number) => void): void {
  all.forEach(({ values, whyMissing }, run) => {
    if (whyMissing)
      fail(
        "H603",
        `\`${all.variable}\` has missing values: ${whyMissing}.`,
        "Take a `measure` instead, and `dropna` it.",
      );
    visit(values, run);
  });
}

function means(all: Paths): Float64Array {
  const totals = new Float64Array(all.length);
  forEachWhole(all, (values) => {
    for (let i = 0; i < values.length; i++) totals[i] += values[i];
  });
  return totals.map((total) => total / all.runs);
}

/** A stretch of steps at a time, so that memory does not grow with runs times steps. */
function quantilesAcross(all: Paths, level: number): Float64Array {
  const result = new Float64Array(all.length);
  const stretch = Math.max(1, Math.min(all.length, Math.floor(limits.seriesLength / 4 / all.runs)));
  const held = new Float64Array(stretch * all.runs);
  for (let first = 0; first < all.length; first += stretch) {
    const steps = Math.min(stretch, all.length - first);
    forEachWhole(all, (values, run) => {
      for (let i = 0; i < steps; i++) held[i * all.runs + run] = values[first + i];
    });
    for (let i = 0; i < steps; i++)
      result[first + i] = quantiles(held.subarray(i * all.runs, (i + 1) * all.runs), [level])[0];
  }
  return result;
}

export const pathFunctions: Builtin[] = [
  builtin({
    name: "mean_path",
    about: "A variable's mean across an experiment's runs, step by step.",
    parameters: { paths },
    returns: "series",
    run: ({ paths }) =>
      series(
        paths.remember("mean path 1", () => means(paths)),
        { start: paths.start },
      ),
  }),
  builtin({
    name: "quantile_path",
    about: "A quantile of a variable across an experiment's runs, step by step.",
    parameters: { paths, q: { kind: "number", about: "the share of runs below it", min: 0, max: 1 } },
    returns: "series",
    run: ({ paths, q }) =>
      series(
        paths.remember(`quantile path 1 at ${q}`, () => quantilesAcross(paths, q)),
        { start: paths.start },
      ),
  }),
];
