import { fail } from "../../language/problem.js";
import { exp, log } from "../../math/index.js";
import { kernelDensity, ruleOfThumbBandwidth } from "../../stats/density.js";
import { maximum, minimum, present } from "../../stats/descriptive.js";
import { normalDensity } from "../../stats/distributions.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { namesOf } from "./labels.js";
import { chartOptions, finish } from "./options.js";
import { overlay, overlayParameter, requireSample, requireSpread } from "./overlay.js";

/**
 * A sample that is never negative is reflected at zero (Schuster, 1985), so that no mass leaks below it. `lone` is the
 * height that one observation has by itself.
 */
function estimate(values: Float64Array, bandwidth: number, reflects: boolean) {
  const [least, to] = [minimum(values) - 3 * bandwidth, maximum(values) + 3 * bandwidth];
  const from = reflects ? Math.max(0, least) : least;
  const points = Math.min(8192, Math.max(400, Math.ceil((4 * (to - from)) / bandwidth)));
  const grid = { bandwidth, points, from, to };
  const { x, density } = kernelDensity(values, grid);
  const mirrored =
    from > least
      ? kernelDensity(
          values.map((value) => -value),
          grid,
        ).density
      : undefined;
  const y = mirrored ? density.map((height, i) => height + mirrored[i]) : density;
  return { x, y, lone: normalDensity(0) / (values.length * bandwidth) };
}

/** On a logarithmic axis, a stretch with hardly any observations shows only the kernel's own shape. Its peaks are kept. */
function withLonePeaks(y: Float64Array, lone: number) {
  const isSparse = (height: number) => height < 3 * lone;
  const isPeak = (height: number, i: number) => height > lone / 2 && !(y[i - 1] >= height) && !(y[i + 1] > height);
  return {
    line: y.map((height) => (isSparse(height) ? Number.NaN : height)),
    peaks: y.map((height, i) => (isSparse(height) && isPeak(height, i) ? height : Number.NaN)),
  };
}

export const density = builtin({
  name: "density",
  about: "Gaussian kernel densities of one or more samples. The default bandwidth is Silverman's (1986) rule of thumb.",
  parameters: {
    x: { kind: "sample", repeated: true, about: "the samples" },
    overlay: overlayParameter,
    bandwidth: {
      kind: "number",
      named: true,
      optional: true,
      min: 0,
      about: "the kernel's standard deviation, in logarithms with `log_x`",
    },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const names = namesOf(args.x, "density");
    if (args.bandwidth === 0)
      fail("H602", "`bandwidth` of `density` must be above 0.", "Leave it out for the default.");
    const curves = args.x.map((sample) => {
      requireSample(sample, args);
      if (args.bandwidth === undefined) requireSpread(sample, "density");
      const values = args.log_x ? sample.value.values.map(log) : sample.value.values;
      const bandwidth = args.bandwidth ?? ruleOfThumbBandwidth(values);
      const { x, y, lone } = estimate(values, bandwidth, !args.log_x && minimum(values) >= 0);
      const parts = args.log_y ? withLonePeaks(y, lone) : { line: y, peaks: y.map(() => Number.NaN) };
      const unlogged = (heights: Float64Array) =>
        args.log_x ? heights.map((height, i) => height / exp(x[i])) : heights;
      return { x: args.log_x ? x.map(exp) : x, line: unlogged(parts.line), peaks: unlogged(parts.peaks) };
    });
    const shown = curves.flatMap(({ line, peaks }) => [present(line), present(peaks)]).filter((y) => y.length > 0);
    const floor = args.log_y ? Math.min(...shown.map(minimum)) / 2 : 0;
    const dotted = curves.map(({ peaks }) => present(peaks).length > 0);
    const notes = dotted.includes(true) ? ["In the tails, a dot stands for the few observations near it."] : [];
    const layers = [
      ...curves.flatMap(({ x, line, peaks }, i): Layer[] => [
        { mark: "line", label: names.legend[i], x, y: line },
        ...(dotted[i] ? [{ mark: "points", group: names.legend[i], x, y: peaks } as const] : []),
      ]),
      ...args.x.flatMap((sample, i) => overlay(sample, args.overlay, curves[i].x, floor, names.legend[i])),
    ];
    const title = `Density of ${names.together}`;
    return finish({ title, x: { label: names.axis }, y: { label: "density" }, layers, notes }, args, context);
  },
});
