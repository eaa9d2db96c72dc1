import { parametersOf } from "../../estimate/likelihood.js";
import { estimatedVariables, filteredPaths, smoothedPaths } from "../../estimate/states.js";
import { fail } from "../../language/problem.js";
import { type Fields, type Series, series } from "../../values/value.js";
import type { Job } from "./fit.js";
import type { Member } from "./panel.js";

export const pathFields = ["filtered", "filtered_sd", "smoothed", "smoothed_sd", "residuals"] as const;

/** Raise it whenever the same sample would give other paths. */
const version = 1;

/** One pass serves this many variables, so that reading one does not pay for a whole family of agents. */
const groupSize = 16;

function once<Result>(compute: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= compute());
}

/** A series' hidden states and residuals at `point`. Each pass over the data is made when it is first read, and cached. */
export function pathsOf(
  { experiment, panel: { filter }, context }: Job,
  { sample, data }: Member,
  point: Float64Array,
) {
  const parameters = parametersOf(sample, point);
  const variables = once(() => estimatedVariables(sample.space, filter));
  const observed = sample.space.observations.map(({ name }) => name);
  const pass = (what: string, compute: (names: readonly string[]) => Float64Array[]) => {
    const done = new Map<number, Float64Array>();
    return (group: number, index: number) => {
      const names = variables().slice(group * groupSize, (group + 1) * groupSize);
      const all =
        done.get(group) ??
        context.remember([what, version, sample, parameters, filter, names], () => {
          const paths = compute(names);
          const joined = new Float64Array(paths.length * sample.length);
          for (const [i, path] of paths.entries()) joined.set(path, i * sample.length);
          return joined;
        });
      done.set(group, all);
      return all.subarray(index * sample.length, (index + 1) * sample.length);
    };
  };
  const forward = pass("filtered paths", (names) => filteredPaths(sample, parameters, filter, names, context.backend));
  const backward = pass("smoothed paths", (names) =>
    filter.filter === "particle"
      ? fail(
          "H413",
          "The particle filter has no smoother.",
          "Read `filtered` instead, or use `filter: unscented` where it applies.",
        )
      : smoothedPaths(sample, parameters, filter, names, context.backend),
  );

  function framed(path: Float64Array, whyMissing: string, lead = 0): Series {
    const { values, dates, start } = data.frame;
    const whole = new Float64Array(values.length).fill(Number.NaN);
    whole.set(path.subarray(0, path.length - lead), data.offset + lead);
    return series(whole, { dates, start, whyMissing: whole.includes(Number.NaN) ? whyMissing : undefined });
  }
  const recordOver = (what: string, names: () => readonly string[], read: (position: number) => Series): Fields => ({
    kind: "record",
    description: `the ${what} of \`${experiment.name}\``,
    names,
    get: (name) => (names().includes(name) ? read(names().indexOf(name)) : undefined),
  });
  const moments = (what: string, path: typeof forward, first: number, part: number) =>
    recordOver(what, variables, (position) => {
      const [group, index] = [Math.floor(position / groupSize), first + 2 * (position % groupSize)];
      const spread = path(group, index + 1);
      const known = path(group, index + part).map((value, t) =>
        Number.isFinite(value + spread[t]) ? value : Number.NaN,
      );
      return framed(
        known,
        "a state is unknown outside the span of the data, and until they have fixed a diffuse start",
      );
    });
  return {
    filtered: moments("filtered states", forward, 1 + observed.length, 0),
    filtered_sd: moments("filtered states", forward, 1 + observed.length, 1),
    smoothed: moments("smoothed states", backward, 0, 0),
    smoothed_sd: moments("smoothed states", backward, 0, 1),
    residuals: recordOver(
      "residuals",
      () => observed,
      (position) =>
        framed(
          forward(0, 1 + position),
          "there is no residual at a gap, at an observation that only starts the filter, or of a shock that is not normal, which `filtered` has instead",
          sample.space.lead,
        ),
    ),
  } satisfies Record<(typeof pathFields)[number], Fields>;
}
