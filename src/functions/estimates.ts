import { fail } from "../language/problem.js";
import { chiSquareSurvival } from "../stats/distributions.js";
import { builtin, type Labelled } from "../values/builtin.js";
import { columnsOf } from "../values/display.js";
import { formatNumber } from "../values/format.js";
import { describe, isKind, recordOf, series, tableOf, texts, type Value } from "../values/value.js";
import { outcome } from "./statistics/results.js";

/** A search may end this far short of its maximum. */
const slack = 1e-3;

function fitOf({ label, value }: Labelled<Value>) {
  if (!isKind(value, "record") || typeof value.get("sample") !== "string")
    return fail(
      "H601",
      `\`${label}\` is ${describe(value)}, which has no likelihood.`,
      "Give an estimate with `method: mle` or `method: em`.",
    );
  const [loglik, error, k, aic, bic] = ["loglik", "loglik_se", "k", "aic", "bic"].map(
    (name) => value.get(name) as number,
  );
  return { label, sample: value.get("sample") as string, loglik, error, k, aic, bic };
}

function comparableFits(given: readonly Labelled<Value>[]) {
  const fits = given.map(fitOf);
  const other = fits.find(({ sample }) => sample !== fits[0].sample);
  if (other)
    fail(
      "H421",
      `\`${fits[0].label}\` and \`${other.label}\` are not likelihoods of the same data: ${fits[0].sample}, against ${other.sample}.`,
      "Observe the same series in both, with the same diffuse starts. `skip:` leaves out observations that only one of them counts.",
    );
  return fits;
}

const likelihoodRatio = builtin({
  name: "likelihood_ratio",
  about:
    "Tests a model against a larger one that contains it (Wilks 1938). The p-value is too high where the restriction is a bound of the larger model.",
  parameters: {
    restricted: { kind: "any", about: "the estimate with fewer free parameters" },
    full: { kind: "any", about: "the estimate with more" },
  },
  returns: "record",
  fields: ["statistic", "df", "p"],
  run(given, context) {
    const [restricted, full] = comparableFits(
      (["restricted", "full"] as const).map((name) => ({ label: context.label(name), value: given[name] })),
    );
    const df = full.k - restricted.k;
    if (df <= 0)
      fail(
        "H421",
        `\`${full.label}\` has ${full.k} free parameters, and must have more than the ${restricted.k} of \`${restricted.label}\`.`,
        "Give the smaller model first. For models of which neither contains the other, use `compare_fits`.",
      );
    const gain = full.loglik - restricted.loglik;
    if (gain < -slack - 3 * (full.error + restricted.error))
      fail(
        "H421",
        `\`${full.label}\` fits worse than \`${restricted.label}\`, by ${formatNumber(-gain)}, so it does not contain it or has missed its maximum.`,
        `Start it from the other's estimates, with \`set ${restricted.label}.params\`.`,
      );
    const statistic = 2 * Math.max(gain, 0);
    return outcome(
      "likelihood_ratio",
      {
        title: `Likelihood-ratio test of ${restricted.label} against ${full.label}`,
        caption: "A small p-value rejects the smaller model.",
      },
      [
        ["statistic", "Statistic", statistic],
        ["df", "Degrees of freedom", df],
        ["p", "p-value", chiSquareSurvival(statistic, df)],
      ],
    );
  },
});

const compareFits = builtin({
  name: "compare_fits",
  about: "The log-likelihood, AIC and BIC of several estimates on the same data, in one table.",
  parameters: {
    fits: { kind: "any", about: 'the estimates, each of which may be headed as in `"Linear": fit`', repeated: true },
  },
  returns: "record",
  fields: ["fit", "loglik", "k", "aic", "bic"],
  run({ fits: given }) {
    if (given.length === 0) fail("H602", "`compare_fits` has nothing to compare.", "Give it estimates.");
    const fits = comparableFits(given);
    const numbers = (["loglik", "k", "aic", "bic"] as const).map(
      (name) => [name, series(fits.map((fit) => fit[name]))] as const,
    );
    const fields = [["fit", texts(fits.map(({ label }) => label))] as const, ...numbers];
    const headings = ["Model", "Log-likelihood", "Free parameters", "AIC", "BIC"];
    const columns = columnsOf(tableOf(fields)).map(({ heading, cells }, i) => ({
      heading: headings[i],
      cells,
      digits: heading === "k" ? 0 : 2,
    }));
    return recordOf("a comparison of fits", fields, {
      summary: () => [{ kind: "table", title: "Models compared", caption: "The lowest AIC or BIC is best.", columns }],
      table: () => tableOf(fields),
    });
  },
});

export const estimateFunctions = [likelihoodRatio, compareFits];
