import { fail } from "../../language/problem.js";
import { builtin } from "../../values/builtin.js";
import { counted } from "../../values/format.js";
import type { Paths } from "../../values/value.js";
import { chartOptions, finish } from "../charts/options.js";
import { variedIn } from "./subject.js";

const mostPoints = 1_000_000;
/** Enough for the points of a cycle to be drawn at full strength. */
const mostRepeats = 4;

/** Pairs of a run and a value among its last `kept`. A run with missing values has one pair, with NaN. */
function visited(paths: Paths, kept: number): Float64Array {
  const pairs: number[] = [];
  paths.forEach(({ values, whyMissing }, run) => {
    const seen = new Map<number, number>();
    for (const value of whyMissing ? [Number.NaN] : values.subarray(-kept)) {
      const repeats = seen.get(value) ?? 0;
      if (repeats < mostRepeats) pairs.push(run, value);
      seen.set(value, repeats + 1);
    }
  });
  return Float64Array.from(pairs);
}

export const bifurcation = builtin({
  name: "bifurcation",
  about:
    "A bifurcation diagram: the values that a variable takes after `burn`, against the parameter that a sweep varies. Runs from several starts are drawn together.",
  parameters: {
    paths: { kind: "paths", about: "a variable in every run of a sweep, such as `route.x`" },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const { paths } = args;
    const { starts, parameters } = variedIn(paths, "bifurcation");
    const candidates = parameters.length > 0 ? parameters : starts;
    if (candidates.length !== 1)
      fail(
        "H482",
        `\`bifurcation\` needs a sweep of one parameter, but this experiment varies ${candidates.length || "none"}.`,
        "For two, take `measure cycle = period(x)` and draw it with `heatmap(…, discrete: true)`.",
      );
    const [{ name, values: along }] = candidates;
    const kept = Math.max(1, Math.min(paths.length, Math.floor(mostPoints / paths.runs)));
    const pairs = paths.remember(`bifurcation 2 of the last ${kept}`, () => visited(paths, kept));
    const x = new Float64Array(pairs.length / 2).map((_, i) => along.values[pairs[2 * i]]);
    const y = x.map((_, i) => pairs[2 * i + 1]);
    const lost = y.filter(Number.isNaN).length;
    const end = paths.start + paths.length - 1;
    const notes = [
      `Each of ${counted(paths.runs, "run")} is drawn from t = ${end - kept + 1} to ${end}.`,
      ...(lost > 0 ? [`Not shown: ${counted(lost, "run")} that diverged or had missing values.`] : []),
    ];
    const layers = [{ mark: "points", x, y } as const];
    const title = `Bifurcation diagram of ${paths.variable}`;
    return finish({ title, x: { label: name }, y: { label: paths.variable }, layers, notes }, args, context);
  },
});
