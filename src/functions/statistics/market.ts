import { fail } from "../../language/problem.js";
import { minimum } from "../../stats/descriptive.js";
import { extremeRuns, priceImpact } from "../../stats/market.js";
import { requireAligned } from "../../values/alignment.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import type { Chart } from "../../values/chart.js";
import { type ColumnValue, series } from "../../values/value.js";
import { requireLength, requireVarying, undefinedStatistic } from "./guards.js";
import { outcome } from "./results.js";

const returns = { kind: "sample", about: "the returns" } as const;

export function requireVolumes(name: string, volumes: Float64Array): void {
  const least = minimum(volumes);
  if (least < 0)
    fail(
      "H602",
      `A volume in \`${name}\` is negative: ${least}.`,
      "Take absolute values of signed demands with `abs`.",
    );
}

const impact = builtin({
  name: "price_impact",
  about:
    "The mean absolute return in bins of volume, and the fit `impact = scale * volume^exponent` to them. An exponent below 1 means that impact is concave.",
  parameters: {
    r: returns,
    volume: { kind: "sample", about: "the volume traded in the period of each return" },
    bins: { kind: "integer", about: "the number of bins, of equal count", min: 2, default: 20, named: true },
  },
  returns: "record",
  fields: ["exponent", "scale", "volume", "impact"],
  run({ r, volume, bins }, context) {
    requireAligned(r, volume);
    requireVolumes("price_impact", volume.values);
    requireVarying("`price_impact`", volume.values, bins);
    const curve = priceImpact(r.values, volume.values, bins);
    if (Number.isNaN(curve.exponent))
      undefinedStatistic(
        "`price_impact`",
        curve.volume.length < 2 ? "the volumes fall in one bin" : "a whole bin has no volume or no price change",
        "Leave out the periods with no recorded volume, or change `bins`.",
      );
    const chart: Chart = {
      kind: "chart",
      x: { label: context.label("volume") },
      y: { label: "Mean absolute return" },
      layers: [{ mark: "points", x: curve.volume, y: curve.impact }],
    };
    const caption = `A fit in logarithms of scale × volume^exponent to ${curve.volume.length} bins of volume.`;
    return outcome(
      "price_impact",
      { title: `Price impact on ${context.label("r")}`, caption },
      [
        ["exponent", "Exponent", curve.exponent],
        ["scale", "Scale", curve.scale],
      ],
      {
        columns: [
          ["volume", series(curve.volume)],
          ["impact", series(curve.impact)],
        ],
        blocks: [{ kind: "figure", chart }],
      },
    );
  },
});

export const runLength = {
  kind: "integer",
  about: "the fewest moves in one direction that make a run",
  min: 1,
  default: 10,
  named: true,
} as const;

export const runSize = {
  kind: "number",
  about: "the total move that a run must exceed, in the units of the returns",
  min: 0,
  default: 0,
  named: true,
} as const;

const runs = builtin({
  name: "extreme_runs",
  about:
    "Spikes and crashes (Johnson and others 2013): runs of at least `length` moves in one direction that total more than `size`. `from` and `to` give each run's dates, or its `t` in a simulated path, or else its positions.",
  parameters: { r: returns, length: runLength, size: runSize },
  returns: "record",
  fields: ["count", "spikes", "crashes", "from", "to", "moves", "total"],
  run({ r, length, size }, context) {
    requireLength("`extreme_runs`", r.values, 1);
    const found = extremeRuns(r.values, length, size);
    const spikes = found.filter(({ total }) => total > 0).length;
    const { dates, start = 1 } = r;
    const times = (end: "first" | "last"): ColumnValue =>
      dates
        ? { kind: "dates", values: Float64Array.from(found, (run) => dates[run[end]]) }
        : series(found.map((run) => start + run[end]));
    const caption = `Runs of at least ${length} moves in one direction${size > 0 ? ` that total more than ${size}` : ""}.`;
    return outcome(
      "extreme_runs",
      { title: `Spikes and crashes in ${context.label("r")}`, caption },
      [
        ["count", "Runs", found.length],
        ["spikes", "Spikes", spikes],
        ["crashes", "Crashes", found.length - spikes],
      ],
      {
        columns: [
          ["from", times("first")],
          ["to", times("last")],
          ["moves", series(found.map(({ moves }) => moves))],
          ["total", series(found.map(({ total }) => total))],
        ],
      },
    );
  },
});

export const marketFunctions: Builtin[] = [impact, runs];
