import { limits } from "../../language/limits.js";
import { fail, HamletError, type Problem, placed } from "../../language/problem.js";
import { compareNames } from "../../language/suggest.js";
import type { Arguments } from "../../values/builtin.js";
import { counted } from "../../values/format.js";
import { someTerm } from "../../values/term.js";
import type { Value } from "../../values/value.js";
import { ensembleTask, failSeveral, oneNumber } from "../ensemble.js";
import {
  type CheckContext,
  type Experiment,
  type Outcome,
  type RunContext,
  type StatementOf,
  statementsOf,
} from "../kind.js";
import { learn, learningPlan, learningWarnings } from "../learning/index.js";
import { compileMeasures } from "../measures/compile.js";
import { readsEquations } from "../measures/derived.js";
import { isSeveral } from "../measures/plurality.js";
import { isUndefinedHere } from "../measures/read.js";
import { SetExpansion } from "../measures/sets.js";
import type { Runnable } from "../runnable.js";
import { feedsOf, optionSpan, type runOptions, seedOf } from "../setup.js";
import type { Layout } from "./layout.js";
import { type Measured, ownColumns, runRecord, runsRecord } from "./record.js";
import { type Extent, type FinishedGroup, Runs } from "./runs.js";
import { unseenShocks } from "./schedule.js";
import { divergenceClause } from "./summary.js";

type Options = Arguments<typeof runOptions>;
type Measure = StatementOf<"measure">;

const nouns = { simulate: "simulation", sweep: "sweep", impulse: "impulse response", estimate: "estimate" };

export function descriptionOf({ keyword, name }: Experiment): string {
  return `the ${nouns[keyword]} \`${name}\``;
}

/** By name, so that moving a line changes no key. */
function inOrder(measures: readonly Measure[]): Measure[] {
  return measures.toSorted((a, b) => compareNames(a.name, b.name));
}

/** The measures as they were written, with arrays and the model's sets written out. */
function measuresOf(experiment: Experiment, runnable: Runnable, context: CheckContext): Measure[] {
  const expansion = new SetExpansion(runnable, context);
  return statementsOf(experiment, "measure").flatMap((measure) => expansion.elementsOf(measure));
}

function requireSameMeasures([first, ...others]: readonly (readonly Measure[])[]): void {
  for (const measures of others) {
    const odd = [...measures, ...first].find(({ name }) =>
      [first, measures].some((all) => !all.some((each) => each.name === name)),
    );
    if (odd)
      fail(
        "H316",
        `\`${odd.name}\` exists in only some cells of this sweep.`,
        "Reduce over the set instead, as in `measure m = mean(last(x[k]) for k in assets)`.",
        odd.span,
      );
  }
}

export function requireSize(
  experiment: Experiment,
  { burn = 0, steps = 0, replicates = 1 }: Partial<Options>,
  cells = 1,
  measures = statementsOf(experiment, "measure").length,
): void {
  if (burn + steps > limits.steps)
    fail(
      "H105",
      `\`burn\` and \`steps\` add up to more than ${limits.steps}.`,
      "Ask for fewer.",
      optionSpan(experiment, "steps"),
    );
  if (cells * replicates > limits.seriesLength)
    fail(
      "H105",
      `This would be ${cells * replicates} runs, and an experiment makes at most ${limits.seriesLength}.`,
      "Ask for fewer cells or replicates.",
      experiment.span,
    );
  if (cells * replicates * (1 + measures) > limits.results) {
    const message = `The results of these runs would be more than ${limits.results} numbers.`;
    fail("H105", message, "Ask for fewer runs or measures.", experiment.span);
  }
}

/** Checks the seed, feeds and measures as far as their values are known. */
export function checkRuns(
  experiment: Experiment,
  options: Partial<Options>,
  runnables: readonly Runnable[],
  context: CheckContext,
): void {
  const { span } = experiment;
  const { seed = 1, burn, steps } = options;
  context.attempt(span, () => seedOf(experiment, seed));
  context.attempt(span, () => requireSize(experiment, options));
  const isKnown = burn !== undefined && steps !== undefined;
  const feeds = isKnown ? context.attempt(span, () => feedsOf(experiment, burn + steps, context)) : undefined;
  for (const runnable of runnables) context.attempt(span, () => learningPlan(runnable, (burn ?? 0) + (steps ?? 0)));
  // Among the values of a sweep, a shock that comes too late is a control.
  const lastStep = isKnown && runnables.length === 1 ? burn + steps : undefined;
  for (const problem of runnables.flatMap((runnable) => unseenShocks(experiment, runnable, lastStep)))
    context.report(problem);
  for (const measure of statementsOf(experiment, "measure")) {
    const { name, span } = measure;
    if (ownColumns.includes(name))
      context.report({
        code: "H203",
        message: `Every experiment has a column \`${name}\`.`,
        help: "Rename this measure.",
        span,
      });
    for (const runnable of runnables)
      context.attempt(span, () => {
        const terms = new SetExpansion(runnable, context).elementsOf(measure).map(({ value }) => value);
        const { readout } = compileMeasures(runnable, terms, { steps: steps ?? 1, feeds }, context);
        // In a very short run, a path or its differences may be one number.
        if ((steps ?? Infinity) > 1 && readout.terms.some(isSeveral)) failSeveral("a whole path or a list");
      });
  }
}

/** Evaluates a measure as it was written, on one run, to learn why it has no value there. */
function whyUndefined(
  runs: Runs,
  run: number,
  { value, span }: Measure,
  experiment: Experiment,
  context: RunContext,
): string {
  if (someTerm(value, (part) => part.kind === "call" && readsEquations(part.name)))
    return "a derivative of the model, or another part of the measure, is not finite";
  if (runs.stoppedInBurn(run)) return "the run stopped during its burn-in";
  const warnings: Problem[] = [];
  try {
    oneNumber(
      context.evaluate(value, runRecord(runs, run, descriptionOf(experiment)), (problem) => warnings.push(problem)),
    );
  } catch (error) {
    if (!isUndefinedHere(error)) throw placed(error, value.span ?? span);
    warnings.unshift(error.problem);
  }
  return warnings[0]?.message.replace(/\.$/, "") ?? "it is not a finite number";
}

function explainMissing(runs: Runs, experiment: Experiment, context: RunContext): Measured[] {
  const diverged = divergenceClause(runs);
  if (diverged)
    context.report({
      code: "H404",
      message: `In \`${experiment.name}\`, ${diverged}.`,
      help: `Their measures are missing. \`${experiment.name}.diverged\` marks them, and \`dropna\` leaves them out.`,
      span: experiment.span,
    });
  const written = measuresOf(experiment, runs.groups[0].runnable, context);
  const sorted = inOrder(written);
  return written.map((measure) => {
    const { name, span } = measure;
    const column = 1 + sorted.indexOf(measure);
    let [count, first] = [0, 0];
    for (let run = 0; run < runs.count; run++)
      if (Number.isNaN(runs.entry(run, column)) && runs.entry(run, 0) === 0 && count++ === 0) first = run;
    if (count === 0) return { name, column, whyMissing: diverged };
    const own = measuresOf(experiment, runs.place(first).group.runnable, context).find((each) => each.name === name);
    const cause = whyUndefined(runs, first, own ?? measure, experiment, context);
    const clause = `\`${name}\` is undefined in ${runs.share(count)}; the first: ${runs.label(first)}, where ${cause}`;
    context.report({
      code: "H405",
      message: `${clause}.`,
      help: "It is missing there; `dropna` leaves those runs out.",
      span,
    });
    return { name, column, whyMissing: diverged ? `${diverged}; and ${clause}` : clause };
  });
}

/** A worker's error has no place, so the measure at fault is looked for on the group's first run. */
function placeError(
  error: unknown,
  group: Omit<FinishedGroup, "rows">,
  extent: Extent,
  experiment: Experiment,
  context: RunContext,
): never {
  if (!(error instanceof HamletError)) throw error;
  const rows = new Float64Array(1 + group.spec.measures.terms.length);
  const runs = new Runs({ cells: 1, groups: [group], varied: [] }, [{ ...group, rows }], extent, context.backend);
  for (const measure of measuresOf(experiment, group.runnable, context))
    whyUndefined(runs, 0, measure, experiment, context);
  throw error;
}

/** Makes a layout's runs, and gives them as the experiment's value. */
export async function launch(
  experiment: Experiment,
  layout: Layout,
  options: Options,
  context: RunContext,
  extras?: (
    measures: readonly Measured[],
    column: (name: string) => Value | undefined,
  ) => ReadonlyMap<string, () => Value>,
): Promise<Outcome> {
  const { burn, steps, replicates } = options;
  const written = layout.groups.map(({ runnable }) => inOrder(measuresOf(experiment, runnable, context)));
  requireSameMeasures(written);
  requireSize(experiment, options, layout.cells, written[0].length);
  const seed = seedOf(experiment, options.seed);
  const extent = { seed, burn, steps, replicates, feeds: feedsOf(experiment, burn + steps, context) };
  const feeds = extent.feeds.map(({ values }) => values);
  const learning = { seed, lastStep: burn + steps, replicates, feeds };
  const learnt = await Promise.all(layout.groups.map((group) => learn(group, learning, context)));
  const pending = layout.groups.map((group, i) => {
    const terms = written[i].map(({ value }) => value);
    const { plan, readout, watched } = compileMeasures(group.runnable, terms, extent, context);
    const { paths, reductions, ...model } = plan;
    const measures = { paths, reductions, ...readout };
    const spec = {
      model,
      measures,
      seed,
      burn,
      steps,
      cells: group.cells,
      feeds,
      ...(learnt[i] && { learnt: learnt[i] }),
    };
    return { ...group, spec, watched };
  });
  const results = await Promise.allSettled(
    pending.map(({ spec, label }) => context.run(ensembleTask(spec, replicates), label)),
  );
  const groups = results.map((result, i) =>
    result.status === "fulfilled"
      ? { ...pending[i], rows: result.value }
      : placeError(result.reason, pending[i], extent, experiment, context),
  );
  const runs = new Runs(layout, groups, extent, context.backend);
  for (const warning of learningWarnings(runs, experiment.name)) context.report(warning);
  const measures = explainMissing(runs, experiment, context);
  const more = extras?.(measures, (name) => value.get(name));
  const value = runsRecord(runs, descriptionOf(experiment), measures, context, more);
  const cells = layout.varied.length > 0 ? `${counted(layout.cells, "cell")}, each ` : "";
  const dropped = burn > 0 ? ` after ${counted(burn, "step")} of burn-in` : "";
  return { value, seed, size: `${cells}${counted(replicates, "replicate")} of ${counted(steps, "step")}${dropped}` };
}
