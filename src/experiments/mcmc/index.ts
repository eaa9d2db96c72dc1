import { type JointPrior, jointPrior, logPrior } from "../../estimate/mcmc/prior.js";
import { insideBounds, requireHybridFits } from "../../estimate/mcmc/sampler.js";
import { samplerOptions } from "../../language/beliefs.js";
import { limits } from "../../language/limits.js";
import { fail } from "../../language/problem.js";
import { counted, formatNumber } from "../../values/format.js";
import { type CheckContext, type Experiment, type ExperimentKind, statementsOf } from "../kind.js";
import { startOf } from "../likelihood/fit.js";
import { checkLikelihood, requireOwnName } from "../likelihood/index.js";
import { mleOptions, readOptions } from "../likelihood/options.js";
import { blocksOf, type Coordinate, coordinatesOf, countOf, panelOf } from "../likelihood/panel.js";
import { combine, knownOptions, optionSpan, optionsOf, settingsOf } from "../setup.js";
import { posteriorNames, posteriorRecord, posteriorShape } from "./record.js";
import { drawFrom, type Posterior } from "./work.js";

const { starts: _starts, panel: _panel, ...likelihoodOptions } = mleOptions;

const freeOf = (coordinates: readonly Coordinate[]) =>
  coordinates.map((coordinate, position) => ({ ...coordinate, position }));

function requirePossible(prior: JointPrior, start: Float64Array, coordinates: readonly Coordinate[]): void {
  const stray = prior.unknowns.find(
    ({ position, lower, upper }) => !(start[position] > lower && start[position] < upper),
  );
  const { name, span } = coordinates[stray?.position ?? 0];
  if (stray)
    fail(
      "H462",
      `\`${name}\` starts at ${formatNumber(start[stray.position])}, which its prior rules out.`,
      `Add \`set ${name} = …\` with a value between ${stray.lower} and ${stray.upper}.`,
      span,
    );
  if (logPrior(prior)(start) === -Infinity)
    fail("H462", "The prior is 0 at the parameters' starting values.", "Give them others with `set`.", span);
}

function planOf(experiment: Experiment, context: CheckContext) {
  const {
    sampler = "metropolis",
    burn = 1000,
    draws = 2000,
    chains = 4,
  } = optionsOf(experiment, samplerOptions, context);
  const options = readOptions(experiment, "mcmc", context);
  const panel = panelOf(experiment, options, context);
  const { members, coordinates, filter } = panel;
  const parts = members.map(({ placed }) => placed);
  const prior = jointPrior(parts, freeOf(coordinates));
  const start = insideBounds(prior, startOf(panel));
  requirePossible(prior, start, coordinates);
  const samples = members.map(({ sample }) => sample);
  if (sampler === "hybrid")
    requireHybridFits(
      samples.map(({ space }) => space),
      filter,
      optionSpan(experiment, "sampler"),
    );
  if (chains * draws > limits.seriesLength || chains * (burn + draws) * start.length > limits.results / 4)
    fail(
      "H105",
      "These chains would hold too many numbers.",
      "Ask for fewer draws or chains.",
      optionSpan(experiment, "draws"),
    );
  const posterior: Posterior = { samples, filter, sampling: { sampler, prior, burn }, start, seed: options.seed };
  return { options, panel, posterior, chains, draws };
}

function check(experiment: Experiment, context: CheckContext): void {
  knownOptions(experiment, samplerOptions, context);
  const blocks = blocksOf(experiment);
  if (blocks.every((block) => statementsOf(block, "free").length === 0))
    fail(
      "H411",
      `\`${experiment.name}\` frees no parameter, so there is nothing to draw.`,
      "Add a line such as `free rho, sigma`.",
    );
  context.attempt(experiment.span, () => checkLikelihood(experiment, "mcmc", context));
  // A missing prior can be told before the data are there.
  for (const block of blocks) {
    requireOwnName(block, posteriorNames);
    const settings = settingsOf(block, context, true);
    const open = coordinatesOf(experiment, block, settings, context);
    const model = context.lower(experiment.model, combine(settings, { open: [...open, ...settings.open] }));
    jointPrior([{ model, positions: [...open.keys()] }], freeOf(open));
  }
  planOf(experiment, context);
}

export const markovChains: ExperimentKind = {
  about: "Draws from the posterior that the model's priors and its likelihood give, by Markov chain Monte Carlo.",
  options: { ...samplerOptions, ...likelihoodOptions },
  measuring: ["diffuse"],
  clauses: ["set", "setAll", "with", "feed", "observe", "free", "series"],
  shape: posteriorShape,
  check: (experiment, context) => context.attempt(experiment.span, () => check(experiment, context)),
  async run(experiment, context) {
    const { options, panel, posterior, chains, draws } = planOf(experiment, context);
    const drawn = await drawFrom(posterior, chains, draws, context);
    const size = `${counted(countOf(panel.members), "observation")}, ${counted(chains, "chain")} of ${counted(draws, "draw")} after ${counted(posterior.sampling.burn, "draw")} of burn-in`;
    return {
      value: posteriorRecord({ experiment, options, panel, context }, posterior, drawn),
      seed: options.seed,
      size,
    };
  },
};
