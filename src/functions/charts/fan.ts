import { fail } from "../../language/problem.js";
import { quantiles } from "../../stats/descriptive.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { counted } from "../../values/format.js";
import type { Paths } from "../../values/value.js";
import { joined, namesOf } from "./labels.js";
import { dropDiverged } from "./missing.js";
import { chartOptions, finish } from "./options.js";

const levels = [0.05, 0.25, 0.5, 0.75, 0.95];
const mostValuesHeld = 20_000_000;

/** Evenly spaced positions along a path, with both of its ends. */
function stepsOf({ runs, length }: Paths): Float64Array {
  const stride = Math.ceil((length - 1) / Math.max(20, Math.min(400, mostValuesHeld / runs))) || 1;
  return Float64Array.from({ length: Math.ceil((length - 1) / stride) + 1 }, (_, i) =>
    Math.min(i * stride, length - 1),
  );
}

/** The number of runs left out, and then each level's curve. */
function summarise(paths: Paths, steps: Float64Array, drops: boolean): Float64Array {
  const held = new Float64Array(steps.length * paths.runs);
  let kept = 0;
  let why: string | undefined;
  paths.forEach(({ values, whyMissing }, run) => {
    if (values.includes(Number.NaN)) why ??= whyMissing ?? `run ${run + 1} has missing values`;
    else {
      for (let i = 0; i < steps.length; i++) held[i * paths.runs + kept] = values[steps[i]];
      kept++;
    }
  });
  if (why !== undefined && (!drops || kept === 0))
    fail(
      "H603",
      `\`${paths.variable}\` diverged in ${paths.runs - kept} of ${counted(paths.runs, "run")}: ${why}.`,
      kept > 0
        ? "To draw the others, and say so in the caption, add `drop_diverged: true`."
        : "Draw one with `line` to see why.",
    );
  const summary = new Float64Array(1 + levels.length * steps.length);
  summary[0] = paths.runs - kept;
  for (let i = 0; i < steps.length; i++) {
    const across = quantiles(held.subarray(i * paths.runs, i * paths.runs + kept), levels);
    for (const [level, value] of across.entries()) summary[1 + level * steps.length + i] = value;
  }
  return summary;
}

export const fan = builtin({
  name: "fan",
  about:
    "A variable's median across runs, with the bands that hold 50% and 90% of them, at up to 400 evenly spaced steps.",
  parameters: {
    paths: { kind: "paths", repeated: true, about: "a model variable in every run, such as `runs.p`" },
    drop_diverged: dropDiverged,
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const names = namesOf(args.paths, "fan");
    const notes: string[] = [];
    const layers = args.paths.flatMap(({ value: paths }, i): Layer[] => {
      const steps = stepsOf(paths);
      const what = JSON.stringify({ chart: "fan", version: 1, levels, steps: steps.length, drops: args.drop_diverged });
      const summary = paths.remember(what, () => summarise(paths, steps, args.drop_diverged));
      const [p05, p25, p50, p75, p95] = levels.map((_, level) =>
        summary.slice(1 + level * steps.length, 1 + (level + 1) * steps.length),
      );
      const [group, x] = [names.labels[i], steps.map((step) => paths.start + step)];
      const pooled = paths.varied.length > 0 ? ", pooled over the sweep's cells" : "";
      const dropped = summary[0] > 0 ? `, leaving out ${counted(summary[0], "run")} that diverged` : "";
      notes.push(
        `${names.legend[i] ? `${group}: across` : "Across"} ${counted(paths.runs - summary[0], "run")}${pooled}${dropped}.`,
      );
      return [
        { mark: "band", label: joined(names.legend[i], "90% of runs"), group, x, lower: p05, upper: p95 },
        { mark: "band", label: joined(names.legend[i], "50% of runs"), group, x, lower: p25, upper: p75 },
        { mark: "line", label: joined(names.legend[i], "median"), group, x, y: p50 },
      ];
    });
    const title = `${args.y_label ?? names.together} over time`;
    return finish({ title, x: { label: "t" }, y: { label: names.axis }, layers, notes }, args, context);
  },
});
