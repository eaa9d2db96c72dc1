import type { ExperimentKind } from "./kind.js";
import { expectationMaximisation, maximumLikelihood } from "./likelihood/index.js";
import { markovChains } from "./mcmc/index.js";
import { simulatedMoments } from "./msm/index.js";

/** What `method:` of an `estimate` can be. Each kind's options leave `method` itself out. */
export const estimationMethods: ReadonlyMap<string, ExperimentKind> = new Map([
  ["mle", maximumLikelihood],
  ["em", expectationMaximisation],
  ["msm", simulatedMoments],
  ["mcmc", markovChains],
]);
