import { sum } from "../../math/reductions.js";
import { autocorrelations } from "../../stats/autocorrelation.js";
import * as descriptive from "../../stats/descriptive.js";
import { hillIndex, tailCount } from "../../stats/tail.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { by, reduce, reduceAt } from "./groups.js";
import { requireLength, requireVarying, sample, undefinedStatistic, wholeLags } from "./guards.js";

function summary(
  name: string,
  about: string,
  statistic: (values: Float64Array) => number,
  least: number,
  require: (subject: string, values: Float64Array, least: number) => void = requireLength,
): Builtin {
  return builtin({
    name,
    about,
    parameters: { x: sample, by },
    returns: "numeric",
    run: (args) =>
      reduce(name, args.x, args.by, (values, subject) => {
        require(subject, values, least);
        return statistic(values);
      }),
  });
}

const quantile = builtin({
  name: "quantile",
  about: "The value below which a share `q` of the series lies, interpolated linearly (R's type 7).",
  parameters: { x: sample, q: { kind: "numeric", about: "a share, or a list of them", min: 0, max: 1 }, by },
  returns: "numeric",
  run: (args) =>
    reduceAt("quantile", args.x, args.by, args.q, (values, levels, subject) => {
      requireLength(subject, values, 1);
      return descriptive.quantiles(values, levels);
    }),
});

const acf = builtin({
  name: "acf",
  about: "The autocorrelation at lag `k`, with the whole-sample mean and sum of squares.",
  parameters: { x: sample, k: { kind: "numeric", about: "a lag, or a list of them", min: 0 }, by },
  returns: "numeric",
  run(args) {
    const longest = descriptive.maximum(wholeLags("acf", args.k)) || 1;
    return reduceAt("acf", args.x, args.by, args.k, (values, lags, subject) => {
      requireVarying(subject, values, longest + 1);
      return autocorrelations(values, lags);
    });
  },
});

function explainHill(subject: string, values: Float64Array, share: number): never {
  const count = tailCount(values.length, share);
  if (count < 1 || count >= values.length)
    undefinedStatistic(
      subject,
      `a tail of ${share} takes ${count} of the ${values.length} values`,
      "The tail must hold at least one value and leave at least one out. Change `tail`, or use a longer series.",
    );
  const threshold = values.toSorted()[values.length - count - 1];
  return threshold > 0
    ? undefinedStatistic(subject, `the ${count + 1} largest values are all ${threshold}`, "Take a larger `tail`.")
    : undefinedStatistic(
        subject,
        `the value just below the tail is ${threshold}, and it must be positive`,
        "Take absolute values, as in `hill(abs(r), tail: 0.05)`, or a smaller `tail`.",
      );
}

const hill = builtin({
  name: "hill",
  about:
    "Hill's (1975) tail index α, from the `floor(tail * n)` largest values over the next largest. The smaller it is, the fatter the tail.",
  parameters: {
    x: sample,
    tail: { kind: "numeric", about: "the share of values in the tail, or a list of shares", min: 0, max: 1 },
    by,
  },
  returns: "numeric",
  run: (args) =>
    reduceAt("hill", args.x, args.by, args.tail, (values, shares, subject) =>
      shares.map((share) => hillIndex(values, share) || explainHill(subject, values, share)),
    ),
});

export const summaryFunctions: Builtin[] = [
  summary("sum", "The sum of the values.", sum, 0),
  summary("product", "The product of the values.", (values) => values.reduce((all, value) => all * value, 1), 0),
  summary("mean", "The arithmetic mean.", descriptive.mean, 1),
  summary("median", "The middle value, or the mean of the middle two.", descriptive.median, 1),
  summary("sd", "The standard deviation, dividing by n − 1.", descriptive.standardDeviation, 2),
  summary("variance", "The variance, dividing by n − 1.", descriptive.variance, 2),
  summary(
    "skewness",
    "The third central moment over the second to the power 3/2.",
    descriptive.skewness,
    2,
    requireVarying,
  ),
  summary(
    "kurtosis",
    "The fourth central moment over the square of the second. A normal has kurtosis 3.",
    descriptive.kurtosis,
    2,
    requireVarying,
  ),
  quantile,
  acf,
  hill,
];
