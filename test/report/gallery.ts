import { stylizedFacts } from "../../src/functions/statistics/facts/index.js";
import { series, texts } from "../../src/values/value.js";
import { call } from "../stats/call.js";
import { clustered, cumulated, noise } from "../stats/samples.js";
import { chart, pathsOf, sequence } from "../support/charts.js";
import { documentOf, outline, prose } from "./support.js";

export const herding = `model Herding {
  param phi = 0.12 in [0, 5] "how hard fundamentalists trade"
  param chi = 1.5 in [0, 10]
  param sigma_f = 0.758 in [0, inf]
  process value = random_walk(start: 0, drift: 0, sd: 0.01)
  agent fundamentalists {
    shock noise ~ normal(sd: sigma_f)
    demand = phi * (value - p) + noise
    fitness = -0.327 + 1.79 * (share - chartists.share) + 18.43 * (p - value)^2
  }
  agent chartists {
    demand = if abs(p - value) > 1 then 0 else chi * (p - p[t-1])
    fitness = 0
  }
  switching logit(intensity: 1, lag: 1)
  init p = 0
  p[t+1] = p + 0.01 * sum(a.share * a.demand for a in agents)
  r = 100 * (p - p[t-1])
  shock bad_news at 500 { value -= 0.2 }
}`;

export const arrays = `fn g(x) = 0.5 + atan(x) / pi
model Assets {
  set assets = ["bond", "stock"]
  param n = 4 "the number of traders"
  param payout[k in assets] = [0.01, 0.03] in [0, 1] "dividend yield"
  param rho[j in 1..2, k in 1..2] = [[1, 0.3], [0.3, 1]]
  process regime = markov(probabilities: [[0.9, 0.1], [0.2, 0.8]])
  process d[k in assets] = ar(0.9, mean: payout[k], sd: 0.001)
  agent trader[i in 1..n] {
    param memory = i / n
    shock e[k in assets] ~ normal(sd: rho[1, 2] * regime)
    demand[k in assets] = g(memory * (price[k] - price[k, t-1])) + e[k]
  }
  init price[k in assets] = 1
  price[k, t+1] = price[k] + d[k] + mean(trader[i].demand[k] for i in 1..n)
  index = sum(price[k] for k in assets)
}`;

function logisticMap(columns, kept) {
  const [growth, state] = [[], []];
  for (let column = 0; column < columns; column++) {
    const r = 2.8 + (1.2 * column) / (columns - 1);
    for (let step = 0, x = 0.3; step < 200 + kept; step++) {
      x = r * x * (1 - x);
      if (step < 200) continue;
      growth.push(r);
      state.push(x);
    }
  }
  return { x: growth, y: state };
}

/** One chart of each kind. */
export function galleryCharts() {
  const [r, other] = [clustered(6000, 1), noise(6000, 2)];
  const dates = sequence(r.length, (i) => Date.UTC(1990, 0, 1 + i));
  const walk = cumulated(other.subarray(0, 300));
  const chi = sequence(900, (i) => Math.floor(i / 30) / 10);
  const phi = sequence(900, (i) => (i % 30) / 50);
  const runs = Array.from({ length: 60 }, (_, run) => cumulated(noise(200, 7919 * (run + 3))));
  const half = { width: "half" };
  return [
    chart("line", { y: { returns: series(r, { dates }) }, title: "Daily returns", caption: "In per cent." }),
    chart("line", { y: { price: walk, value: runs[0], trend: runs[1] } }),
    chart("line", { y: { volatility: chi.map((x, i) => 1 + x * x * (1 + other[i] / 5)) }, x: chi, x_label: "χ" }),
    chart("band", { middle: walk, lower: walk.map((y) => y - 3), upper: walk.map((y) => y + 3), label: "value" }),
    chart("fan", { paths: { p: pathsOf(runs) } }),
    chart("histogram", { x: { r }, overlay: "normal", ...half }),
    chart("density", { x: { model: r, noise: other }, log_y: true, ...half }),
    chart("correlogram", { x: { r, "abs(r)": r.map(Math.abs) }, ...half }),
    chart("qq", { x: r, ...half }),
    chart("scatter", { x: other.slice(0, 150), y: r.slice(0, 150).map((y, i) => y + other[i]), line: "fit", ...half }),
    chart("bars", {
      labels: texts(["phi", "chi", "sigma_f"]),
      values: { index: [0.31, 0.44, 0.02] },
      lower: [0.25, 0.4, -0.01],
      upper: [0.37, 0.5, 0.05],
      ...half,
    }),
    chart("heatmap", { x: chi, y: phi, value: chi.map((x, i) => (x * phi[i] > 1.4 ? Number.NaN : x - 3 * phi[i])) }),
    chart("heatmap", { x: chi, y: phi, value: chi.map((x, i) => 1 + Math.floor(2 * x * phi[i])), discrete: true }),
    chart("scatter", { ...logisticMap(600, 100), title: "Bifurcations of the logistic map" }),
  ];
}

function facts() {
  const model = pathsOf(Array.from({ length: 8 }, (_, run) => clustered(1500, 104729 * (run + 1))));
  return call(stylizedFacts.name, { model, market: clustered(1500, 5), market_label: "S&P 500" }).blocks;
}

/** A report with a little of everything. */
export function gallery() {
  const heading = (text) => ({ kind: "heading", level: 2, text });
  const columns = [
    { heading: "Statistic", cells: ["Volatility", "Kurtosis", "Autocorrelation at lag 1"] },
    { heading: "Model", cells: [0.7412, 5.381, -0.012] },
    { heading: "Market", cells: [0.81, 13.2, Number.NaN] },
  ];
  const verdict = (kind, label, holds) => {
    return { kind, label, holds, condition: "median(runs.K) ~ 5.38 +- 0.15", evidence: "5.39 against 5.38 ± 0.15" };
  };
  return documentOf(
    [
      prose`The median tail index is **${"3.81"}**, where $\\alpha = ${"1e-5"}$ and \`runs\` has:\n\n- one\n- two`,
      { kind: "notice", text: "12 of 1,000 replicates diverged." },
      { kind: "table", title: "Moments", caption: "Medians across runs.", columns },
      heading("Models"),
      { kind: "equations", model: outline(herding) },
      { kind: "equations", model: outline(arrays) },
      heading("Charts"),
      ...galleryCharts().map((chart) => ({ kind: "figure", chart })),
      heading("Stylized facts"),
      ...facts(),
    ],
    {
      title: "Herding and the S&P 500",
      verdicts: [verdict("check", "kurtosis", true), verdict("claim", "tails are as fat as the market's", false)],
      provenance: {
        version: "1.2.3",
        scenario: "herding.ham",
        experiments: [{ name: "runs", model: "Herding", seed: "1", size: "1,000 replicates of 3,391 steps" }],
        data: [{ name: "sp500", source: "sp500.csv", sha256: "0123456789abcdef".repeat(4) }],
        overrides: [{ name: "replicates", value: "1000" }],
      },
    },
  );
}
