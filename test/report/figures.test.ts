import { decode } from "fast-png";
import { describe, expect, it, vi } from "vitest";
import { dateTicks, linearTicks, logTicks } from "../../src/report/charts/ticks.js";
import { renderChartPng, renderChartSvg, renderReport } from "../../src/report/index.js";
import { digest } from "../../src/run/digest.js";
import { noise } from "../stats/samples.js";
import { chart, sequence } from "../support/charts.js";
import { gallery } from "./gallery.js";
import { documentOf } from "./support.js";

/** The strokes of the first series, in pixels from the plot's top left corner. */
function strokesOf(svg) {
  const strokes = /<path d="([^"]*)" stroke="#1b7ac0"/.exec(svg)[1].split("M").slice(1);
  return strokes.map((stroke) => {
    const numbers = stroke.match(/-?[\d.]+/g).map(Number);
    const vertices = [numbers.slice(0, 2)];
    for (let i = 2; i + 1 < numbers.length; i += 2)
      vertices.push([vertices.at(-1)[0] + numbers[i], vertices.at(-1)[1] + numbers[i + 1]]);
    return vertices;
  });
}

describe("a line", () => {
  it("of a million points is small, and keeps its extremes", async () => {
    const y = noise(1_000_000, 1);
    [y[250_000], y[250_001]] = [9, -8];
    const svg = await renderChartSvg(chart("line", { y: { y }, y_limits: [-10, 10] }));
    expect(svg.length).toBeLessThan(30_000);
    // The plot is 240 pixels high.
    const heights = strokesOf(svg)[0].map(([, down]) => 10 - down / 12);
    expect(Math.max(...heights)).toBeCloseTo(9, 2);
    expect(Math.min(...heights)).toBeCloseTo(-8, 2);
  });

  it("breaks at missing values, and at jumps when asked", async () => {
    const count = async (y, options?) =>
      strokesOf(await renderChartSvg(chart("line", { y: { y }, ...options }))).length;
    const sawtooth = sequence(30_000, (i) => (i % 10_000) / 10_000);
    expect(await count([1, 2, Number.NaN, 3, 4])).toBe(2);
    expect(await count(sawtooth)).toBe(1);
    expect(await count(sawtooth, { jump: 0.5 })).toBe(3);
  });

  it.each([[[5]], [[2, 2]], [[Number.NaN]], [[]], [[-1.7e308, 1.7e308]], [[0, 1e-320]], [[1, 1 + 2e-16]]])(
    "through %j has no broken coordinate",
    async (y) => expect(await renderChartSvg(chart("line", { y: { y } }))).not.toMatch(/NaN|Infinity|undefined/),
  );
});

it("a dense cloud is a raster", async () => {
  const svg = await renderChartSvg(chart("scatter", { x: noise(300_000, 1), y: noise(300_000, 2) }));
  expect(svg).toContain('href="data:image/png;base64,');
  expect(svg.length).toBeLessThan(150_000);
});

it("ticks are round numbers, powers of ten and calendar dates", () => {
  const labels = (ticks) => ticks.map(({ label }) => label);
  expect(labels(linearTicks([-0.11, 0.21], 3))).toEqual(["−0.1", "0.0", "0.1", "0.2"]);
  expect(labels(logTicks([5e-6, 2e-3], 3))).toEqual(["10⁻⁵", "10⁻⁴", "10⁻³"]);
  expect(labels(dateTicks([Date.UTC(1999, 5), Date.UTC(2002, 5)], 3))).toEqual(["2000", "2001", "2002"]);
});

it("a PNG has a heat map's cells where they belong, and lettering", async () => {
  const heatmap = chart("heatmap", { x: [0, 1, 0, 1], y: [0, 0, 1, 1], value: [0, 0, 0, 1] });
  const { width, height, data } = decode(await renderChartPng(heatmap, 1));
  const colour = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
  expect(width).toBe(720);
  // The two ends of viridis.
  expect(colour(600, 100)).toEqual([253, 231, 37]);
  expect(colour(600, 300)).toEqual([68, 1, 84]);
  expect(colour(150, 100)).toEqual([68, 1, 84]);
  const underAxis = sequence(width * 20, (i) => colour(i % width, height - 1 - Math.floor(i / width))[0]);
  expect(Math.min(...underAxis)).toBeLessThan(150);
});

it("a report is the same bytes in any time zone, and after other reports", async () => {
  const document = gallery();
  const first = await renderReport(document);
  vi.stubEnv("TZ", "Pacific/Auckland");
  const second = await renderReport(document).finally(vi.unstubAllEnvs);
  expect(second).toEqual(first);
});

it("a figure is remembered by its data, whatever its title", async () => {
  const keys = [];
  const remember = (source, compute) => keys.push(digest(source)) && compute();
  const blocks = [{ y: [1, 2] }, { y: [1, 2], title: "New" }, { y: [1, 3] }].map(({ y, title }) => ({
    kind: "figure",
    chart: chart("line", { y: { y }, title }),
  }));
  await renderReport(documentOf(blocks), { remember });
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 2]);
});
