import { byName, discreteLaws, laws, numberParameter as number } from "./laws.js";
import type { Parameters, Signature } from "./signature.js";

const positive = { min: Number.MIN_VALUE };

/** The distributions of `prior x ~ …`. */
export const priorLaws = byName<Signature>([
  ...[...laws.values()].filter(({ name }) => !discreteLaws.has(name)),
  {
    name: "inverse_gamma",
    about: "The distribution of x where 1 / x is gamma with this shape, and with `scale` as its rate.",
    parameters: { shape: number("its shape", positive), scale: number("its scale", { named: true, ...positive }) },
  },
  {
    name: "beta",
    about: "The beta distribution on (0, 1), with mean a / (a + b).",
    parameters: { a: number("its first shape", positive), b: number("its second shape", positive) },
  },
]);

const count = { kind: "integer", named: true, optional: true } as const;

/** The options of `method: mcmc`, in an estimate and in `learn`. */
export const samplerOptions = {
  sampler: {
    kind: "text",
    named: true,
    optional: true,
    choices: ["metropolis", "hybrid"],
    about: "`metropolis` (the default) for any likelihood, or `hybrid` for a linear Gaussian model",
  },
  draws: { ...count, min: 10, max: 5_000_000, about: "the number of draws that each chain keeps" },
  burn: { ...count, min: 0, max: 5_000_000, about: "the number of draws that each chain makes first, and drops" },
  chains: { ...count, min: 1, max: 64, about: "the number of independent chains" },
} as const satisfies Parameters;

export const beliefOptions = {
  name: "belief",
  about: "Filters what is observed through another model.",
  parameters: {
    filter: {
      kind: "text",
      named: true,
      optional: true,
      choices: ["kalman", "extended", "unscented", "markov"],
      about: "the filter; left out, `kalman` or `markov` where one is exact, and `unscented` otherwise",
    },
    diffuse: { kind: "any", named: true, optional: true, about: "the hidden states of whose start nothing is known" },
  },
} as const satisfies Signature;

export const learnOptions = {
  name: "learn",
  about: "Estimates a belief's parameters anew, from the history of its own run.",
  parameters: {
    method: { kind: "text", named: true, choices: ["mle", "mcmc"], about: "which is `mle` or `mcmc`" },
    window: { ...count, min: 2, about: "the number of latest steps to estimate from; left out, all so far" },
    starts: { ...count, min: 1, max: 1000, about: "the number of searches for a maximum" },
    ...samplerOptions,
  },
} as const satisfies Signature;

/** What stands between a belief's name and a variable's to read something other than its filtered mean. */
export const beliefPrefixes = ["filtered_sd", "next"] as const;
