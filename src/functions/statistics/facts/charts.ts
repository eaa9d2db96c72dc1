import { lagRange } from "../../../stats/autocorrelation.js";
import { normalCdf, normalDensity } from "../../../stats/distributions.js";
import {
  densityGrid,
  type Facts,
  horizons,
  type ReturnFacts,
  tailGrid,
  type VolumeFacts,
  volumeLags,
} from "../../../stats/facts.js";
import type { Axis, Chart, Layer } from "../../../values/chart.js";
import type { Measured, Side } from "./measure.js";

interface Panel<F> {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly at: (facts: F) => Float64Array;
  readonly curve: (facts: F) => Float64Array;
  readonly guide?: Layer;
}

const zero: Layer = { mark: "rule", axis: "y", at: 0 };

/** The least height on a logarithmic axis that is worth drawing a normal curve down to. */
const faintest = 1e-5;

/** So that the axis ends where the curves do. */
function placesWith(x: Float64Array, y: Float64Array): Float64Array {
  return x.map((place, i) => (Number.isNaN(y[i]) ? Number.NaN : place));
}

function normalCurve(x: Float64Array, height: (z: number) => number): Layer {
  const y = x.map((z) => (height(z) >= faintest ? height(z) : Number.NaN));
  return { mark: "line", label: "Normal", reference: true, dashed: true, x: placesWith(x, y), y };
}

function draw<F extends Facts>(panel: Panel<F>, sides: readonly (readonly [string, Measured<F> | undefined])[]): Chart {
  const visible = (y: number) => (Number.isFinite(y) && (panel.y.scale !== "log" || y > 0) ? y : Number.NaN);
  const layers = sides.flatMap(([label, measured]): Layer[] => {
    if (!measured) return [];
    const y = panel.curve(measured.middle).map(visible);
    const x = placesWith(panel.at(measured.middle), y);
    const line: Layer = { mark: "line", label, x, y };
    if (!measured.spread) return [line];
    const lower = panel.curve(measured.spread.lower).map(visible);
    const upper = panel.curve(measured.spread.upper).map((y, i) => (Number.isNaN(lower[i]) ? Number.NaN : y));
    return [{ mark: "band", label, x, lower, upper }, line];
  });
  const { title, x, y, guide } = panel;
  return { kind: "chart", width: "half", title, x, y, layers: guide ? [...layers, guide] : layers };
}

export function factCharts(sides: readonly Side[], lags: number): Chart[] {
  const returns = sides.map((side) => [side.label, side.returns] as const);
  const volumes = sides.map((side) => [side.label, side.volume] as const);
  const byLag = { x: { label: "Lag" }, y: { label: "Autocorrelation" }, at: () => lagRange(1, lags), guide: zero };
  const survival = { y: { label: "Share above", scale: "log" }, at: () => tailGrid } as const;
  const ofReturns: Panel<ReturnFacts>[] = [
    { ...byLag, title: "Autocorrelation of returns", curve: (facts) => facts.correlations },
    { ...byLag, title: "Autocorrelation of absolute returns", curve: (facts) => facts.sizeCorrelations },
    {
      title: "Distribution of returns",
      x: { label: "Standard deviations from the mean" },
      y: { label: "Density", scale: "log" },
      at: () => densityGrid,
      curve: (facts) => facts.density,
      guide: normalCurve(densityGrid, normalDensity),
    },
    {
      ...survival,
      title: "Tail of absolute returns",
      x: { label: "Standard deviations", scale: "log" },
      curve: (facts) => facts.tail,
      guide: normalCurve(tailGrid, (z) => 2 * normalCdf(-z)),
    },
    {
      title: "Kurtosis of longer returns",
      x: { label: "Periods", scale: "log" },
      y: { label: "Excess kurtosis" },
      at: () => horizons,
      curve: (facts) => facts.excessKurtosis,
      guide: zero,
    },
  ];
  const ofVolume: Panel<VolumeFacts>[] = [
    {
      title: "Volume and absolute returns",
      x: { label: "Periods by which volume leads" },
      y: { label: "Cross-correlation" },
      at: () => volumeLags,
      curve: (facts) => facts.crossCorrelations,
      guide: zero,
    },
    {
      title: "Price impact",
      x: { label: "Volume over its mean" },
      y: { label: "Mean |r|, in standard deviations" },
      at: (facts) => facts.binVolume,
      curve: (facts) => facts.binImpact,
    },
    {
      ...survival,
      title: "Tail of volume",
      x: { label: "Volume over its mean", scale: "log" },
      curve: (facts) => facts.tail,
    },
  ];
  return [
    ...ofReturns.map((panel) => draw(panel, returns)),
    ...(sides.some(({ volume }) => volume) ? ofVolume.map((panel) => draw(panel, volumes)) : []),
  ];
}
