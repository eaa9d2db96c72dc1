import type { Settings } from "../../graph/model-graph.js";
import type { Model } from "../../language/model.js";
import type { Arguments } from "../../values/builtin.js";
import type { Series } from "../../values/value.js";
import { type CheckContext, type Experiment, type ExperimentKind, statementsOf } from "../kind.js";
import { runnableOf } from "../runnable.js";
import { checkRuns, descriptionOf, launch, requireSize } from "../runs/launch.js";
import type { Layout } from "../runs/layout.js";
import { modelNames, runsShape } from "../runs/record.js";
import { knownOptions, optionsOf, runOptions, seedOf, settingOf, settingsOf } from "../setup.js";
import { designOptions, factorsOf, variantFactor } from "./design.js";
import { columnName, layoutOf } from "./groups.js";
import { sensitivityOf } from "./sensitivity.js";

const sweepOptions = { ...runOptions, ...designOptions };

function modelsOf(experiment: Experiment): readonly Model[] {
  return statementsOf(experiment, "variants")[0]?.models ?? [experiment.model];
}

function variedNames(experiment: Experiment): string[] {
  const names = statementsOf(experiment, "vary").map(({ target }) => columnName(target.pattern));
  return statementsOf(experiment, "variants").length > 0 ? [variantFactor, ...names] : names;
}

/** The model with all that is varied left open. */
function opened(experiment: Experiment, model: Model, settings: Settings, context: CheckContext) {
  const varied = statementsOf(experiment, "vary").map(({ target }) => settingOf(target, context));
  const awaited = (settings.open ?? []).filter(({ name }) => !varied.some((other) => other.name === name));
  return context.lower(model, { ...settings, open: [...varied, ...awaited] });
}

/** Laying a sweep out is its check, so the first layout that awaits nothing serves the run too. */
const plans = new WeakMap<Experiment, { layout: Layout; seed: string }>();

function plan(experiment: Experiment, options: Arguments<typeof sweepOptions>, context: CheckContext) {
  const known = plans.get(experiment);
  if (known) return known;
  const models = modelsOf(experiment);
  const settings = { ...settingsOf(experiment, context), noise: options.noise };
  const design = { ...options, seed: seedOf(experiment, options.seed) };
  const factors = factorsOf(experiment, design, opened(experiment, models[0], settings, context), context);
  requireSize(experiment, options, factors[0].values.length);
  const made = { layout: layoutOf(experiment, models, settings, factors, context), seed: design.seed };
  if (!models.some(context.awaitsValues)) plans.set(experiment, made);
  return made;
}

export const sweep: ExperimentKind = {
  about: "Runs a model in every cell of a design. All cells share their random numbers.",
  options: sweepOptions,
  clauses: ["vary", "set", "setAll", "with", "feed", "measure"],
  shape(experiment) {
    const measures = statementsOf(experiment, "measure").map(({ name }) => name);
    const design = experiment.options.find(({ parameter }) => parameter === "design")?.term;
    const mayBeSensitive = design && (design.kind !== "constant" || design.value === "saltelli");
    const indices = mayBeSensitive ? measures.map((name) => `sensitivity.${name}`) : [];
    return runsShape(descriptionOf(experiment), modelNames(modelsOf(experiment)), [
      ...variedNames(experiment),
      ...measures,
      ...indices,
    ]);
  },
  check(experiment, context) {
    const { span } = experiment;
    const options = knownOptions(experiment, sweepOptions, context);
    const settings = settingsOf(experiment, context, true);
    const lowered = modelsOf(experiment).flatMap(
      (model) => context.attempt(span, () => opened(experiment, model, settings, context)) ?? [],
    );
    checkRuns(experiment, options, lowered.filter(({ structural }) => structural.size === 0).map(runnableOf), context);
    for (const { name, span } of statementsOf(experiment, "measure"))
      if (variedNames(experiment).includes(name))
        context.report({
          code: "H203",
          message: `\`${name}\` is both varied and measured.`,
          help: "Rename this measure.",
          span,
        });
    context.attempt(span, () => plan(experiment, optionsOf(experiment, sweepOptions, context), context));
  },
  run(experiment, context) {
    const options = optionsOf(experiment, sweepOptions, context);
    const { layout, seed } = plan(experiment, options, context);
    const { design, points = 1 } = options;
    const varied = layout.varied.map(({ name }) => name);
    return launch(experiment, layout, options, context, (measures, column) => {
      const analysed = design === "saltelli" ? measures : [];
      const indicesOf = (name: string) =>
        sensitivityOf(name, column(name) as Series, varied, { points, seed }, context);
      return new Map(analysed.map(({ name }) => [`sensitivity.${name}`, () => indicesOf(name)]));
    });
  },
};
