import { covarianceOfRows, type Dependence, invertCovariance } from "../../estimate/msm/loss.js";
import { type Bootstrap, bootstrapOf } from "../../functions/weights.js";
import { fail, type Problem } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import { listed } from "../../language/suggest.js";
import { cholesky, type Rows, squareMatrix } from "../../stats/cholesky.js";
import { dot } from "../../stats/descriptive.js";
import { requireComplete } from "../../values/coerce.js";
import { counted } from "../../values/format.js";
import { bareTerm } from "../../values/term.js";
import { describe, isKind, series, type Value } from "../../values/value.js";
import type { RunContext } from "../kind.js";
import { optionSpan } from "../setup.js";
import { bootstrapWork, Resampler } from "./bootstrap.js";
import type { Estimation } from "./setup.js";
import { rowsOf } from "./works.js";

export interface Scheme extends Required<Bootstrap> {
  /** How the moments' covariance becomes weights, or the weights themselves. */
  readonly rule: "inverse" | "diagonal" | "identity" | Rows;
}

export interface Weighting extends Scheme {
  /** The moments of each resample in which all are defined. */
  readonly resamples: Rows;
  readonly covariance: Rows;
  readonly weights: Rows;
  readonly warnings: readonly Problem[];
}

/** What sampling error in a moment adds to J on average, which is 1 unless the weights were chosen by hand. */
export function unitOf({ weights, covariance }: Weighting): number {
  return weights.reduce((total, row, i) => total + dot(row, covariance[i]), 0) / weights.length;
}

function givenWeights(value: Value, count: number, span: Span): Rows {
  const forms = `Give \`day_bootstrap\`, \`block_bootstrap\`, \`diagonal\`, \`identity\`, a list of ${count}, or ${count} rows of ${count}.`;
  const list = typeof value === "number" ? series([value]) : value;
  if (!isKind(list, "series")) return fail("H432", `The weights cannot be ${describe(value)}.`, forms, span);
  const { values } = requireComplete(list, "`weights:`");
  if (values.length !== count && values.length !== count * count)
    fail("H432", `${counted(values.length, "weight")} cannot serve ${counted(count, "moment")}.`, forms, span);
  const weights = squareMatrix(count, (i, j) =>
    values.length > count ? values[i * count + j] : i === j ? values[i] : 0,
  );
  const size = (i: number, j: number) => Math.sqrt(Math.abs(weights[i][i] * weights[j][j]));
  if (weights.some((row, i) => row.some((weight, j) => Math.abs(weight - weights[j][i]) > 1e-6 * size(i, j))))
    fail("H432", "The matrix of weights is not symmetric.", "Make row i, column j equal to row j, column i.", span);
  const eased = squareMatrix(count, (i, j) => (i === j ? weights[i][i] * (1 + 1e-9) || 1e-300 : weights[i][j]));
  if (cholesky(eased).length < count || values.every((weight) => weight === 0))
    fail(
      "H432",
      "With these weights a worse fit could have a loss that is no higher.",
      "Give weights of 0 or more, not all 0, or a positive semi-definite matrix.",
      span,
    );
  return weights;
}

/** What `weights:` and `bootstrap:` ask for, once it is known to suit the moments and the data. */
export function schemeOf({ experiment, options, observed, moments, sample, length: days }: Estimation): Scheme {
  const { weights = options.bootstrap ?? "block_bootstrap" } = options;
  const span = optionSpan(experiment, options.bootstrap === undefined ? "weights" : "bootstrap");
  const own = bootstrapOf(weights);
  if (own && options.weights !== undefined && options.bootstrap !== undefined)
    fail("H432", "`weights:` names a bootstrap already.", "Remove this line, or write `weights: diagonal`.", span);
  const bootstrap = own ?? bootstrapOf(options.bootstrap ?? "block_bootstrap");
  if (!bootstrap)
    fail("H432", "This is not a bootstrap.", "Write `day_bootstrap` or `block_bootstrap(length: 250)`, say.", span);
  const { draws, length = Math.round(Math.sqrt(days)) } = bootstrap;
  const count = observed.values.length;
  if (2 * length > days)
    fail(
      "H432",
      `Blocks of ${length} are too long to resample ${counted(days, "observation")}.`,
      `Make \`length:\` at most ${Math.floor(days / 2)}, and better a tenth of that.`,
      span,
    );
  if (own && draws <= count)
    fail(
      "H433",
      `The covariance of ${count} moments across ${draws} resamples is singular.`,
      "Raise `draws:` to some thousands.",
      span,
    );
  const resampler = new Resampler(sample, length);
  for (const { label, term } of length === 1 ? moments : []) {
    const obstacle = resampler.prepare(term);
    if (typeof obstacle === "string")
      fail(
        "H434",
        `The day bootstrap cannot resample \`${label}\`: ${obstacle}.`,
        "Use `block_bootstrap`, with blocks longer than the memory that this moment measures.",
        term.span,
      );
  }
  if (own) return { draws, length, rule: "inverse" };
  const isNamed = weights === "diagonal" || weights === "identity";
  return { draws, length, rule: isNamed ? weights : givenWeights(weights, count, optionSpan(experiment, "weights")) };
}

/** A warning for each moment that has to be given the observed series' own blocks, end to end. */
function pastedAmong({ moments, sample }: Estimation, { length }: Scheme): Problem[] {
  const resampler = new Resampler(sample, length);
  return moments.flatMap(({ label, term }): Problem[] => {
    const obstacle = resampler.prepare(term);
    if (typeof obstacle !== "string") return [];
    const message = `In the resamples of \`${label}\`, differences and lags span the joins of the blocks: ${obstacle}.`;
    const help =
      "For a level such as a price, that inflates its variance. Write it with `diff`, `lag` and `subset`, or observe the returns.";
    return [{ code: "H436", message, help, span: term.span }];
  });
}

function failSingular({ experiment, observed: { labels } }: Estimation, { moment, of }: Dependence): never {
  const others = listed(of.map((i) => `\`${labels[i]}\``));
  const cause =
    of.length === 0
      ? "is the same in every resample"
      : of.length === 1
        ? `only repeats ${others}`
        : `is a combination of ${others}`;
  return fail(
    "H433",
    `The moments' covariance is singular, so it gives no weights: moment ${moment + 1}, \`${labels[moment]}\`, ${cause}.`,
    `Remove that moment, or write \`weights: ${of.length === 0 ? "identity" : "diagonal"}\`.`,
    optionSpan(experiment, "moments"),
  );
}

function weightsFrom(estimation: Estimation, { rule }: Scheme, covariance: Rows): Rows {
  if (typeof rule !== "string") return rule;
  const kept = (i: number, j: number) =>
    rule === "identity" ? Number(i === j) : rule === "inverse" || i === j ? covariance[i][j] : 0;
  const inverse = invertCovariance(squareMatrix(covariance.length, kept));
  return "moment" in inverse ? failSingular(estimation, inverse) : inverse;
}

export async function weightingOf(estimation: Estimation, context: RunContext): Promise<Weighting> {
  const { experiment, moments, observed, sample, length, simulation } = estimation;
  const scheme = schemeOf(estimation);
  const width = observed.values.length;
  const spec = {
    moments: { terms: moments.map(({ term }) => bareTerm(term)), sizes: observed.sizes },
    data: sample,
    "block length": scheme.length,
    seed: simulation.seed,
  };
  const task = { work: bootstrapWork, spec, items: scheme.draws, width, cost: length * (15 + 5 * width) };
  const all = rowsOf(await context.run(task, "bootstrap"), width);
  const resamples = all.filter((row) => row.every(Number.isFinite));
  const lost = all.find((row) => !row.every(Number.isFinite));
  const warnings = pastedAmong(estimation, scheme);
  if (lost) {
    const label = observed.labels[lost.findIndex((value) => !Number.isFinite(value))];
    const message = `In ${all.length - resamples.length} of ${counted(all.length, "resample")} a moment is undefined, first \`${label}\`.`;
    const [help, span] = ["Use a moment that rests on more of the observations.", optionSpan(experiment, "moments")];
    if (resamples.length < 0.9 * all.length) fail("H434", message, help, span);
    warnings.push({ code: "H436", message: `${message} They are left out.`, help, span });
  }
  const covariance = covarianceOfRows(resamples);
  return { ...scheme, resamples, covariance, weights: weightsFrom(estimation, scheme, covariance), warnings };
}
