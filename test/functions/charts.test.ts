import { expect, it } from "vitest";
import { texts } from "../../src/values/value.js";
import { expectClose, noise } from "../stats/samples.js";
import { chart, pathsOf, sequence } from "../support/charts.js";

const layer = ({ layers }, mark) => layers.find((each) => each.mark === mark);
const area = ({ from, to, y }) => y.reduce((total, height, i) => total + height * (to[i] - from[i]), 0);

it("line summarises repeated x by the median and a band, and hides no diverged run", () => {
  const x = sequence(202, (i) => i % 2);
  const y = sequence(202, (i) => Math.floor(i / 2) + 1000 * (i % 2));
  const drawn = chart("line", { y: { y }, x });
  expectClose(layer(drawn, "line").y, [50, 1050]);
  expectClose(layer(drawn, "band").lower, [5, 1005]);
  expectClose(layer(drawn, "band").upper, [95, 1095]);
  y[0] = Number.NaN;
  expect(layer(chart("line", { y: { y }, x }), "line").y[0]).toBeNaN();
  const dropped = chart("line", { y: { y }, x, drop_diverged: true });
  expect(layer(dropped, "line").y[0]).toBe(50.5);
  expect(dropped.caption).toContain("left out");
});

it("histogram counts each value once, and is a density under an overlay", () => {
  expect([...layer(chart("histogram", { x: { x: [0, 1, 1, 2, 4] }, bins: 2 }), "bars").y]).toEqual([3, 2]);
  expectClose(area(layer(chart("histogram", { x: { x: noise(500, 1) }, overlay: "normal" }), "bars")), 1);
});

it("density keeps a positive sample's whole mass above zero", () => {
  const { x, y } = layer(chart("density", { x: { x: noise(2000, 1).map(Math.abs) } }), "line");
  expect(x[0]).toBeGreaterThanOrEqual(0);
  const heights = y.slice(1).map((height, i) => (height + y[i]) / 2);
  expectClose(area({ from: x, to: x.slice(1), y: heights }), 1, 1e-3);
});

it("correlogram of an alternating series is (−1)^k (n − k) / n, inside ±1.96 / √n", () => {
  const drawn = chart("correlogram", { x: { x: sequence(100, (i) => i % 2) }, lags: 3 });
  expectClose(layer(drawn, "line").y, [-0.99, 0.98, -0.97]);
  expectClose(layer(drawn, "band").upper[0], 0.1959964, 1e-6);
});

it("qq of a sample against its double lies on y = x / 2", () => {
  const sample = noise(99, 1);
  const { x, y } = layer(chart("qq", { x: sample, against: sample.map((value) => 2 * value) }), "points");
  expectClose(
    y,
    x.map((value) => value / 2),
  );
});

it("fan gives the quantiles across runs", () => {
  const runs = Array.from({ length: 101 }, (_, run) => [1, run]);
  const [outer, inner, middle] = chart("fan", { paths: { p: pathsOf(runs) } }).layers;
  expectClose([outer.lower[1], inner.lower[1], middle.y[1], inner.upper[1], outer.upper[1]], [5, 25, 50, 75, 95]);
});

it("heatmap averages a cell's rows, or takes their commonest category", () => {
  const rows = { x: [0, 0, 0, 1], y: [0, 0, 0, 0], value: [1, 4, 4, 7] };
  expect([...layer(chart("heatmap", rows), "grid").values]).toEqual([3, 7]);
  const { values, categories } = layer(chart("heatmap", { ...rows, discrete: true }), "grid");
  expect([...values].map((value) => categories[value])).toEqual(["4", "7"]);
});

it("scatter fits a power law as a straight line on logarithmic axes, and says what they leave out", () => {
  const warnings = [];
  const given = { x: [0, 1, 2, 4], y: [0, 1, 8, 64], line: "fit", log_x: true, log_y: true };
  const drawn = chart("scatter", given, warnings);
  expect(layer(drawn, "line").label).toMatch(/slope 3$/);
  expect(drawn.caption).toContain("leaves out 1 value");
  expect(warnings).toHaveLength(1);
});

it.each([
  ["line", { y: { y: [1, 2] }, y_limits: [2, 1] }, /the lower first/],
  ["band", { middle: [1], lower: [2], upper: [0] }, /above `upper` at element 1/],
  ["bars", { labels: texts(["a"]), values: { v: [1] }, lower: [0] }, /both `lower` and `upper`/],
  ["correlogram", { x: { x: [1, 2, 3] }, lags: 3 }, /only 3 values/],
  ["fan", { paths: { p: pathsOf([[1], [Number.NaN]]) } }, /diverged in 1 of 2 runs/],
  ["histogram", { x: { x: [-1, 1] }, log_x: true }, /zero or below/],
])("%s refuses what it cannot draw truthfully", (name, given, message) => {
  expect(() => chart(name, given)).toThrow(message);
});
