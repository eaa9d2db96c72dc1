import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, it } from "vitest";
import { formatColumn } from "../../src/report/table.js";
import { series } from "../../src/values/value.js";
import { call, expectFields, problemOf } from "../stats/call.js";
import { clustered, expectClose, expected, r, volume } from "../stats/samples.js";

function pathsOf(variable, runs) {
  const cache = new Map();
  const paths = {
    ...{ kind: "paths", variable, runs: runs.length, length: runs[0].length, start: 0, varied: [], passes: 0 },
    forEach(visit) {
      paths.passes++;
      for (const [run, values] of runs.entries()) visit(series(values), run);
    },
    remember: (what, compute) => cache.get(what) ?? cache.set(what, compute()).get(what),
  };
  return paths;
}

function rowOf(section, label) {
  const { columns } = section.blocks.find(({ kind }) => kind === "table");
  const row = columns[0].cells.findIndex((cell) => cell.startsWith(label));
  return columns.slice(1).map((column) => formatColumn(column).cells[row].replaceAll("−", "-"));
}

const rounded = (value) => value.toPrecision(3);

describe("stylized_facts", () => {
  it("shows a market's figures as NumPy and SciPy find them", () => {
    const section = call("stylized_facts", { model: clustered(800, 9), market: r, market_volume: volume, lags: 50 });
    for (const [label, value] of Object.entries({
      "Standard deviation": expected.summaries.sd,
      Skewness: expected.summaries.skewness,
      "Excess kurtosis over 1 period": expected.summaries.kurtosis - 3,
      "Hill index": expected.hill[0],
      "Power-law exponent of the density of |r|": expected.power_law.chosen.alpha,
      "Autocorrelation of |r| at lag 1": expected.acf[1],
      "Decay exponent": expected.acf_decay.exponent,
      "Hurst exponent": expected.hurst.rescaled_range,
      "Correlation of volume with |r|": expected.correlation,
    }))
      expect(rowOf(section, label)[1], label).toBe(rounded(value));
    expect(rowOf(section, "Excess kurtosis over 100")[0]).toBe("not defined");
    expect(rowOf(section, "Price-impact")[0]).toBe("");
    const charts = section.blocks.filter(({ kind }) => kind === "figure").map(({ chart }) => chart);
    expect(charts.map(({ width }) => width)).toEqual(Array(8).fill("half"));
    for (const { layers } of charts.filter(({ y }) => y.scale === "log"))
      expect(layers.some(({ y }) => y.some((height) => height <= 0))).toBe(false);
  });

  it("gives the median and range across runs, and says how many diverged", () => {
    const runs = [1, 3, 2].map((scale) => r.map((x) => scale * x));
    const section = call("stylized_facts", { model: pathsOf("r", [...runs, r.with(900, Number.NaN)]) });
    const [middle, low, high] = [2, 1.1, 2.9].map((scale) => rounded(scale * expected.summaries.sd));
    expect(rowOf(section, "Standard deviation")).toEqual([middle, `${low} to ${high}`]);
    expect(section.blocks[0].text).toContain("1 of 4 runs diverged");
    expect(section.blocks.at(-1).chart.layers.map(({ mark }) => mark)).toEqual(["band", "line", "rule"]);
  });

  it("pairs each run with its own volume, and remembers without confusing volumes of one name", () => {
    const runs = [5, 6, 7].map((seed) => clustered(300, seed));
    const model = pathsOf("r", runs);
    const volumes = (size) =>
      pathsOf(
        "v",
        runs.map((run) => run.map(size)),
      );
    const correlation = (paths) => rowOf(call("stylized_facts", { model, volume: paths }), "Correlation of volume")[0];
    expect(correlation(volumes(Math.abs))).toBe("1.00");
    const { passes } = model;
    expect(correlation(volumes(Math.abs))).toBe("1.00");
    expect(model.passes).toBe(passes);
    expect(correlation(volumes((x) => 100 - Math.abs(x)))).toBe("-1.00");
  });

  it("warns of different units, and refuses what it cannot measure", () => {
    const warnings = [];
    call("stylized_facts", { model: r.map((x) => x / 100), market: r }, warnings);
    expect(warnings.map(({ code }) => code)).toEqual(["H608"]);
    expect(problemOf("stylized_facts", { model: pathsOf("r", [r]), volume })).toMatch("H601");
    expect(problemOf("stylized_facts", { model: r, volume: volume.slice(1) })).toMatch("H604");
    expect(problemOf("stylized_facts", { model: pathsOf("r", [r.with(3, Number.NaN)]) })).toMatch(/H603.*every run/);
    expect(problemOf("stylized_facts", { model: r.slice(0, 50) })).toMatch("H605");
  });
});

const prices = (process.env.HAMLET_DATA ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "sp500_daily_1927_2019.csv"))
  .find(existsSync);

// These values were computed independently, with NumPy and statsmodels.
it.skipIf(!prices)("matches the reference figures of the S&P 500 from 1980 to March 2007", () => {
  const rows = readFileSync(prices, "utf8")
    .split("\n")
    .map((line) => line.split(","));
  const x = rows
    .filter(([date]) => date >= "1980-01-02" && date <= "2007-03-16")
    .map((row) => Math.log(Number(row[4])));
  const returns = x.slice(1).map((price, t) => 100 * (price - x[t]));
  const sizes = returns.map(Math.abs);
  expectClose(call("acf", { x: returns, k: 1 }), 0.019415493022123653);
  expectClose(call("mean", { x: sizes }), 0.7130612785850834);
  expectClose(call("hill", { x: sizes, tail: 0.05 }), 3.255250638246158);
  expectClose(
    call("acf", { x: sizes, k: [1, 5, 10, 25, 50, 100] }),
    [
      0.18454518260033873, 0.2164529885960823, 0.15234938718471808, 0.12255787005058598, 0.10545641858205844,
      0.06804885952333925,
    ],
  );
  expectFields(call("jarque_bera", { x: returns }), { kurtosis: 42.63806573586427, skewness: -1.7345722002025659 });
  expectFields(call("adf", { x, trend: "trend", lags: 5 }), { stat: -1.774728429658972, p: 0.7168145005269259 });
  expectFields(call("adf", { x, trend: "trend" }), { stat: -1.6805153073851948, p: 0.7593396785836233, lags: 34 });
});
