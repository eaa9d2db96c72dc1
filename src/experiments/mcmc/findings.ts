import type { Problem } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { summarise } from "../../stats/mixing.js";
import { formatNumber } from "../../values/format.js";
import { type Job, labelOf } from "../likelihood/fit.js";
import type { Draws, Posterior } from "./work.js";

export const statistics = ["mean", "sd", "lower", "median", "upper", "mcse", "ess", "rhat"] as const;

/** Each statistic of each free parameter. */
export type Statistics = Record<(typeof statistics)[number], Float64Array>;

export interface Findings extends Draws {
  readonly job: Job;
  readonly posterior: Posterior;
  readonly labels: readonly string[];
  readonly statistics: Statistics;
  /** There is one unless the chains have mixed. */
  readonly warning?: Problem;
}

/** Raise it whenever the same draws would give other statistics. */
const version = 1;

/** The limits of Vehtari and others (2021). */
const [highestRhat, leastPerChain] = [1.01, 100];

/** All that the draws depend on, as a key to what is made of them. */
export function drawsKey(posterior: Posterior, { kept }: Draws): unknown {
  return [version, posterior, kept[0].length, kept[0][0].length];
}

function statisticsOf({ kept }: Draws): Float64Array {
  const rows = summarise(kept, [0.025, 0.5, 0.975]).map(({ mean, sd, quantiles, mcse, ess, rhat }) => {
    return [mean, sd, ...quantiles, mcse, ess, rhat];
  });
  return Float64Array.from(statistics.flatMap((_, column) => rows.map((row) => row[column])));
}

function warningOf(
  { experiment }: Job,
  { sampling }: Posterior,
  labels: readonly string[],
  { rhat, ess }: Statistics,
  chains: number,
) {
  const needed = leastPerChain * Math.min(chains, 4);
  const among = (isPoor: (i: number) => boolean) =>
    listed(labels.flatMap((label, i) => (isPoor(i) ? [`\`${label}\``] : [])));
  const [apart, few] = [among((i) => !(rhat[i] <= highestRhat)), among((i) => !(ess[i] >= needed))];
  const worst = Math.max(...rhat);
  const reasons = [
    ...(apart
      ? [`R-hat is above ${highestRhat} for ${apart}${worst < Infinity ? ` (up to ${formatNumber(worst, 3)})` : ""}`]
      : []),
    ...(few
      ? [`there are fewer than ${needed} effective draws of ${few} (down to ${formatNumber(Math.min(...ess), 0)})`]
      : []),
  ];
  if (reasons.length === 0) return undefined;
  return {
    code: "H464",
    message: `The chains of \`${experiment.name}\` have not mixed, so do not rely on its results: ${reasons.join(", and ")}.`,
    help: `Raise \`draws:\` and \`burn:\`${sampling.sampler === "hybrid" ? ", or use `sampler: metropolis`, which does better where a variance is near 0" : ""}. If the traces stay apart, the posterior may have several modes: tighten the priors, or free fewer parameters.`,
    span: experiment.span,
  } satisfies Problem;
}

export function findingsOf(job: Job, posterior: Posterior, draws: Draws): Findings {
  const labels = job.panel.coordinates.map(labelOf);
  const all = job.context.remember(["posterior statistics", drawsKey(posterior, draws)], () => statisticsOf(draws));
  const columns = statistics.map((name, i) => [name, all.slice(i * labels.length, (i + 1) * labels.length)]);
  const found = Object.fromEntries(columns) as Statistics;
  return {
    ...draws,
    job,
    posterior,
    labels,
    statistics: found,
    warning: warningOf(job, posterior, labels, found, draws.kept[0].length),
  };
}
