import { filterNames } from "../../estimate/filters/choice.js";
import type { SigmaPoints } from "../../estimate/filters/linearise.js";
import { namesOf } from "../../language/model.js";
import { fail } from "../../language/problem.js";
import type { Parameters } from "../../language/signature.js";
import { patternOf } from "../../language/walk.js";
import type { Arguments } from "../../values/builtin.js";
import { isKind, recordOf } from "../../values/value.js";
import type { CheckContext, Experiment } from "../kind.js";
import { optionSpan, optionsOf, seedOf, seedOption } from "../setup.js";

const optional = { named: true, optional: true } as const;

const shared = {
  starts: {
    kind: "integer",
    ...optional,
    min: 1,
    max: 10_000,
    about: "the number of searches: one from the given values, and the others from random points around them",
  },
  diffuse: {
    kind: "any",
    ...optional,
    about: "the hidden states of whose start nothing is known, as in `[level, slope]`",
  },
  panel: {
    kind: "text",
    named: true,
    choices: ["joint", "two_stage"],
    default: "joint",
    about: "whether a panel's parameters are estimated together, or each series' own first and the shared ones after",
  },
  ...seedOption,
} as const satisfies Parameters;

export const mleOptions = {
  filter: {
    kind: "text",
    ...optional,
    choices: filterNames,
    about: "the filter; left out, `kalman` or `markov` where one is exact, and `unscented` otherwise",
  },
  ...shared,
  skip: {
    kind: "integer",
    named: true,
    min: 0,
    default: 0,
    about: "the number of steps at the start whose observations inform the filter, but do not count in the likelihood",
  },
  particles: {
    kind: "integer",
    ...optional,
    min: 4,
    max: 10_000_000,
    about: "the number of particles, 1000 unless given",
  },
  sigma_points: { kind: "sample", ...optional, about: "the unscented transform's constants `[a, b, k]`" },
} as const satisfies Parameters;

export const emOptions = {
  ...shared,
  iterations: { kind: "integer", named: true, min: 1, max: 100_000, default: 200, about: "the most iterations" },
} as const satisfies Parameters;

export type Method = "mle" | "em" | "mcmc";

/** `diffuse:` names variables, so there each of them stands for its own name. */
function diffuseNames(experiment: Experiment, context: CheckContext): readonly string[] {
  const term = experiment.options.find(({ parameter }) => parameter === "diffuse")?.term;
  if (!term) return [];
  const { variables } = context.lower(experiment.model, {});
  const names = [...namesOf(experiment.model).keys(), ...variables.keys()];
  const value = context.evaluate(
    term,
    recordOf(
      `the model \`${experiment.model.name}\``,
      names.map((name) => [name, name]),
    ),
  );
  const elementsOf = (name: string) => {
    const elements = [...variables.keys()].filter((other) => patternOf(other) === name);
    return elements.length > 0 ? elements : [name];
  };
  if (typeof value === "string") return elementsOf(value);
  if (isKind(value, "texts")) return value.values.flatMap(elementsOf);
  return fail(
    "H411",
    "`diffuse:` takes the names of hidden states.",
    "Write, say, `diffuse: [level, slope]`.",
    term.span,
  );
}

function sigmaPointsOf(experiment: Experiment, values: Float64Array): SigmaPoints {
  const [a, b, k] = values;
  if (values.length === 3 && a > 0 && k >= 0) return { a, b, k };
  return fail(
    "H602",
    "`sigma_points:` is a list `[a, b, k]`, with a above 0 and k at least 0.",
    "For one hidden state the default is `[1, 0, 2]`.",
    optionSpan(experiment, "sigma_points"),
  );
}

export function readOptions(experiment: Experiment, method: Method, context: CheckContext) {
  const { diffuse: _, ...declared } = method === "em" ? emOptions : mleOptions;
  const given: Partial<Arguments<typeof mleOptions & typeof emOptions>> = optionsOf(experiment, declared, context);
  const { filter, starts, particles, sigma_points, skip = 0, iterations, panel, seed = 1 } = given;
  for (const [name, value, needed] of [
    ["particles", particles, "particle"],
    ["sigma_points", sigma_points, "unscented"],
  ] as const)
    if (value !== undefined && filter !== needed)
      fail(
        "H411",
        `\`${name}:\` belongs to the ${needed} filter.`,
        `Add \`filter: ${needed}\`, or remove this line.`,
        optionSpan(experiment, name),
      );
  return {
    method,
    filter,
    starts: starts ?? (filter === "particle" ? 1 : 4),
    particles: particles ?? 1000,
    sigmaPoints: sigma_points && sigmaPointsOf(experiment, sigma_points.values),
    skip,
    iterations,
    twoStage: panel === "two_stage",
    diffuse: diffuseNames(experiment, context),
    seed: seedOf(experiment, seed),
  };
}

export type Options = ReturnType<typeof readOptions>;
