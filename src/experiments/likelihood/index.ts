import { fail } from "../../language/problem.js";
import { counted } from "../../values/format.js";
import {
  type CheckContext,
  type Experiment,
  type ExperimentKind,
  type Outcome,
  type RunContext,
  statementsOf,
} from "../kind.js";
import { knownOptions, optionSpan, settingOf, settingsOf } from "../setup.js";
import { fitOf } from "./fit.js";
import { emOptions, type Method, mleOptions, type Options, readOptions } from "./options.js";
import { analyse, type Block, blocksOf, coordinatesOf, countOf, panelOf, requireObservable } from "./panel.js";
import { profilesOf, writtenGrid } from "./profile.js";
import { estimateRecord, resultNames, shapeOf } from "./record.js";

export function requireOwnName({ name, span }: Block, taken: readonly string[]): void {
  if (name !== undefined && taken.includes(name))
    fail("H411", `\`${name}\` is the name of one of an estimate's results.`, "Give this series another name.", span);
}

/** What can be said of a series before its data are there. */
function checkBlock(experiment: Experiment, block: Block, options: Options | undefined, context: CheckContext): void {
  requireOwnName(block, resultNames);
  const settings = settingsOf(block, context, true);
  requireObservable(block, context.lower(experiment.model, settings), context);
  const open = coordinatesOf(experiment, block, settings, context);
  for (const vary of statementsOf(experiment, "vary")) {
    const coordinate = open.find(({ name }) => name === settingOf(vary.target, context).name);
    if (coordinate) context.attempt(vary.span, () => writtenGrid(vary, coordinate, context));
  }
  const observed = statementsOf(block, "observe").map(({ target }) => ({ ...settingOf(target, context), gaps: false }));
  // Which filter applies can turn on any value that is set, so this waits until all are known.
  if (options) analyse(experiment, settingsOf(block, context), open, observed, options, context);
}

export function checkLikelihood(experiment: Experiment, method: Method, context: CheckContext): void {
  const { span } = experiment;
  const { diffuse: _, ...declared } = method === "em" ? emOptions : mleOptions;
  knownOptions(experiment, declared, context);
  const options = context.attempt(span, () => readOptions(experiment, method, context));
  const [variants] = statementsOf(experiment, "variants");
  if (variants)
    fail(
      "H411",
      "An estimate is of one model.",
      "Write one for each, and set them side by side with `compare_fits`.",
      variants.span,
    );
  if (options?.twoStage && statementsOf(experiment, "series").length === 0)
    fail(
      "H411",
      "Only a panel is estimated in two stages.",
      "Add `series NAME { observe … }` for each series, or remove this line.",
      optionSpan(experiment, "panel"),
    );
  const sound = blocksOf(experiment).map((block) =>
    context.attempt(block.span, () => checkBlock(experiment, block, options, context) ?? true),
  );
  if (options && sound.every(Boolean)) panelOf(experiment, options, context);
}

async function run(experiment: Experiment, method: Method, context: RunContext): Promise<Outcome> {
  const options = readOptions(experiment, method, context);
  const panel = panelOf(experiment, options, context);
  const job = { experiment, options, panel, context };
  const fit = await fitOf(job);
  const profiles = await profilesOf(job, fit);
  for (const { warnings } of [fit, ...profiles]) for (const warning of warnings) context.report(warning);
  const size = [
    counted(countOf(panel.members), "observation"),
    ...(panel.filter.filter === "particle" ? [counted(options.particles, "particle")] : []),
    ...(fit.best ? [counted(options.starts, "start")] : []),
  ];
  return { value: estimateRecord(job, fit, profiles), seed: options.seed, size: size.join(", ") };
}

function kindOf(method: Method, about: string): ExperimentKind {
  return {
    about,
    options: method === "em" ? emOptions : mleOptions,
    measuring: ["diffuse"],
    clauses: ["set", "setAll", "with", "feed", "observe", "free", "series", "vary"],
    shape: shapeOf,
    check: (experiment, context) =>
      context.attempt(experiment.span, () => checkLikelihood(experiment, method, context)),
    run: (experiment, context) => run(experiment, method, context),
  };
}

export const maximumLikelihood = kindOf(
  "mle",
  "Maximises the likelihood that a filter derives from the model's equations.",
);
export const expectationMaximisation = kindOf("em", "Maximises the likelihood of a linear Gaussian model by EM.");
