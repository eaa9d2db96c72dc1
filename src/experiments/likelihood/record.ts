import { parametersOf } from "../../estimate/likelihood.js";
import { namesOf } from "../../language/model.js";
import { patternOf } from "../../language/walk.js";
import { log } from "../../math/index.js";
import { present } from "../../stats/descriptive.js";
import { normalQuantile } from "../../stats/distributions.js";
import { anyShape, fieldsOf, recordShape, type Shape } from "../../values/shape.js";
import { type Fields, recordOf, series, tableOf, texts, type Value } from "../../values/value.js";
import { parametersShape, paramsRecord, settingsAt } from "../free.js";
import { type Experiment, statementsOf } from "../kind.js";
import { settingsOf, systemOf } from "../setup.js";
import { type Fit, freePositions, type Job, labelOf } from "./fit.js";
import { countOf, type Member } from "./panel.js";
import { pathFields, pathsOf } from "./paths.js";
import { type Profile, profileFields } from "./profile.js";
import { summaryOf } from "./summary.js";

const inferences = ["se", "t", "lower", "upper"] as const;
const numbers = ["loglik", "loglik_se", "aic", "bic", "n", "k", "converged"];
const others = ["filter", "hidden", "sample", "starts", "trace", "series", "logliks"];

/** No series of a panel can have one of these names. */
export const resultNames: readonly string[] = [
  "params",
  ...inferences,
  ...numbers,
  ...others,
  ...pathFields,
  "profile",
];

export function shapeOf(experiment: Experiment): Shape {
  const { name, model } = experiment;
  const variables = [...namesOf(model)].flatMap(([variable, kind]) => (kind === "param" ? [] : [variable]));
  const estimates = fieldsOf(["params", ...inferences], parametersShape(`the parameters of \`${name}\``, model));
  const paths = fieldsOf(
    pathFields,
    recordShape(`the variables of \`${name}\``, fieldsOf(variables, { kind: "series" })),
  );
  const panel = statementsOf(experiment, "series").map((member): [string, Shape] => [
    member.name,
    recordShape(`the series \`${member.name}\``, [
      ...estimates,
      ...fieldsOf(["loglik", "n"], { kind: "number" }),
      ...paths,
    ]),
  ]);
  const profiled = statementsOf(experiment, "vary").map(({ target }) => target.pattern);
  return recordShape(`the estimate \`${name}\``, [
    ...estimates,
    ...fieldsOf(numbers, { kind: "number" }),
    ...(panel.length > 0 ? panel : paths),
    ...fieldsOf(others, anyShape),
    [
      "profile",
      recordShape(`the profiles of \`${name}\``, fieldsOf(profiled, recordShape("a profile", fieldsOf(profileFields)))),
    ],
  ]);
}

/** Standard errors, t-statistics and the ends of 95% intervals, for every coordinate. */
export function inferenceOf({ point, standardErrors: se }: Fit): Record<(typeof inferences)[number], Float64Array> {
  const end = (reach: number) => point.map((x, i) => x + reach * se[i]);
  return {
    se,
    t: point.map((x, i) => x / se[i]),
    lower: end(normalQuantile(0.025)),
    upper: end(normalQuantile(0.975)),
  };
}

/** Equal for two estimates only if they count the same observations. */
function sampleOf({ options, panel: { members } }: Job): string {
  const sums = members.flatMap(({ data }) =>
    data.observed.map(({ values }) => present(values).reduce((sum, x, i) => sum + x * Math.sqrt(i + 1), 0)),
  );
  const total = sums.sort((a, b) => a - b).reduce((sum, part) => sum + part);
  const diffuse = members[0].sample.space.hidden.filter((state) => state.diffuse).length;
  return `${countOf(members)} observations with the checksum ${total.toPrecision(12)}${options.diffuse.length > 0 ? `, with ${diffuse} diffuse starts` : ""}`;
}

function memberOf(job: Job, fit: Fit, member: Member) {
  const { experiment, panel, context } = job;
  const { positions } = member.sample;
  const free = positions.filter((i) => !panel.coordinates[i].held);
  const named = free.map((i) => panel.coordinates[i]);
  const settings = settingsAt(member.settings, named, parametersOf({ ...member.sample, positions: free }, fit.point));
  const params = paramsRecord(experiment.name, experiment.model, settings, context);
  const byName = (values: Float64Array) =>
    recordOf(
      `the free parameters of \`${experiment.name}\``,
      free.map((i, k) => [named[k].name, values[i]]),
    );
  const estimates = new Map([
    ["params", params],
    ...Object.entries(inferenceOf(fit)).map(([field, values]) => [field, byName(values)] as const),
  ]);
  return {
    member,
    estimates,
    paths: pathsOf(job, member, fit.point),
    system: systemOf(experiment.model, settings, context),
  };
}

export type MemberResult = ReturnType<typeof memberOf>;

/** A panel's parameters: a shared one is a number, and any other a list with a value for each series. */
function acrossPanel({ experiment, panel, context }: Job, results: readonly MemberResult[], field: string): Fields {
  const records = results.map(({ estimates }) => estimates.get(field) as Fields);
  const owned = new Set(panel.coordinates.flatMap(({ name, owner }) => (owner === undefined ? [] : [name])));
  const shared = new Set(panel.coordinates.map(({ name }) => name));
  for (const { name } of settingsOf(experiment, context).fixed) shared.add(name);
  const isShared = (name: string) => !owned.has(name) && new Set(records.map((record) => record.get(name))).size === 1;
  return {
    ...records[0],
    names: () => records[0].names().filter((name) => shared.has(name) && isShared(name)),
    get(name) {
      const values = records.map((record) => record.get(name));
      if (isShared(name) || values.some((value) => typeof value === "object")) return values[0];
      return series(
        values.map((value) => (typeof value === "number" ? value : Number.NaN)),
        { whyMissing: `some series have no \`${field}\` for \`${name}\`` },
      );
    },
  };
}

/** The log-likelihood, the numbers of observations and of free parameters, and the criteria made of them. */
export function criteriaOf({ panel }: Job, { logLikelihoods }: Fit) {
  const [loglik, n, k] = [
    logLikelihoods.reduce((total, value) => total + value),
    countOf(panel.members),
    freePositions(panel).length,
  ];
  return { loglik, n, k, aic: 2 * k - 2 * loglik, bic: k * log(n) - 2 * loglik };
}

export function estimateRecord(job: Job, fit: Fit, profiles: readonly Profile[]): Fields {
  const { experiment, panel } = job;
  const results = panel.members.map((member) => memberOf(job, fit, member));
  const [first] = results;
  const isPanel = first.member.name !== undefined;
  const members = results.map(({ member: { name = "", count }, estimates, paths, system }, i): [string, Value] => [
    name,
    recordOf(
      `the series \`${name}\``,
      [...estimates, ["loglik", fit.logLikelihoods[i]], ["n", count], ...Object.entries(paths)],
      { system },
    ),
  ]);
  const parts: (readonly [string, Value])[] = isPanel
    ? [...Array.from(first.estimates.keys(), (field) => [field, acrossPanel(job, results, field)] as const), ...members]
    : [...first.estimates, ...Object.entries(first.paths)];
  const criteria = criteriaOf(job, fit);
  const hidden = results.flatMap(({ member }) =>
    member.sample.space.hidden.flatMap(({ name, revealed }) => (revealed ? [] : [name])),
  );
  const fields = {
    ...criteria,
    loglik_se: fit.monteCarloError,
    converged: Number(!fit.warnings.some(({ code }) => code === "H416")),
    filter: panel.filter.filter,
    hidden: texts([...new Set(hidden)].filter((name) => namesOf(experiment.model).has(patternOf(name)))),
    sample: sampleOf(job),
    starts: series(fit.endings.map(({ logLikelihood }) => (logLikelihood > -Infinity ? logLikelihood : Number.NaN))),
    trace: series(fit.best?.trace ?? []),
    series: texts(panel.members.map(({ name }) => name ?? experiment.name)),
    logliks: series(fit.logLikelihoods),
    profile: recordOf(
      `the profiles of \`${experiment.name}\``,
      profiles.map(({ name, record }) => [name, record]),
    ),
  };
  const free = freePositions(panel);
  const columns = Object.entries({ estimate: fit.point, ...inferenceOf(fit) }).map(
    ([heading, values]) => [heading, series(free.map((i) => values[i]))] as const,
  );
  const table = tableOf([["parameter", texts(free.map((i) => labelOf(panel.coordinates[i])))], ...columns]);
  return recordOf(`the estimate \`${experiment.name}\``, [...parts, ...Object.entries(fields)], {
    summary: () =>
      summaryOf({
        job,
        fit,
        profiles,
        criteria,
        table,
        hidden: fields.hidden.values,
        residuals: results.map(({ paths }) => paths.residuals),
      }),
    table: () => table,
    system: isPanel ? undefined : first.system,
  });
}
