import { formatP } from "../../functions/statistics/results.js";
import { listed } from "../../language/suggest.js";
import { isConstant, mean, standardDeviation } from "../../stats/descriptive.js";
import { jarqueBera, ljungBox } from "../../stats/diagnostics.js";
import { columnsOf } from "../../values/display.js";
import type { Block, TableColumn } from "../../values/document.js";
import { counted } from "../../values/format.js";
import type { Fields, Series, Table } from "../../values/value.js";
import { type Fit, type Job, sameHeight } from "./fit.js";
import type { Profile } from "./profile.js";

interface Findings {
  readonly job: Job;
  readonly fit: Fit;
  readonly profiles: readonly Profile[];
  readonly criteria: Readonly<Record<"loglik" | "n" | "k" | "aic" | "bic", number>>;
  /** A row for each free parameter. */
  readonly table: Table;
  readonly hidden: readonly string[];
  /** One for each series. */
  readonly residuals: readonly Fields[];
}

const lags = 10;
const headings = ["Parameter", "Estimate", "Standard error", "t", "95% from", "to"];

function derivation({ job: { panel }, hidden }: Findings): string {
  const { filter, members } = panel;
  const observed = listed(new Set(members.flatMap(({ data }) => data.observed.map(({ name }) => name))));
  const source =
    filter.filter === "particle"
      ? `a particle filter with ${counted(filter.particles, "particle")}`
      : {
          kalman: "the Kalman filter, and is exact",
          extended: "the extended Kalman filter, and is approximate",
          unscented: "the unscented filter, and is approximate",
          markov: "the filter for a hidden Markov chain, and is exact",
        }[filter.filter];
  if (hidden.length === 0 && filter.filter === "kalman")
    return `Given ${observed}, no state is hidden, and the likelihood is exact.`;
  return `Given ${observed}, ${listed(hidden) || "no state"} ${hidden.length > 1 ? "are" : "is"} hidden. The likelihood comes from ${source}.`;
}

function searching({ job: { options, panel }, fit: { endings, best } }: Findings): string {
  if (!best) return "";
  const agreeing = endings.filter(
    ({ logLikelihood }) => logLikelihood >= best.logLikelihood - sameHeight(panel),
  ).length;
  const method =
    options.method === "em"
      ? `EM in ${counted(best.trace.length - 1, "iteration")}`
      : panel.filter.filter === "particle"
        ? "Nelder-Mead"
        : "BFGS";
  const starts = endings.length > 1 ? `; ${agreeing} of ${endings.length} starts reached this maximum` : "";
  const stages = options.twoStage
    ? " Each series was fitted alone first. The shared parameters' errors take the others as known, and so are too small."
    : "";
  return `Maximised by ${method}${starts}. Standard errors are from the Hessian.${stages}`;
}

function likelihoodTable(findings: Findings): Block {
  const { job, fit, criteria } = findings;
  const { members, filter } = job.panel;
  const rough =
    filter.filter === "particle" ? [{ heading: "Monte Carlo error", cells: [fit.monteCarloError], digits: 2 }] : [];
  const columns: TableColumn[] = [
    { heading: "Log-likelihood", cells: [criteria.loglik], digits: 2 },
    ...rough,
    ...(members.length > 1 ? [{ heading: "Series", cells: [members.length] }] : []),
    { heading: "Observations", cells: [criteria.n] },
    { heading: "Free parameters", cells: [criteria.k] },
    { heading: "AIC", cells: [criteria.aic], digits: 2 },
    { heading: "BIC", cells: [criteria.bic], digits: 2 },
  ];
  return { kind: "table", title: `Likelihood of ${job.experiment.name}`, caption: derivation(findings), columns };
}

function diagnostics({ job: { experiment, panel }, residuals }: Findings): Block[] {
  const rows = residuals.flatMap((record, i) =>
    record.names().flatMap((variable) => {
      const values = (record.get(variable) as Series).values.filter((value) => !Number.isNaN(value));
      const squares = values.map((value) => value * value);
      if (values.length <= 2 * lags || isConstant(squares)) return [];
      const normality = jarqueBera(values);
      const tests = [ljungBox(values, lags), ljungBox(squares, lags), normality].map(({ p }) => p);
      const label = [panel.members[i].name, variable].filter((part) => part !== undefined).join(".");
      return [[label, mean(values), standardDeviation(values), normality.skewness, normality.kurtosis, ...tests]];
    }),
  );
  if (rows.length === 0) return [];
  const names = ["Observed", "Mean", "sd", "Skewness", "Kurtosis", "Uncorrelated", "Constant variance", "Normal"];
  const caption = `Errors of the one-step forecast, in its standard deviations. If the model is right they are independent standard normals. The last three columns are p-values: Ljung-Box with ${lags} lags on the residuals and on their squares, and Jarque-Bera.`;
  return [
    {
      kind: "table",
      title: `Residuals of ${experiment.name}`,
      caption,
      columns: names.map((heading, k) => ({
        heading,
        cells: rows.map((row) => row[k]),
        digits: 3,
        write: k > 4 ? formatP : undefined,
      })),
    },
  ];
}

function traceFigure({ fit: { best } }: Findings): Block[] {
  if (!best || best.trace.length < 2) return [];
  const layers = [{ mark: "line", x: best.trace.map((_, i) => i), y: best.trace } as const];
  return [
    {
      kind: "figure",
      chart: {
        kind: "chart",
        title: "The likelihood under EM",
        x: { label: "Iteration" },
        y: { label: "Log-likelihood" },
        layers,
      },
    },
  ];
}

/** What `table fit` shows. */
export function summaryOf(findings: Findings): Block[] {
  const { job, fit, profiles, criteria, table } = findings;
  const columns = columnsOf(table).map((column, i) => ({
    ...column,
    heading: headings[i],
    digits: headings[i] === "t" ? 2 : undefined,
  }));
  const estimates: Block = {
    kind: "table",
    title: `Estimates of ${job.experiment.name}`,
    caption: searching(findings),
    columns,
  };
  const warnings = [fit, ...profiles].flatMap(({ warnings }) => warnings);
  return [
    ...(criteria.k > 0 ? [estimates] : []),
    likelihoodTable(findings),
    ...warnings.map(({ message }): Block => ({ kind: "notice", text: message.replaceAll("`", "") })),
    ...diagnostics(findings),
    ...traceFigure(findings),
    ...profiles.map(({ chart }): Block => ({ kind: "figure", chart })),
  ];
}
