import { compileKernel } from "../../engine/index.js";
import { loss } from "../../estimate/msm/loss.js";
import type { SearchSettings } from "../../estimate/msm/search.js";
import { ranking } from "../../estimate/optimize/search.js";
import { fail, type Problem } from "../../language/problem.js";
import { minimum } from "../../stats/descriptive.js";
import { counted, formatNumber } from "../../values/format.js";
import type { RunContext } from "../kind.js";
import type { Estimation } from "./setup.js";
import { unitOf, type Weighting } from "./weights.js";
import { type Ending, endingIn, momentsTask, rowsOf, searchTask } from "./works.js";

export interface Fit {
  /** One for each seed. */
  readonly endings: readonly Ending[];
  /** The position of the one with the median loss, and that one. */
  readonly chosen: number;
  readonly median: Ending;
  readonly warnings: readonly Problem[];
}

export function boxOf({ free }: Estimation) {
  const [start, lower, upper] = (["start", "lower", "upper"] as const).map((field) =>
    Float64Array.from(free, (parameter) => parameter[field]),
  );
  return { start, bounds: { lower, upper } };
}

function searchSettings({ options, free }: Estimation, { weights, covariance }: Weighting): SearchSettings {
  const { optimizer, tolerance, restarts = optimizer === "cma_es" ? 2 : 5 } = options;
  const { evaluations = (optimizer === "cma_es" ? 4000 : 500) * (free.length + 1) } = options;
  const units = weights.map((row, i) => row[i] * covariance[i][i]).filter((unit) => unit > 0);
  return { optimizer, restarts, evaluations, tolerance, unit: Math.min(1, ...units) };
}

async function endingsOf(estimation: Estimation, weighting: Weighting, context: RunContext): Promise<Ending[]> {
  const { simulation, observed, options } = estimation;
  const { weights } = weighting;
  const { start, bounds } = boxOf(estimation);
  if (start.length === 0) {
    const task = momentsTask(simulation, [start], 0, options.seeds);
    return rowsOf(await context.run(task, "seeds"), task.width).map((row) => {
      const J = loss(row, observed.values, weights);
      return { J, converged: J < Infinity, evaluations: 1, point: start };
    });
  }
  const spec = {
    ...simulation,
    observed: observed.values,
    weights,
    start,
    bounds,
    region: estimation.region,
    search: searchSettings(estimation, weighting),
  };
  const task = searchTask(spec, options.seeds);
  return rowsOf(await context.run(task, "seeds"), task.width).map(endingIn);
}

/** Why the start has no loss on one seed's draws. */
async function whyBad(estimation: Estimation, seed: number, context: RunContext): Promise<string> {
  const { simulation, observed, watched } = estimation;
  const { start } = boxOf(estimation);
  const kernel = compileKernel(
    { ...simulation.model, paths: [], reductions: [] },
    { backend: context.backend, lanes: 1 },
  );
  for (let run = 1; run <= simulation.replicates; run++) {
    const lanes = [{ parameters: start, replicate: seed * simulation.replicates + run, inputs: simulation.feeds }];
    const divergence = kernel.run({ ...simulation, lanes }).divergence(0);
    if (divergence) return `the simulation diverges at t = ${divergence.step}, in ${watched[divergence.watched]}`;
  }
  const moments = await context.run(momentsTask(simulation, [start], seed, 1), "start");
  const label = observed.labels[moments.findIndex((value) => !Number.isFinite(value))];
  return label ? `\`${label}\` is undefined on a simulation of ${counted(simulation.steps, "step")}` : "J overflows";
}

/** Estimates on each seed, and picks the one with the median loss: of an even number, the lower of the middle two. */
export async function fitOf(estimation: Estimation, weighting: Weighting, context: RunContext): Promise<Fit> {
  const { name, span } = estimation.experiment;
  const endings = await endingsOf(estimation, weighting, context);
  const chosen = ranking(endings.map(({ J }) => J))[(endings.length - 1) >> 1];
  const median = endings[chosen];
  const share = (count: number) => `${count} of ${counted(endings.length, "seed")}`;
  const warnings: Problem[] = [];
  const bad = endings.filter(({ J }) => J === Infinity);
  if (bad.length > 0) {
    const cause = await whyBad(estimation, endings.indexOf(bad[0]), context);
    const message = `In \`${name}\`, no point gave moments for ${share(bad.length)}. At the given parameters ${cause}.`;
    const help = "With `set`, start from parameters at which the model is stable and every moment is defined.";
    if (median.J === Infinity) fail("H435", message, help, span);
    warnings.push({ code: "H436", message: `${message} Those seeds count as the worst.`, help, span });
  }
  const unfinished = endings.filter(({ J, converged }) => J < Infinity && !converged).length;
  const which = ` for ${share(unfinished)}, ${median.converged ? "though it did for" : "among them"} the one reported`;
  if (!median.converged || unfinished > endings.length / 4)
    warnings.push({
      code: "H416",
      message: `The search of \`${name}\` did not converge${endings.length > 1 ? which : ""}. A lower J may exist.`,
      help: "Raise `evaluations:` or `restarts:`, free fewer parameters, or try `optimizer: cma_es`.",
      span,
    });
  const least = minimum(Float64Array.from(endings, ({ J }) => J));
  // The root of J counts standard errors, and the draws alone seldom move it by three.
  const isStuck = median.J > 4 * least && Math.sqrt(median.J) - Math.sqrt(least) > 3 * Math.sqrt(unitOf(weighting));
  if (isStuck && estimation.free.length > 0)
    warnings.push({
      code: "H439",
      message: `In \`${name}\` the median J is ${formatNumber(median.J)}, but one seed reached ${formatNumber(least)}. Most searches may have ended in a local minimum.`,
      help: `Start from the best seed's values in \`${name}.estimates\`, try \`optimizer: cma_es\`, or raise \`steps:\`.`,
      span,
    });
  return { endings, chosen, median, warnings };
}
