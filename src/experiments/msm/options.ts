import { optimizers } from "../../estimate/msm/search.js";
import { limits } from "../../language/limits.js";
import type { Parameters } from "../../language/signature.js";
import type { Arguments } from "../../values/builtin.js";
import type { Value } from "../../values/value.js";
import { lengthOptions, seedOption } from "../setup.js";

const whole = { kind: "integer", named: true, min: 1 } as const;
const bootstraps = ["day_bootstrap", "block_bootstrap"] as const;

export const momentsOption = {
  moments: { kind: "any", named: true, about: "the list of statistics to match, in terms of the observed variables" },
} as const satisfies Parameters;

export const valueOptions = {
  weights: {
    kind: "any",
    named: true,
    optional: true,
    choices: [...bootstraps, "diagonal", "identity"],
    about: "a bootstrap, `diagonal`, `identity`, a number for each moment, or a matrix; left out, `block_bootstrap`",
  },
  bootstrap: {
    kind: "any",
    named: true,
    optional: true,
    choices: bootstraps,
    about: "the bootstrap behind standard errors and `diagonal`, where `weights:` names none",
  },
  steps: {
    ...whole,
    max: limits.seriesLength - 1,
    optional: true,
    about: "the length of a simulation; left out, ten times the data's",
  },
  burn: lengthOptions.burn,
  replicates: {
    ...whole,
    max: 100_000,
    default: 1,
    about: "the number of simulations whose moments are averaged at each point",
  },
  seeds: {
    ...whole,
    max: 1_000_000,
    default: 1,
    about: "the number of estimations, each on its own draws; the one with the median loss is reported",
  },
  optimizer: {
    kind: "text",
    named: true,
    choices: optimizers,
    default: "nelder_mead",
    about: "the search: local, or global with `cma_es`",
  },
  restarts: { ...whole, min: 0, max: 100, optional: true, about: "the most times that a search starts afresh" },
  evaluations: {
    ...whole,
    max: 1e9,
    optional: true,
    about: "the number of evaluations of J after which a seed's search stops",
  },
  tolerance: {
    kind: "number",
    named: true,
    min: 1e-12,
    max: 0.1,
    default: 0.01,
    about: "the change in J, as a share of 1 + J, that a search takes for none",
  },
  coverage_runs: {
    ...whole,
    max: 1_000_000,
    default: 1000,
    about: "the number of runs of the data's length that are set beside the data",
  },
  ...seedOption,
} as const satisfies Parameters;

type Values = typeof valueOptions;

/** A bare word is only one of the things that `weights:` and `bootstrap:` can be. */
export type Options = Omit<Arguments<Values>, "weights" | "bootstrap"> &
  Partial<Record<"weights" | "bootstrap", Value>>;
