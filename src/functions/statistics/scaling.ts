import { fail } from "../../language/problem.js";
import { correlogram, powerDecay } from "../../stats/autocorrelation.js";
import { hurstExponent } from "../../stats/hurst.js";
import { fitPowerLaw } from "../../stats/power-law.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { by, reduce } from "./groups.js";
import { requireVarying, sample, undefinedStatistic } from "./guards.js";
import { outcome } from "./results.js";

const hurst = builtin({
  name: "hurst",
  about:
    "The Hurst exponent, by rescaled range (Hurst 1951) or detrended fluctuation analysis (Peng and others 1994). Above 1/2 means long memory; the rescaled range reads a little high.",
  parameters: {
    x: { kind: "sample", about: "a stationary series, such as returns or their absolute values" },
    method: {
      kind: "text",
      about: "the measure of fluctuation",
      choices: ["rescaled_range", "dfa"],
      default: "rescaled_range",
      named: true,
    },
    min_window: { kind: "integer", about: "the first window; each next one doubles", min: 4, default: 16, named: true },
    max_window: {
      kind: "integer",
      about: "the longest window allowed; left out, a quarter of the series",
      min: 8,
      optional: true,
      named: true,
    },
    by,
  },
  returns: "numeric",
  run({ x, method, min_window: shortest, max_window: longest, by: labels }) {
    if (longest !== undefined && longest < 2 * shortest)
      fail("H602", "`hurst` needs at least two windows.", `Make \`max_window\` at least ${2 * shortest}.`);
    return reduce("hurst", x, labels, (values, subject) => {
      requireVarying(subject, values, longest ?? 8 * shortest);
      const exponent = hurstExponent(values, method, shortest, longest);
      if (!Number.isNaN(exponent)) return exponent;
      return undefinedStatistic(subject, "the series is constant within its windows", "Raise `min_window`.");
    });
  },
});

const powerLaw = builtin({
  name: "power_law",
  about:
    "The power law of Clauset, Shalizi and Newman (2009): above `xmin` the density falls as x^-alpha. `alpha` is one more than the tail index that `hill` estimates.",
  parameters: {
    x: sample,
    xmin: {
      kind: "number",
      about: "the start of the tail; left out, the value that gives the least Kolmogorov-Smirnov distance",
      min: 0,
      optional: true,
      named: true,
    },
    min_count: { kind: "integer", about: "the fewest values that the tail may hold", min: 2, default: 10, named: true },
  },
  returns: "record",
  fields: ["alpha", "se", "xmin", "n", "distance"],
  run({ x, xmin, min_count: fewest }, context) {
    if (xmin === 0) fail("H602", "`xmin` of `power_law` must be above 0.", "Leave it out to have it chosen.");
    requireVarying("`power_law`", x.values, fewest);
    const law =
      fitPowerLaw(x.values, { fewest, threshold: xmin }) ??
      undefinedStatistic(
        "`power_law`",
        `it needs ${fewest} values ${xmin === undefined ? "above 0" : `from ${xmin} up`} that are not all the same`,
        "Take absolute values, as in `power_law(abs(r))`, or lower `xmin` or `min_count`.",
      );
    const caption = "The density falls as x^-α from the threshold up. The standard error takes the threshold as known.";
    return outcome("power_law", { title: `Power-law tail of ${context.label("x")}`, caption }, [
      ["alpha", "α", law.alpha],
      ["se", "Standard error", law.standardError],
      ["xmin", "Threshold", law.threshold],
      ["n", "Values in the tail", law.count],
      ["distance", "Kolmogorov-Smirnov distance", law.distance],
    ]);
  },
});

const acfDecay = builtin({
  name: "acf_decay",
  about: "Fits `scale / k^exponent` to the autocorrelations at lags 1 to `lags`, by least squares in levels.",
  parameters: { x: sample, lags: { kind: "integer", about: "the longest lag", min: 3, default: 100 } },
  returns: "record",
  fields: ["exponent", "scale"],
  run({ x, lags }, context) {
    requireVarying("`acf_decay`", x.values, lags + 1);
    const { exponent, scale } = powerDecay(correlogram(x.values, lags));
    if (Number.isNaN(exponent))
      undefinedStatistic(
        "`acf_decay`",
        "no positive power law fits the autocorrelations",
        "Returns have almost none; their absolute values do, as in `acf_decay(abs(r))`.",
      );
    const caption = `A least-squares fit of scale / lag^exponent at lags 1 to ${lags}.`;
    return outcome("acf_decay", { title: `Decay of the autocorrelation of ${context.label("x")}`, caption }, [
      ["exponent", "Exponent", exponent],
      ["scale", "Scale", scale],
    ]);
  },
});

export const scalingFunctions: Builtin[] = [hurst, powerLaw, acfDecay];
