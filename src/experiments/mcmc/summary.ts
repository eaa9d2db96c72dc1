import { conjugatesOf } from "../../estimate/mcmc/conjugate.js";
import { marginalPrior } from "../../estimate/mcmc/prior.js";
import { parametersBehind } from "../../estimate/state-space/dependence.js";
import { listed } from "../../language/suggest.js";
import { quantiles } from "../../stats/descriptive.js";
import { pooled } from "../../stats/mixing.js";
import type { Chart, Layer } from "../../values/chart.js";
import type { Block } from "../../values/document.js";
import { counted, formatNumber } from "../../values/format.js";
import { type Findings, statistics } from "./findings.js";

const [tracePoints, bins, curvePoints, mostDrawn] = [400, 40, 200, 12];

const headings = {
  mean: "Mean",
  sd: "SD",
  lower: "2.5%",
  median: "Median",
  upper: "97.5%",
  mcse: "MC error",
  ess: "Effective draws",
  rhat: "R-hat",
};

export function traceChart({ kept, labels }: Findings, unknown: number): Chart {
  const layers = kept[unknown].map((chain, i): Layer => {
    const stride = Math.ceil(chain.length / tracePoints);
    const x = new Float64Array(Math.floor(chain.length / stride)).map((_, k) => (k + 1) * stride);
    return { mark: "line", x, y: x.map((draw) => chain[draw - 1]), group: `chain ${i + 1}` };
  });
  return {
    kind: "chart",
    title: `Chains of ${labels[unknown]}`,
    width: "half",
    x: { label: "Draw", domain: [0, 1.05 * kept[unknown][0].length] },
    y: { label: labels[unknown] },
    layers,
  };
}

function countsOf(draws: Float64Array, low: number, width: number): Float64Array {
  const counts = new Float64Array(bins);
  for (let i = 0; i < draws.length; i++) {
    const bin = Math.floor((draws[i] - low) / width);
    if (bin >= 0 && bin < bins) counts[bin]++;
  }
  return counts;
}

export function densityChart({ kept, labels, posterior, statistics: { mean } }: Findings, unknown: number): Chart {
  const draws = pooled(kept[unknown]);
  const [low, high] = quantiles(draws, [0.002, 0.998]);
  const width = (high - low) / bins || 1e-9;
  const heights = countsOf(draws, low, width);
  const from = heights.map((_, i) => low + i * width);
  const y = heights.map((count) => count / (draws.length * width));
  const { lower, upper } = posterior.sampling.prior.unknowns[unknown];
  const [left, right] = [Math.max(lower, low - (bins * width) / 4), Math.min(upper, high + (bins * width) / 4)];
  const x = new Float64Array(curvePoints).map((_, i) => left + ((i + 0.5) * (right - left)) / curvePoints);
  const { region } = posterior.sampling.prior;
  const isRestricted = region && parametersBehind(region.graph, [region.allowed]).includes(unknown);
  // A prior without bound near 0 would flatten the posterior.
  const ceiling = 2 * Math.max(...y);
  const curve = x
    .map(marginalPrior(posterior.sampling.prior, unknown, mean))
    .map((at) => (at > ceiling ? Number.NaN : at));
  return {
    kind: "chart",
    title: `Prior and posterior of ${labels[unknown]}`,
    caption: isRestricted ? "The prior is drawn without the joint restrictions." : undefined,
    width: "half",
    x: { label: labels[unknown] },
    y: { label: "Density" },
    layers: [
      { mark: "bars", from, to: from.map((edge) => edge + width), y, label: "Posterior" },
      { mark: "line", x, y: curve, label: "Prior" },
    ],
  };
}

function methodOf({ posterior: { sampling, samples, filter }, labels, acceptance }: Findings): string {
  const rate = `${formatNumber(100 * acceptance, 0)}% of the proposals were accepted.`;
  if (sampling.sampler === "metropolis") {
    const isApproximate = filter.filter === "extended" || filter.filter === "unscented";
    return `Adaptive Metropolis${isApproximate ? `, on the ${filter.filter} filter's approximate likelihood` : ""}; ${rate}`;
  }
  const conjugate = conjugatesOf(samples[0].space, sampling.prior).map(({ unknown }) => labels[unknown]);
  const others = labels.filter((label) => !conjugate.includes(label));
  const steps = [
    ...(others.length > 0 ? [`${listed(others)} by adaptive rejection Metropolis sampling`] : []),
    ...(conjugate.length > 0 ? [`the hidden states and then ${listed(conjugate)} by Gibbs sampling`] : []),
  ];
  return `The hybrid sampler draws ${steps.join("; then ")}.`;
}

/** The table of a posterior, and the warning if its chains have not mixed. */
export function tableBlocks(findings: Findings): Block[] {
  const { job, kept, labels, posterior, warning } = findings;
  const size = `${counted(kept[0].length, "chain")} of ${counted(kept[0][0].length, "draw")}, after ${counted(posterior.sampling.burn, "draw")} of burn-in.`;
  const columns = statistics.map((name) => ({
    heading: headings[name],
    cells: Array.from(findings.statistics[name], (value) => (Number.isFinite(value) ? value : Number.NaN)),
    digits: name === "ess" ? 0 : name === "rhat" ? 3 : undefined,
  }));
  return [
    {
      kind: "table",
      title: `Posterior of ${job.experiment.name}`,
      caption: `${size} ${methodOf(findings)} The Monte Carlo error is that of the mean.`,
      columns: [{ heading: "Parameter", cells: labels }, ...columns],
    },
    ...(warning ? [{ kind: "notice", text: warning.message.replaceAll("`", "") } as const] : []),
  ];
}

/** What `table fit` shows. */
export function summaryOf(findings: Findings): Block[] {
  const charts = findings.labels
    .slice(0, mostDrawn)
    .flatMap((_, i) => [traceChart(findings, i), densityChart(findings, i)]);
  return [...tableBlocks(findings), ...charts.map((chart): Block => ({ kind: "figure", chart }))];
}
