import { centred, standardDeviation } from "../../stats/descriptive.js";
import { aggregated, exponentialAverage, rollingMoments } from "../../stats/windows.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { series } from "../../values/value.js";
import { requireFinite, requireLength, requireVarying, sample } from "./guards.js";

const aggregate = builtin({
  name: "aggregate",
  about:
    "Returns over `k` periods: the sum of each whole block of `k` from the start, dated by its last period. A shorter block at the end is left out.",
  parameters: {
    x: { kind: "sample", about: "the log returns" },
    k: { kind: "integer", about: "the number of periods in a block", min: 1 },
    overlap: { kind: "boolean", about: "whether a block ends at every period", default: false, named: true },
  },
  returns: "series",
  run({ x, k, overlap }) {
    requireLength("`aggregate`", x.values, k);
    const values = aggregated(x.values, k, overlap && k > 1);
    const stride = overlap ? 1 : k;
    const { dates, start } = x;
    return series(values, {
      dates: dates && values.map((_, i) => dates[i * stride + k - 1]),
      start: start !== undefined && stride === 1 ? start + k - 1 : undefined,
    });
  },
});

function rolling(
  name: string,
  what: string,
  least: number,
  statistic: (moments: ReturnType<typeof rollingMoments>) => Float64Array,
): Builtin {
  return builtin({
    name,
    about: `The ${what} of the last \`window\` values at each period. It is missing until the first window is full, and wherever a window holds a missing value.`,
    parameters: {
      x: { kind: "series", about: "the series" },
      window: { kind: "integer", about: "the number of periods, the current one included", min: least },
    },
    returns: "series",
    run({ x, window }) {
      requireLength(`\`${name}\``, x.values, window);
      const results = statistic(rollingMoments(x.values, window));
      for (const result of results) if (!Number.isNaN(result)) requireFinite(`\`${name}\``, result);
      const values = new Float64Array(x.values.length).fill(Number.NaN);
      values.set(results, window - 1);
      const early = window > 1 ? `\`${name}\` has no full window before element ${window}` : undefined;
      return { ...x, values, whyMissing: [early, x.whyMissing].filter(Boolean).join(", and ") || undefined };
    },
  });
}

const ema = builtin({
  name: "ema",
  about: "The exponential moving average `m = (1 - alpha) * m[t-1] + alpha * x`.",
  parameters: {
    x: sample,
    alpha: { kind: "number", about: "the weight on the newest value", min: 0, max: 1 },
    start: {
      kind: "number",
      about: "the average before the first value; left out, the first value itself",
      optional: true,
      named: true,
    },
  },
  returns: "series",
  run: ({ x, alpha, start }) => ({ ...x, values: exponentialAverage(x.values, alpha, start) }),
});

const standardize = builtin({
  name: "standardize",
  about: "The series less its mean, over its standard deviation.",
  parameters: { x: sample },
  returns: "series",
  run({ x }) {
    requireVarying("`standardize`", x.values);
    const sd = requireFinite("`standardize`", standardDeviation(x.values) || Number.NaN);
    return { ...x, values: centred(x.values).map((deviation) => deviation / sd) };
  },
});

export const transformFunctions: Builtin[] = [
  aggregate,
  rolling("rolling_mean", "mean", 1, ({ means }) => means),
  rolling("rolling_sd", "standard deviation", 2, ({ variances }) => variances.map(Math.sqrt)),
  ema,
  standardize,
];
