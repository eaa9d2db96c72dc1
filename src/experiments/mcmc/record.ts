import { parametersOf } from "../../estimate/likelihood.js";
import { namesOf } from "../../language/model.js";
import { pooled } from "../../stats/mixing.js";
import { anyShape, fieldsOf, recordShape, type Shape } from "../../values/shape.js";
import { type Fields, recordOf, series, tableOf, type Value } from "../../values/value.js";
import { parametersShape, paramsRecord, settingsAt } from "../free.js";
import { type Experiment, statementsOf } from "../kind.js";
import type { Job } from "../likelihood/fit.js";
import { countOf, type Member } from "../likelihood/panel.js";
import { pathFields } from "../likelihood/paths.js";
import { systemOf } from "../setup.js";
import { type Findings, findingsOf, statistics } from "./findings.js";
import { statesOf } from "./states.js";
import { densityChart, summaryOf, tableBlocks, traceChart } from "./summary.js";
import type { Draws, Posterior } from "./work.js";

/** Beside the statistics, these have a field for each free parameter. `se` is `sd`, under the name that other methods use. */
const byParameter = [...statistics, "se", "draws", "trace", "density"];

/** No series of a panel can have one of these names. */
export const posteriorNames = [...byParameter, "acceptance", "mixed", "chain", "overview"];

export function posteriorShape(experiment: Experiment): Shape {
  const { name, model } = experiment;
  const variables = [...namesOf(model)].flatMap(([variable, kind]) => (kind === "param" ? [] : [variable]));
  const estimates = fieldsOf(["params", ...byParameter], parametersShape(`the parameters of \`${name}\``, model));
  const paths = fieldsOf(
    pathFields,
    recordShape(`the variables of \`${name}\``, fieldsOf(variables, { kind: "series" })),
  );
  const panel = statementsOf(experiment, "series").map((member): [string, Shape] => [
    member.name,
    recordShape(`the series \`${member.name}\``, [...estimates, ...paths]),
  ]);
  return recordShape(`the estimate \`${name}\``, [
    ...estimates,
    ...(panel.length > 0 ? panel : paths),
    ...fieldsOf(["acceptance", "mixed", "n", "k"], { kind: "number" }),
    ...fieldsOf(["chain", "filter", "overview"], anyShape),
  ]);
}

/** The results for the coordinates at `positions`. Charts and draws are made when they are read. */
function estimatesOf(findings: Findings, { settings }: Member, positions: readonly number[]) {
  const { experiment, panel, context } = findings.job;
  const free = positions.map((position) => panel.coordinates[position]);
  const names = free.map(({ name }) => name);
  const over = (read: (position: number) => Value): Fields => ({
    kind: "record",
    description: `the free parameters of \`${experiment.name}\``,
    names: () => names,
    get: (name) => (names.includes(name) ? read(positions[names.indexOf(name)]) : undefined),
  });
  const numbers = (values: Float64Array) => over((i) => (Number.isFinite(values[i]) ? values[i] : Number.NaN));
  const means = parametersOf({ ...panel.members[0].sample, positions }, findings.statistics.mean);
  const atMean = settingsAt(settings, free, means);
  const entries: [string, Value][] = [
    ["params", paramsRecord(experiment.name, experiment.model, atMean, context)],
    ...statistics.map((name): [string, Value] => [name, numbers(findings.statistics[name])]),
    ["se", numbers(findings.statistics.sd)],
    ["draws", over((i) => series(pooled(findings.kept[i])))],
    ["trace", over((i) => ({ ...traceChart(findings, i), width: undefined }))],
    ["density", over((i) => ({ ...densityChart(findings, i), width: undefined }))],
  ];
  return { entries, system: systemOf(experiment.model, atMean, context) };
}

export function posteriorRecord(job: Job, posterior: Posterior, draws: Draws): Fields {
  const { experiment, panel, context } = job;
  const findings = findingsOf(job, posterior, draws);
  const { kept, labels, warning, acceptance } = findings;
  if (warning) context.report(warning);
  const members = panel.members.map((member) => {
    const { entries, system } = estimatesOf(findings, member, member.sample.positions);
    return { name: member.name, entries: [...entries, ...Object.entries(statesOf(findings, member))], system };
  });
  const isPanel = members[0].name !== undefined;
  const shared = [...labels.keys()].filter((position) => panel.coordinates[position].owner === undefined);
  const parts: [string, Value][] = isPanel
    ? [
        ...estimatesOf(findings, { ...panel.members[0], settings: {} }, shared).entries,
        ...members.map(({ name = "", entries, system }): [string, Value] => [
          name,
          recordOf(`the series \`${name}\``, entries, { system }),
        ]),
      ]
    : members[0].entries;
  const chain = series(pooled(kept[0].map((own, i) => own.map(() => i + 1))));
  const fields = {
    acceptance,
    mixed: Number(!warning),
    n: countOf(panel.members),
    k: labels.length,
    chain,
    filter: panel.filter.filter,
  };
  const overview = { kind: "section", blocks: tableBlocks(findings) } as const;
  return recordOf(`the estimate \`${experiment.name}\``, [...parts, ...Object.entries({ ...fields, overview })], {
    summary: () => summaryOf(findings),
    table: () => tableOf([["chain", chain], ...labels.map((label, i) => [label, series(pooled(kept[i]))] as const)]),
    system: isPanel ? undefined : members[0].system,
  });
}
