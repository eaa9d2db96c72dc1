import { coverage, lossesUnderModel, shareOf, standardErrors, times } from "../../estimate/msm/inference.js";
import { loss } from "../../estimate/msm/loss.js";
import { nearEdges } from "../../estimate/region.js";
import type { Problem } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { dot, quantileOfSorted } from "../../stats/descriptive.js";
import { normalQuantile } from "../../stats/distributions.js";
import { counted } from "../../values/format.js";
import { boundWarnings, edgeWarnings } from "../free.js";
import type { RunContext } from "../kind.js";
import { type Fit, fitOf } from "./fit.js";
import type { Estimation } from "./setup.js";
import { type Surroundings, surroundingsOf } from "./surroundings.js";
import { type Weighting, weightingOf } from "./weights.js";
import { momentsTask, rowsOf } from "./works.js";

/** The ends of 95% intervals. */
function intervalsOf(centre: Float64Array, errors: Float64Array) {
  const [lower, upper] = [0.025, 0.975].map((level) => centre.map((x, i) => x + normalQuantile(level) * errors[i]));
  return { lower, upper };
}

/** A simplex stops a little short of a curved edge, so a parameter counts as on one if its way downhill soon crosses it. */
function heldByEdges(
  { region, options, observed }: Estimation,
  { weights }: Weighting,
  point: Float64Array,
  { scales, slopes, fitted }: Surroundings,
): number[] {
  const precision = options.tolerance / 10;
  const gaps = fitted.map((value, i) => value - observed.values[i]);
  return nearEdges(region, point, [...point.keys()], (axis) => {
    const pull = times(weights, slopes[axis]);
    const downhill = Math.abs(dot(pull, gaps) / dot(pull, slopes[axis])) || 0;
    return Math.max(precision * scales[axis], Math.min(downhill, Math.sqrt(precision) * scales[axis]));
  });
}

function inferenceOf(estimation: Estimation, weighting: Weighting, { median }: Fit, surroundings: Surroundings) {
  const { scales, slopes } = surroundings;
  const { free, options, simulation, length, experiment } = estimation;
  // A search on a rough loss can end a hair inside the bound that stopped it.
  const settled = median.point.map((x, i) => {
    const isNear = (bound: number) =>
      Math.abs(x - bound) <=
      (options.tolerance / 10) * Math.min(scales[i], Math.abs(free[i].start - bound) || Infinity);
    return [free[i].lower, free[i].upper].find(isNear) ?? x;
  });
  const edge = heldByEdges(estimation, weighting, median.point, surroundings);
  const inside = [...free.keys()].filter(
    (i) => !edge.includes(i) && settled[i] > free[i].lower && settled[i] < free[i].upper,
  );
  const inflation = 1 + length / (simulation.replicates * (simulation.steps + 1));
  const neighbourhood = { ...weighting, slopes, inflation };
  const { errors: se, unidentified, residual, spare } = standardErrors(neighbourhood, inside);
  const { lower, upper } = intervalsOf(median.point, se);
  const vague = inside.filter((i) => upper[i] - lower[i] > Math.min(free[i].upper - free[i].lower, 20 * scales[i]));
  const warning = (axes: readonly number[], say: (names: string) => string): Problem[] => {
    if (axes.length === 0) return [];
    const message = say(listed(axes.map((i) => `\`${free[i].name}\``)));
    return [
      {
        code: "H437",
        message,
        help: "Fix a parameter with `set`, or add a moment that responds to it.",
        span: free[axes[0]].span,
      },
    ];
  };
  const count = weighting.weights.length;
  const cause =
    free.length > count
      ? `there are ${free.length} free parameters and only ${counted(count, "moment")}`
      : "other values give the same moments";
  const underModel = spare > 0 ? lossesUnderModel(neighbourhood, weighting.resamples, residual) : undefined;
  return {
    parameters: { se, lower, upper },
    df: spare,
    p: underModel ? shareOf(underModel, (J) => J >= median.J) : Number.NaN,
    warnings: [
      ...boundWarnings(free, settled),
      ...edgeWarnings(
        `\`${experiment.name}\``,
        edge.map((i) => free[i].name),
        experiment.span,
      ),
      ...warning(unidentified, (names) => `The moments of \`${experiment.name}\` do not identify ${names}: ${cause}.`),
      ...warning(
        vague,
        (names) =>
          `The moments of \`${experiment.name}\` barely identify ${names}: the 95% interval is wider than the parameter's range, or than twenty times its size.`,
      ),
    ],
  };
}

/** Sets runs of the data's length beside the data. */
async function fitnessOf(estimation: Estimation, weighting: Weighting, { median }: Fit, context: RunContext) {
  const { observed, likeData, options } = estimation;
  const task = momentsTask(likeData, [median.point], 0, options.coverage_runs);
  const runs = rowsOf(await context.run(task, "coverage"), task.width);
  const [ofRuns, ofResamples] = [runs, weighting.resamples].map((rows) =>
    Float64Array.from(rows, (row) => loss(row, observed.values, weighting.weights)).sort(),
  );
  const critical = quantileOfSorted(ofResamples, 0.95);
  const se = Float64Array.from(weighting.covariance, (row, i) => Math.sqrt(row[i]));
  const bands = intervalsOf(observed.values, se);
  return {
    ofRuns,
    ofResamples,
    critical,
    bands: { se, ...bands },
    coverage: coverage(runs, bands.lower, bands.upper),
    accepted: shareOf(ofRuns, (J) => J <= critical),
  };
}

function stopWarnings({ runnable, experiment }: Estimation): Problem[] {
  if (runnable.stop === undefined) return [];
  const message = `The standard errors of \`${experiment.name}\` take every run to be whole, and are too small if \`${runnable.name}\` stops early.`;
  const help = "Estimate a variant without `stop when`, or raise `replicates:` until the spread across seeds is small.";
  return [{ code: "H438", message, help, span: experiment.span }];
}

function lengthWarnings({ observed: { growing }, simulation: { steps }, length }: Estimation): Problem[] {
  if (!growing || Math.abs(steps - length) <= 1) return [];
  const message = `The moment \`${growing.label}\` grows with the sample, and the simulation has ${counted(steps, "step")} for ${counted(length, "observation")}.`;
  return [
    {
      code: "H438",
      message,
      help: `Use a mean, or write \`steps: ${length - 1}\` and \`replicates: 10\`.`,
      span: growing.term.span,
    },
  ];
}

/** The phases of an estimate. Each is a task, so a finished one is never computed again. */
export async function findingsOf(estimation: Estimation, context: RunContext) {
  const weighting = await weightingOf(estimation, context);
  const fit = await fitOf(estimation, weighting, context);
  const surroundings = await surroundingsOf(estimation, weighting, fit, context);
  const inference = inferenceOf(estimation, weighting, fit, surroundings);
  const fitness = await fitnessOf(estimation, weighting, fit, context);
  const warnings = [
    ...lengthWarnings(estimation),
    ...stopWarnings(estimation),
    ...weighting.warnings,
    ...fit.warnings,
    ...inference.warnings,
  ];
  return { estimation, weighting, fit, surroundings, inference, fitness, warnings };
}

export type Findings = Awaited<ReturnType<typeof findingsOf>>;
