import { crossCorrelations } from "../../stats/autocorrelation.js";
import { correlation, covariance, maximum } from "../../stats/descriptive.js";
import { requireAligned } from "../../values/alignment.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { reduceAt } from "./groups.js";
import { requireFinite, requireLength, requireVarying, wholeLags } from "./guards.js";

const pair = {
  x: { kind: "sample", about: "the first series" },
  y: { kind: "sample", about: "the second series, of the same length and dates" },
} as const;

export const associationFunctions: Builtin[] = [
  builtin({
    name: "correlation",
    about: "Pearson's correlation of two series.",
    parameters: pair,
    returns: "number",
    run({ x, y }) {
      requireAligned(x, y);
      for (const { values } of [x, y]) requireVarying("`correlation`", values);
      return requireFinite("`correlation`", correlation(x.values, y.values));
    },
  }),
  builtin({
    name: "covariance",
    about: "The covariance of two series, dividing by n − 1.",
    parameters: pair,
    returns: "number",
    run({ x, y }) {
      requireAligned(x, y);
      requireLength("`covariance`", x.values, 2);
      return requireFinite("`covariance`", covariance(x.values, y.values));
    },
  }),
  builtin({
    name: "ccf",
    about:
      "The cross-correlation of `x[t+k]` with `y[t]`, with whole-sample means and sums of squares. At a positive `k`, `y` leads.",
    parameters: { ...pair, k: { kind: "numeric", about: "a lag, which may be negative, or a list of lags" } },
    returns: "numeric",
    run({ x, y, k }) {
      requireAligned(x, y);
      const longest = maximum(wholeLags("ccf", k).map(Math.abs)) || 1;
      for (const { values } of [x, y]) requireVarying("`ccf`", values, longest + 1);
      return reduceAt("ccf", x, undefined, k, (values, lags) => crossCorrelations(values, y.values, lags));
    },
  }),
];
