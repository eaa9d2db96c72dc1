import { type Region, regionOf, requireAllowed } from "../../estimate/region.js";
import type { Setting, Settings } from "../../graph/model-graph.js";
import { fail } from "../../language/problem.js";
import { didYouMean } from "../../language/suggest.js";
import { requireAligned } from "../../values/alignment.js";
import { coerce } from "../../values/coerce.js";
import { Unavailable } from "../../values/evaluate.js";
import type { Series } from "../../values/value.js";
import { type FreeParameter, freeParameters, requireContinuous } from "../free.js";
import { type CheckContext, type Experiment, statementsOf } from "../kind.js";
import { compileMeasures } from "../measures/compile.js";
import { type Runnable, runnableOf } from "../runnable.js";
import { requireSize } from "../runs/launch.js";
import { feedsOf, optionsOf, requireFed, requireFeedsAligned, seedOf, settingOf, settingsOf } from "../setup.js";
import { type Moment, momentsOf, type Observed, observedMoments, type Sample } from "./moments.js";
import { type Options, valueOptions } from "./options.js";
import type { Simulation } from "./works.js";

/** What is known of an estimate before its data are there. */
interface Outline {
  readonly experiment: Experiment;
  readonly settings: Settings;
  readonly free: readonly FreeParameter[];
  /** With the free parameters open. */
  readonly runnable: Runnable;
  readonly moments: readonly Moment[];
  readonly region?: Region;
}

export interface Estimation extends Outline {
  readonly options: Options;
  readonly sample: Sample;
  /** The number of observations in each series. */
  readonly length: number;
  readonly observed: Observed;
  /** A feed or a scheduled shock comes at dates of the data, which a longer run would dilute. */
  readonly isDated: boolean;
  readonly simulation: Simulation;
  /** The same, for single runs of the data's length on other draws. */
  readonly likeData: Simulation;
  /** The names of the simulation's watched nodes. */
  readonly watched: readonly string[];
}

function observedIn(experiment: Experiment, { name, variables }: Runnable, context: CheckContext): Setting[] {
  const observed = statementsOf(experiment, "observe").map(({ target }) => settingOf(target, context));
  if (observed.length === 0)
    fail(
      "H411",
      `\`${experiment.name}\` observes nothing.`,
      "Add a line such as `observe r = returns`.",
      experiment.span,
    );
  const unknown = observed.find((setting) => !variables.has(setting.name));
  if (!unknown) return observed;
  const help = didYouMean(unknown.name, variables.keys(), "Name a variable that one of its equations defines.");
  return fail("H411", `\`${name}\` has no variable \`${unknown.name}\` to observe.`, help, unknown.span);
}

export function outlineOf(experiment: Experiment, context: CheckContext, checking = false): Outline {
  const frees = statementsOf(experiment, "free");
  const each = frees.find((free) => free.each);
  if (each) fail("H411", "`free each` belongs to a panel, which `msm` does not have.", "Leave out `each`.", each.span);
  const settings = settingsOf(experiment, context, checking);
  const free = freeParameters(
    frees.flatMap(({ targets }) => targets),
    experiment.model,
    settings,
    context,
  );
  const isHeld = ({ name }: Setting) => !free.some((parameter) => parameter.name === name);
  const lowered = context.lower(experiment.model, {
    ...settings,
    fixed: settings.fixed.filter(isHeld),
    open: [...free.map(({ name, span }) => ({ name, span })), ...settings.open.filter(isHeld)],
  });
  requireContinuous(lowered, free);
  requireFed(lowered, settings, experiment.span);
  const runnable = runnableOf(lowered);
  const moments = momentsOf(experiment, observedIn(experiment, runnable, context), context);
  const positions = [...free.keys()];
  const parts = [{ model: lowered, positions }];
  if (!checking)
    requireAllowed(
      parts,
      positions,
      Float64Array.from(free, ({ start }) => start),
    );
  return { experiment, settings, free, runnable, moments, region: regionOf(parts, positions) };
}

function sampleOf(experiment: Experiment, context: CheckContext): { sample: Sample; dates?: Float64Array } {
  const given: [string, Series][] = [];
  for (const { target, value, label, span } of statementsOf(experiment, "observe")) {
    const data = context.attempt(value.span ?? span, () => {
      const data = coerce(
        context.evaluate(value),
        { kind: "series", about: "the observations" },
        `\`${label}\``,
      ) as Series;
      for (const [, earlier] of given) requireAligned(earlier, data);
      if (data.values.length < 4)
        fail("H414", `\`${label}\` has too few values to resample: ${data.values.length}.`, "Observe a longer series.");
      return data;
    });
    if (!data) throw new Unavailable();
    given.push([settingOf(target, context).name, data]);
  }
  const sample = new Map(given.map(([name, { values }]) => [name, values]));
  return { sample, dates: given.find(([, { dates }]) => dates)?.[1].dates };
}

export function estimationOf(experiment: Experiment, context: CheckContext): Estimation {
  const outline = outlineOf(experiment, context);
  const options: Options = optionsOf(experiment, valueOptions, context);
  const { sample, dates } = sampleOf(experiment, context);
  const [{ length }] = sample.values();
  const observed = observedMoments(outline.moments, sample, context);
  const isDated = statementsOf(experiment, "feed").length + statementsOf(experiment, "with").length > 0;
  const { burn, replicates, steps = isDated ? length - 1 : 10 * length } = options;
  requireSize(experiment, { burn, steps });
  if (options.steps === undefined) requireFeedsAligned(experiment, dates, burn, context);
  const feeds = feedsOf(experiment, burn + steps, context);
  const terms = outline.moments.map(({ term }) => term);
  const simulationOf = (seed: string, steps: number, replicates: number) => {
    const { plan, readout, watched } = compileMeasures(outline.runnable, terms, { steps, burn, feeds }, context);
    const { paths, reductions, ...model } = plan;
    const moments = { paths, reductions, ...readout, sizes: observed.sizes };
    return {
      simulation: { model, moments, seed, burn, steps, replicates, feeds: feeds.map(({ values }) => values) },
      watched,
    };
  };
  const seed = seedOf(experiment, options.seed);
  const likeData = simulationOf(`${seed} coverage`, isDated ? Math.min(steps, length - 1) : length - 1, 1).simulation;
  return { ...outline, ...simulationOf(seed, steps, replicates), likeData, options, sample, length, observed, isDated };
}
