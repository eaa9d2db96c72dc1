import { pick } from "../../data/calendar.js";
import { fail } from "../../language/problem.js";
import { exp, log } from "../../math/index.js";
import { fitLine, maximum, minimum } from "../../stats/descriptive.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { counted, formatNumber } from "../../values/format.js";
import { coordinatesOf } from "./coordinates.js";
import { type ChartOptions, chartOptions, finish } from "./options.js";

/** The line y = x, over the range that both have. It has many points, as it bends where only one axis is logarithmic. */
export function diagonal(x: Float64Array, y: Float64Array, label: string): Layer {
  const inner = [Math.max(minimum(x), minimum(y)), Math.min(maximum(x), maximum(y))];
  const [low, high] = inner[0] < inner[1] ? inner : [minimum(x), maximum(x)];
  const places = Float64Array.from({ length: 65 }, (_, i) => low + ((high - low) * i) / 64);
  return { mark: "line", label, reference: true, dashed: true, x: places, y: places };
}

/** Least squares in the axes' own terms, so that the line is straight as drawn. */
function fitted(x: Float64Array, y: Float64Array, { log_x, log_y }: ChartOptions): Layer {
  const across = log_x ? x.map(log) : x;
  const { intercept, slope } = fitLine(across, log_y ? y.map(log) : y);
  if (!Number.isFinite(slope))
    fail(
      "H605",
      "No line can be fitted, as `x` of `scatter` has fewer than two different values.",
      "Leave out `line`.",
    );
  const heights = Float64Array.of(minimum(across), maximum(across)).map((end) => intercept + slope * end);
  return {
    mark: "line",
    label: `least squares${log_x || log_y ? " in logarithms" : ""}, slope ${formatNumber(slope)}`,
    x: Float64Array.of(minimum(x), maximum(x)),
    y: log_y ? heights.map(exp) : heights,
  };
}

export const scatter = builtin({
  name: "scatter",
  about: "A scatter plot, with the diagonal or a least-squares line if asked.",
  parameters: {
    x: { kind: "any", about: "the horizontal coordinates: numbers, dates or texts" },
    y: { kind: "series", about: "the vertical coordinates" },
    line: { kind: "text", named: true, default: "none", choices: ["none", "diagonal", "fit"], about: "a line to add" },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const [x, y] = [coordinatesOf(args.x, context.label("x"), "`x` of `scatter`"), args.y.values];
    requireAligned(x, args.y);
    const layers: Layer[] = [{ mark: "points", x: x.values, y }];
    const complete = [...y.keys()].filter((i) => !Number.isNaN(x.values[i] + y[i]));
    if (args.line !== "none") {
      if (x.axis.categories || x.axis.scale === "date")
        fail("H601", "`line` of `scatter` needs numbers on both axes.", "Leave out `line`.");
      const shown = complete.filter((i) => (!args.log_x || x.values[i] > 0) && (!args.log_y || y[i] > 0));
      const [across, up] = [pick(x.values, shown), pick(y, shown)];
      layers.push(args.line === "fit" ? fitted(across, up, args) : diagonal(across, up, "diagonal"));
    }
    const missing = y.length - complete.length;
    const why = args.y.whyMissing ? ` (${args.y.whyMissing})` : "";
    const notes = missing > 0 ? [`Not shown: ${counted(missing, "pair")} with a missing value${why}.`] : [];
    return finish({ x: x.axis, y: { label: context.label("y") }, layers, notes }, args, context);
  },
});
