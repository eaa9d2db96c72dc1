import { type ExperimentKind, statementsOf } from "./kind.js";
import { runnableOf } from "./runnable.js";
import { checkRuns, descriptionOf, launch } from "./runs/launch.js";
import { singleCell } from "./runs/layout.js";
import { modelNames, runsShape } from "./runs/record.js";
import { knownOptions, optionsOf, requireFed, runOptions, settingsOf, systemOf } from "./setup.js";

export const simulate: ExperimentKind = {
  about: "Runs replicates of a model, and takes each measure in each.",
  options: runOptions,
  clauses: ["set", "setAll", "with", "feed", "measure"],
  shape: (experiment) =>
    runsShape(
      descriptionOf(experiment),
      modelNames([experiment.model]),
      statementsOf(experiment, "measure").map(({ name }) => name),
    ),
  check(experiment, context) {
    const options = knownOptions(experiment, runOptions, context);
    const settings = settingsOf(experiment, context, true);
    const lowered = context.attempt(experiment.span, () => context.lower(experiment.model, settings));
    if (lowered) context.attempt(experiment.span, () => requireFed(lowered, settings, experiment.span));
    checkRuns(experiment, options, lowered?.structural.size === 0 ? [runnableOf(lowered)] : [], context);
  },
  run(experiment, context) {
    const options = optionsOf(experiment, runOptions, context);
    const settings = { ...settingsOf(experiment, context), noise: options.noise };
    const lowered = context.lower(experiment.model, settings);
    requireFed(lowered, settings, experiment.span);
    const layout = singleCell(runnableOf(lowered), systemOf(experiment.model, settings, context));
    return launch(experiment, layout, options, context);
  },
};
