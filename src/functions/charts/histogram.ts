import { exp, log, pow } from "../../math/index.js";
import { maximum, minimum, present, quantiles } from "../../stats/descriptive.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { namesOf } from "./labels.js";
import { chartOptions, finish } from "./options.js";
import { overlay, overlayParameter, requireSample } from "./overlay.js";

interface Bins {
  readonly low: number;
  readonly high: number;
  readonly count: number;
}

/** Freedman and Diaconis (1981), kept to a number that can be seen. Whole numbers get bins of whole widths. */
function binsFor(samples: readonly Float64Array[], count?: number, limits?: Float64Array): Bins {
  const [low, high] = limits ?? [Math.min(...samples.map(minimum)), Math.max(...samples.map(maximum))];
  if (!(high > low)) {
    const room = Math.max(0.5, Math.abs(low) * 1e-6);
    return { low: low - room, high: low + room, count: 1 };
  }
  if (count !== undefined) return { low, high, count };
  const widths = samples.map((values) => {
    const [lower, upper] = quantiles(values, [0.25, 0.75]);
    return 2 * (upper - lower) * pow(values.length, -1 / 3);
  });
  const suggested = Math.min(80, Math.max(8, Math.ceil((high - low) / Math.max(...widths))));
  if (limits || !samples.every((values) => values.every(Number.isInteger))) return { low, high, count: suggested };
  const width = Math.ceil((high - low) / suggested);
  const whole = Math.floor((high - low) / width) + 1;
  return { low: low - 0.5, high: low - 0.5 + whole * width, count: whole };
}

function evenly({ low, high }: Bins, steps: number): Float64Array {
  return Float64Array.from({ length: steps + 1 }, (_, i) => (i === steps ? high : low + ((high - low) * i) / steps));
}

/** A bin holds its lower edge, and the last its upper edge too. */
function tallied(values: Float64Array, edges: Float64Array): Float64Array {
  const counts = new Float64Array(edges.length - 1);
  const [low, high] = [edges[0], edges[counts.length]];
  for (const value of values) {
    if (value < low || value > high) continue;
    let bin = Math.min(counts.length - 1, Math.floor(((value - low) / (high - low)) * counts.length));
    if (value < edges[bin]) bin--;
    else if (bin + 1 < counts.length && value >= edges[bin + 1]) bin++;
    counts[bin]++;
  }
  return counts;
}

export const histogram = builtin({
  name: "histogram",
  about:
    "A histogram of counts, or of densities where there are several samples or an overlay. The default bins follow Freedman and Diaconis (1981).",
  parameters: {
    x: { kind: "sample", repeated: true, about: "the samples" },
    bins: { kind: "integer", named: true, optional: true, min: 1, max: 1000, about: "the number of bins" },
    overlay: overlayParameter,
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const names = namesOf(args.x, "histogram");
    for (const sample of args.x) requireSample(sample, args);
    const along = (values: Float64Array) => (args.log_x ? values.map(log) : values);
    const back = (values: Float64Array) => (args.log_x ? values.map(exp) : values);
    const samples = args.x.map(({ value }) => along(value.values));
    const bins = binsFor(samples, args.bins, args.x_limits && along(args.x_limits.values));
    const edges = evenly(bins, bins.count);
    const [from, to] = [back(edges.slice(0, -1)), back(edges.slice(1))];
    const asDensity = samples.length > 1 || args.overlay !== "none";
    const heights = samples.map((values) =>
      tallied(values, edges).map((count, i) =>
        count === 0 && args.log_y ? Number.NaN : asDensity ? count / (values.length * (to[i] - from[i])) : count,
      ),
    );
    const floor = args.log_y ? Math.min(...heights.map((y) => minimum(present(y)))) / 3 : 0;
    const layers = [
      ...heights.map((y, i): Layer => ({ mark: "bars", label: names.legend[i], from, to, y })),
      ...args.x.flatMap((sample, i) => overlay(sample, args.overlay, back(evenly(bins, 400)), floor, names.legend[i])),
    ];
    const title = `Distribution of ${names.together}`;
    return finish(
      { title, x: { label: names.axis }, y: { label: asDensity ? "density" : "count" }, layers },
      args,
      context,
    );
  },
});
