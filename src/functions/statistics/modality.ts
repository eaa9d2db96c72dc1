import { fail } from "../../language/problem.js";
import { correlogram } from "../../stats/autocorrelation.js";
import { kernelDensity, ruleOfThumbBandwidth } from "../../stats/density.js";
import { findModes, type Interval, narrowestBandwidth } from "../../stats/modes.js";
import { silvermanTest } from "../../stats/silverman.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import type { Chart } from "../../values/chart.js";
import { wrongKind } from "../../values/coerce.js";
import { counted, formatNumber } from "../../values/format.js";
import { recordOf, type Series, series, tableOf } from "../../values/value.js";
import { requireFinite, requireLength, requireVarying, sample, undefinedStatistic } from "./guards.js";
import { outcome } from "./results.js";

const bandwidth = {
  kind: "number",
  about: "the kernel's standard deviation; left out, Silverman's rule of thumb",
  min: 0,
  optional: true,
  named: true,
} as const;

const interval = (about: string) => ({ kind: "sample", about, optional: true, named: true }) as const;

function bandwidthFor(name: string, values: Float64Array, given: number | undefined): number {
  if (given === 0) fail("H602", `\`bandwidth\` of \`${name}\` must be above 0.`, "Leave it out to have it chosen.");
  (given === undefined ? requireVarying : requireLength)(`\`${name}\``, values, 2);
  return given ?? requireFinite(`\`${name}\``, ruleOfThumbBandwidth(values) || Number.NaN);
}

function intervalOf(name: string, ends: Series | undefined): Interval | undefined {
  if (!ends) return undefined;
  const [from, to] = ends.values;
  if (ends.values.length === 2 && from < to) return [from, to];
  return fail("H602", `\`within\` of \`${name}\` must be two numbers, the lower first.`, "Write `within: [-1, 1]`.");
}

const kde = builtin({
  name: "kde",
  about: "A Gaussian kernel density: the `density` at each point `x` of an even grid.",
  parameters: {
    x: sample,
    bandwidth,
    points: { kind: "integer", about: "the size of the grid", min: 2, max: 100_000, default: 512, named: true },
    within: interval("the grid's two ends; left out, three bandwidths beyond the data"),
  },
  returns: "record",
  fields: ["x", "density", "bandwidth"],
  run(args, context) {
    const [from, to] = intervalOf("kde", args.within) ?? [];
    const width = bandwidthFor("kde", args.x.values, args.bandwidth);
    const { x, density } = kernelDensity(args.x.values, { bandwidth: width, points: args.points, from, to });
    if (x[1] - x[0] > 2 * width)
      context.warn({
        code: "H608",
        message: "The grid of `kde` is coarser than its kernel, so it may step over peaks.",
        help: "Raise `points`, or leave out distant values with `within: [from, to]`.",
      });
    const columns = Object.entries({ x: series(x), density: series(density) });
    const chart: Chart = {
      kind: "chart",
      caption: `A Gaussian kernel density with bandwidth ${formatNumber(width)}.`,
      x: { label: context.label("x") },
      y: { label: "Density" },
      layers: [{ mark: "line", x, y: density }],
    };
    return recordOf("the result of `kde`", [...columns, ["bandwidth", width]], {
      summary: () => [{ kind: "figure", chart }],
      table: () => tableOf(columns),
    });
  },
});

const modes = builtin({
  name: "modes",
  about: "Where the kernel density peaks, from left to right. `count(modes(x))` is the number of modes.",
  parameters: {
    x: sample,
    bandwidth,
    prominence: {
      kind: "number",
      about: "the least that a peak must rise above the dip towards a higher one, as a share of the highest",
      min: 0,
      max: 1,
      default: 0.01,
      named: true,
    },
  },
  returns: "series",
  run(args) {
    const { values } = args.x;
    const width = bandwidthFor("modes", values, args.bandwidth);
    const narrowest = narrowestBandwidth(values);
    if (width < narrowest)
      undefinedStatistic(
        "`modes`",
        `a bandwidth of ${formatNumber(width)} is too narrow for values so far apart`,
        `Give a \`bandwidth\` above ${formatNumber(1.001 * narrowest)}, or leave out the distant values.`,
      );
    return series(findModes(values, width, args.prominence));
  },
});

const silverman = builtin({
  name: "silverman",
  about:
    "Silverman's (1981) test, with Hall and York's (2001) correction for one mode. A small `p` rejects that the density has at most `modes` modes.",
  parameters: {
    x: sample,
    modes: { kind: "integer", about: "the most modes under the null hypothesis", min: 1, default: 1 },
    draws: { kind: "integer", about: "the number of resamples", min: 19, max: 100_000, default: 999, named: true },
    seed: { kind: "any", about: "the seed of the resamples, a number or text", default: 1, named: true },
    within: interval("the two ends of the range in which modes count; left out, they count everywhere"),
  },
  returns: "record",
  fields: ["p", "uncorrected_p", "bandwidth", "modes", "draws"],
  run({ x, modes: most, draws, seed, within }, context) {
    if (typeof seed === "object") return wrongKind(seed, "a number or text", "`seed` of `silverman`");
    requireVarying("`silverman`", x.values, 5);
    const test =
      silvermanTest(x.values, { modes: most, draws, seed: String(seed), within: intervalOf("silverman", within) }) ??
      undefinedStatistic(
        "`silverman`",
        `even a very narrow kernel shows no more than ${counted(most, "mode")}`,
        "The test needs a continuous variable, and `within` must cover some of its values.",
      );
    const [persistence] = correlogram(x.values, 1);
    if (persistence > 0.5)
      context.warn({
        code: "H608",
        message: `\`silverman\` assumes independent values, but these have autocorrelation ${formatNumber(persistence, 2)}, so its p-value is likely too small.`,
        help: "Test values that lie far enough apart in time to be nearly independent, such as the last of each replicate.",
      });
    const correction = most === 1 ? " The p-value has Hall and York's correction." : "";
    const caption = `The null hypothesis is at most ${counted(most, "mode")}.${correction}`;
    return outcome(
      "silverman",
      { title: `Silverman's test of ${context.label("x")}`, caption },
      [
        ["modes", "Modes", most],
        ["bandwidth", "Critical bandwidth", test.bandwidth],
        ["p", "p-value", test.p],
        ["draws", "Resamples", draws],
      ],
      { more: [["uncorrected_p", test.uncorrectedP]] },
    );
  },
});

export const modalityFunctions: Builtin[] = [kde, modes, silverman];
