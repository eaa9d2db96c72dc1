import { fail } from "../../language/problem.js";
import { jarqueBera, ljungBox } from "../../stats/diagnostics.js";
import { dickeyFuller, shortestForDickeyFuller } from "../../stats/unit-root.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { counted } from "../../values/format.js";
import { requireFinite, requireVarying, sample, undefinedStatistic } from "./guards.js";
import { outcome } from "./results.js";

const trendNames = { none: "no constant", constant: "a constant", trend: "a constant and a trend" };

const adf = builtin({
  name: "adf",
  about:
    "The augmented Dickey-Fuller test, with MacKinnon's (1994, 2010) p-value and critical values. A small `p` rejects a unit root.",
  parameters: {
    x: { kind: "sample", about: "the series, in levels" },
    trend: {
      kind: "text",
      about: 'the deterministic terms; "trend" has a constant too',
      choices: ["none", "constant", "trend"],
      default: "constant",
      named: true,
    },
    lags: {
      kind: "integer",
      about: "the number of lagged changes; left out, Akaike's criterion chooses it",
      min: 0,
      max: 1000,
      optional: true,
      named: true,
    },
    max_lags: {
      kind: "integer",
      about: "the most lags that the criterion may choose; left out, 12 (n / 100)^(1/4), rounded up",
      min: 0,
      max: 1000,
      optional: true,
      named: true,
    },
  },
  returns: "record",
  fields: ["stat", "p", "lags", "n", "critical_1", "critical_5", "critical_10"],
  run({ x, trend, lags, max_lags: maxLags }, context) {
    if (lags !== undefined && maxLags !== undefined)
      fail(
        "H602",
        "`adf` takes `lags` or `max_lags`, not both.",
        "`lags` fixes the number; `max_lags` limits a search.",
      );
    requireVarying("`adf`", x.values, shortestForDickeyFuller(lags ?? maxLags ?? 0, trend));
    const test =
      dickeyFuller(x.values, { trend, lags, maxLags }) ??
      undefinedStatistic(
        "`adf`",
        "the series follows from its own past exactly",
        "The test needs noise. A straight line, a cycle or a path at rest has none.",
      );
    const choice = lags === undefined ? " Akaike's criterion chose the lags." : "";
    const caption = `The null hypothesis is a unit root. The regression has ${trendNames[trend]}.${choice}`;
    return outcome("adf", { title: `Augmented Dickey-Fuller test of ${context.label("x")}`, caption }, [
      ["stat", "Statistic", requireFinite("`adf`", test.statistic)],
      ["p", "p-value", test.p],
      ["lags", "Lags", test.lags],
      ["n", "Observations", test.observations],
      ["critical_1", "1% critical value", test.criticalValues[0]],
      ["critical_5", "5%", test.criticalValues[1]],
      ["critical_10", "10%", test.criticalValues[2]],
    ]);
  },
});

const ljungBoxTest = builtin({
  name: "ljung_box",
  about: "Ljung and Box's (1978) test. A small `p` rejects that the first `lags` autocorrelations are all zero.",
  parameters: {
    x: sample,
    lags: { kind: "integer", about: "the number of autocorrelations", min: 1, default: 10 },
    fitted: {
      kind: "integer",
      about: "the number of ARMA parameters fitted, if the series is their residuals",
      min: 0,
      default: 0,
      named: true,
    },
  },
  returns: "record",
  fields: ["stat", "p", "lags", "df"],
  run({ x, lags, fitted }, context) {
    if (fitted >= lags)
      fail("H602", `\`ljung_box\` needs more lags (${lags}) than fitted parameters (${fitted}).`, "Raise `lags`.");
    requireVarying("`ljung_box`", x.values, lags + 1);
    const test = ljungBox(x.values, lags, fitted);
    const caption = `The null hypothesis is no autocorrelation within ${counted(lags, "lag")}.`;
    return outcome("ljung_box", { title: `Ljung-Box test of ${context.label("x")}`, caption }, [
      ["stat", "Statistic", requireFinite("`ljung_box`", test.statistic)],
      ["p", "p-value", test.p],
      ["lags", "Lags", lags],
      ["df", "Degrees of freedom", test.degrees],
    ]);
  },
});

const jarqueBeraTest = builtin({
  name: "jarque_bera",
  about: "Jarque and Bera's (1980) test, from skewness and kurtosis. A small `p` rejects a normal distribution.",
  parameters: { x: sample },
  returns: "record",
  fields: ["stat", "p", "skewness", "kurtosis"],
  run({ x }, context) {
    requireVarying("`jarque_bera`", x.values);
    const test = jarqueBera(x.values);
    const caption = "The null hypothesis is a normal distribution, which has skewness 0 and kurtosis 3.";
    return outcome("jarque_bera", { title: `Jarque-Bera test of ${context.label("x")}`, caption }, [
      ["stat", "Statistic", requireFinite("`jarque_bera`", test.statistic)],
      ["p", "p-value", test.p],
      ["skewness", "Skewness", test.skewness],
      ["kurtosis", "Kurtosis", test.kurtosis],
    ]);
  },
});

export const hypothesisFunctions: Builtin[] = [adf, ljungBoxTest, jarqueBeraTest];
