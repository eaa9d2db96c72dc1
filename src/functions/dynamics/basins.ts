import { type Attractor, groupAttractors } from "../../dynamics/attractors.js";
import { periodDefaults, periodOf } from "../../dynamics/period.js";
import { fail } from "../../language/problem.js";
import { maximum, minimum } from "../../stats/descriptive.js";
import { builtin } from "../../values/builtin.js";
import type { Chart } from "../../values/chart.js";
import { formatNumber } from "../../values/format.js";
import { type Paths, type Texts, texts } from "../../values/value.js";
import { heatmap } from "../charts/heatmap.js";
import { chartOptions } from "../charts/options.js";
import { variedIn } from "./subject.js";

const mostAttractors = 24;
/** In the place of a period. */
const stopped = -1;
const pathsParameter = {
  kind: "paths",
  about: "a variable in every run of a sweep of starts, such as `starts.x`",
} as const;

/** The period, least and greatest value of the second half of each run; NaN for a run with missing values. */
function outcomes(paths: Paths): Float64Array {
  const rows = new Float64Array(3 * paths.runs).fill(Number.NaN);
  paths.forEach(({ values, whyMissing }, run, isStopped) => {
    if (isStopped) rows[3 * run] = stopped;
    if (whyMissing) return;
    const late = values.subarray(values.length >> 1);
    rows.set([periodOf(values, periodDefaults.most, periodDefaults.tolerance), minimum(late), maximum(late)], 3 * run);
  });
  return rows;
}

function inWords({ period, low, high }: Attractor): string {
  const [from, to] = [low, high].map((end) => formatNumber(Math.abs(end) < 1e-6 ? 0 : end));
  return period === 1 ? `fixed at ${from}` : `${period > 0 ? `${period}-cycle` : "no cycle"}, ${from} to ${to}`;
}

function attractorsOf(paths: Paths): Texts {
  const rows = paths.remember("attractors 1", () => outcomes(paths));
  const runs = Array.from({ length: paths.runs }, (_, run) => {
    const [period, low, high] = rows.subarray(3 * run);
    return period >= 0 ? { period, low, high } : undefined;
  });
  const grouped =
    groupAttractors(runs, mostAttractors) ??
    fail(
      "H482",
      `The runs of \`${paths.variable}\` end in more than ${mostAttractors} different ways.`,
      "Raise `burn` until they settle, and set `noise: false`. For a continuum of outcomes, draw a measure with `heatmap`.",
    );
  const words = grouped.attractors.map(inWords);
  const names = words.map((name, i) => (words.indexOf(name) < i ? `${name} (${i + 1})` : name));
  const ending = (run: number) => (rows[3 * run] === stopped ? "stops" : "diverges");
  return texts(grouped.positions.map((position, run) => (position === undefined ? ending(run) : names[position])));
}

export const attractor = builtin({
  name: "attractor",
  about:
    'For each run, where a variable ends up, in words: "fixed at 1", "2-cycle, 0.5 to 0.8", "no cycle, 0 to 1", "stops" or "diverges".',
  parameters: { paths: pathsParameter },
  returns: "any",
  run: ({ paths }) => attractorsOf(paths),
});

export const basins = builtin({
  name: "basins",
  about: "Basins of attraction: the starts that a sweep varies, coloured by where a variable ends up.",
  parameters: { paths: pathsParameter, ...chartOptions },
  returns: "chart",
  run({ paths, ...options }, context) {
    const { starts, parameters } = variedIn(paths, "basins");
    const axes = [...starts, ...parameters];
    if (starts.length === 0 || axes.length > 2)
      fail(
        "H482",
        "`basins` needs a sweep of one or two things, of which at least one is a start.",
        "Write `vary init x from -1 to 1` and `points: 100` in a sweep.",
      );
    const [across, up] = axes.map(({ name }) => name.replace(/^init\.(.*)/, "$1 at the start"));
    const labels = new Map([
      ["x", across],
      ["y", up ?? ""],
      ["value", paths.variable],
    ]);
    const args = {
      ...options,
      x: axes[0].values,
      y: axes[1]?.values ?? texts(new Array<string>(paths.runs).fill("attractor")),
      value: attractorsOf(paths),
      discrete: true,
      drop_diverged: false,
      title: options.title ?? "Basins of attraction",
    };
    return heatmap.run(args as never, { ...context, label: (name) => labels.get(name) ?? name }) as Chart;
  },
});
