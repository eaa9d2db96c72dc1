import { columnOf } from "../../estimate/msm/loss.js";
import { formatP } from "../../functions/statistics/results.js";
import { quantile } from "../../stats/descriptive.js";
import type { Block } from "../../values/document.js";
import { counted, formatNumber } from "../../values/format.js";
import { chartsOf } from "./charts.js";
import type { Findings } from "./findings.js";

const percent = (share: number) => `${formatNumber(100 * share, 1)}%`;

/** A column's cells differ in size, so each has its own digits. */
const each = (values: ArrayLike<number>) =>
  Array.from(values, (value) => (Number.isNaN(value) ? value : formatNumber(value)));

function estimatesTable({ estimation, fit: { endings, median, chosen }, inference }: Findings): Block[] {
  const { experiment, free, options } = estimation;
  if (free.length === 0) return [];
  const points = endings.filter(({ J }) => J < Infinity).map(({ point }) => point);
  const across = (heading: string, level: number) => ({
    heading,
    cells: each(free.map((_, i) => quantile(columnOf(points, i), level))),
  });
  const method = options.optimizer === "cma_es" ? "CMA-ES" : "Nelder-Mead";
  const seeds =
    endings.length > 1
      ? ` on each of ${counted(endings.length, "seed")}. The estimate is that of seed ${chosen + 1}, whose J is the median. The range across seeds shows the noise of simulation and search alone`
      : "";
  const explained = estimation.isDated
    ? " They count what a feed or a shock explains as noise, and so are too large."
    : "";
  return [
    {
      kind: "table",
      title: `Estimates of ${experiment.name}`,
      caption: `J was minimised by ${method}${seeds}. Standard errors allow for sampling error in the data and in the simulation.${explained}`,
      columns: [
        { heading: "Parameter", cells: free.map(({ name }) => name) },
        { heading: "Start", cells: each(free.map(({ start }) => start)) },
        { heading: "Estimate", cells: each(median.point) },
        { heading: "Standard error", cells: each(inference.parameters.se) },
        ...(points.length > 1 ? [across("Seeds, 5%", 0.05), across("Seeds, 95%", 0.95)] : []),
      ],
    },
  ];
}

function momentsTable({ estimation, weighting, surroundings, fitness }: Findings): Block {
  const { experiment, observed, options } = estimation;
  const drawn = weighting.length === 1 ? "single days" : `blocks of ${weighting.length}`;
  return {
    kind: "table",
    title: `Moments of ${experiment.name}`,
    caption: `The band is 1.96 standard errors either side of the observed moment, from ${counted(weighting.resamples.length, "resample")} of ${drawn}. Coverage is the share of ${counted(options.coverage_runs, "fresh run")} of the data's length that fall inside it.`,
    columns: [
      { heading: "", cells: observed.labels.map((_, i) => i + 1) },
      { heading: "Moment", cells: observed.labels },
      { heading: "Observed", cells: each(observed.values) },
      { heading: "Fitted", cells: each(surroundings.fitted) },
      { heading: "Band from", cells: each(fitness.bands.lower) },
      { heading: "to", cells: each(fitness.bands.upper) },
      { heading: "Coverage", cells: Array.from(fitness.coverage.each, percent) },
    ],
  };
}

function fitTable({ estimation, weighting: { rule }, fit, inference: { p, df }, fitness }: Findings): Block {
  const names = {
    inverse: "the inverse of their covariance",
    diagonal: "the inverses of their variances",
    identity: "equal weights",
  };
  const test =
    df > 0
      ? "The p-value is the share of resamples that would leave a J this high if the model were true, so a small one rejects it."
      : "With no more moments than parameters, J cannot test the model, and has no p-value.";
  const lost = fitness.ofRuns.filter((J) => J === Infinity).length;
  const diverged = lost > 0 ? ` ${counted(lost, "run")} diverged or left a moment undefined, and count as misses.` : "";
  return {
    kind: "table",
    title: `Loss and coverage of ${estimation.experiment.name}`,
    caption: `J weighs the moments' errors with ${typeof rule === "string" ? names[rule] : "the given weights"}. ${test} The critical J is the one that 5% of the data's resamples exceed. The last two columns count runs of the data's length: those with a J below it, and those with every moment in its band.${diverged}`,
    columns: [
      { heading: "J", cells: [fit.median.J] },
      { heading: "Spare moments", cells: [df] },
      { heading: "p-value", cells: [p], write: formatP },
      { heading: "Critical J", cells: [fitness.critical] },
      { heading: "Runs below it", cells: [percent(fitness.accepted)] },
      { heading: "Joint coverage", cells: [percent(fitness.coverage.joint)] },
    ],
  };
}

/** What `table fit` shows. */
export function summaryOf(findings: Findings): Block[] {
  return [
    ...estimatesTable(findings),
    ...findings.warnings.map(({ message }): Block => ({ kind: "notice", text: message.replaceAll("`", "") })),
    momentsTable(findings),
    fitTable(findings),
    ...chartsOf(findings).map((chart): Block => ({ kind: "figure", chart })),
  ];
}
