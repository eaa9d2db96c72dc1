import { exp, log } from "../../math/index.js";
import type { Axis, Chart } from "../../values/chart.js";
import { textWidth } from "../svg.js";
import { extentOf, rangeOf, type Side } from "./extent.js";
import { type Domain, dateTicks, linearTicks, logTicks, type Tick } from "./ticks.js";

/** An axis of a known length. Thinning, rasters and marks all place data through it. */
export interface Scale {
  readonly length: number;
  readonly ticks: readonly Tick[];
  /** Pixels from the axis's low end; NaN for what it cannot show. */
  position(value: number): number;
}

const day = 86_400_000;

function transformOf(axis: Axis) {
  return axis.scale === "log"
    ? { forward: (value: number) => (value > 0 ? log(value) : Number.NaN), back: exp }
    : { forward: (value: number) => value, back: (value: number) => value };
}

/** The bounds of a heat map's cells, halfway between their centres as the axis shows them. */
export function cellEdges(centres: Float64Array, axis: Axis): Float64Array {
  const { forward, back } = transformOf(axis);
  const places = centres.map(forward);
  const last = places.length - 1;
  if (last < 1) return Float64Array.of(places[0] - 0.5, places[0] + 0.5).map(back);
  const place = (i: number) =>
    i < 0 ? 2 * places[0] - places[1] : i > last ? 2 * places[last] - places[last - 1] : places[i];
  return Float64Array.from({ length: last + 2 }, (_, i) => back((place(i - 1) + place(i)) / 2));
}

function domainOf(chart: Chart, side: Side): Domain {
  const axis = chart[side];
  if (axis.domain && axis.domain[0] < axis.domain[1]) return axis.domain;
  if (axis.categories) return [-0.5, Math.max(1, axis.categories.length) - 0.5];
  const cells = rangeOf(chart.layers.flatMap((layer) => (layer.mark === "grid" ? [cellEdges(layer[side], axis)] : [])));
  if (cells && cells[0] < cells[1]) return cells;
  const { forward, back } = transformOf(axis);
  const extent = extentOf(chart, side) ?? (axis.scale === "log" ? [1, 10] : [0, 1]);
  const [low, high] = extent.map(forward);
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= 1e-12 * size) {
    const room = axis.scale === "date" ? 2 * day : axis.scale === "log" ? 1 : size / 10 || 1;
    return [back(low - room), back(high + room)];
  }
  const has = (...marks: string[]) => chart.layers.some((layer) => marks.includes(layer.mark));
  if (side === "x" && !has("points", "bars", "intervals", "rule")) return extent;
  const room = (high / 2 - low / 2) * (side === "x" ? 0.05 : 0.09);
  // Bars and densities stand on their axis.
  const grounded = side === "y" && extent[0] === 0;
  const finite = (value: number) => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));
  return [grounded && has("bars") ? 0 : finite(back(low - room)) || extent[0], finite(back(high + room))];
}

function ticksOf(chart: Chart, side: Side, domain: Domain, count: number): Tick[] {
  const { categories, scale } = chart[side];
  if (categories) return categories.map((label, value) => ({ value, label }));
  if (scale === "date") return dateTicks(domain, count);
  if (scale === "log") return logTicks(domain, count);
  const whole = side === "x" && chart.layers.every((layer) => "x" in layer && layer.x.every(Number.isInteger));
  return linearTicks(domain, count, whole && domain[1] - domain[0] >= 2);
}

export function scaleOf(chart: Chart, side: Side, length: number, fontSize: number): Scale {
  const domain = domainOf(chart, side);
  const { forward } = transformOf(chart[side]);
  // Halves, so that a path on its way to infinity still has a finite span.
  const [low, high] = domain.map((end) => forward(end) / 2);
  const crowded = (ticks: readonly Tick[]) =>
    side === "x" && ticks.some(({ label }) => (textWidth(label, fontSize) + 8) * ticks.length > length);
  let count = Math.max(4, Math.round(length / (side === "x" ? 80 : 48)));
  let ticks = ticksOf(chart, side, domain, count);
  while (count > 1 && crowded(ticks)) ticks = ticksOf(chart, side, domain, --count);
  return {
    length,
    ticks,
    position(value) {
      const pixels = ((forward(value) / 2 - low) / (high - low)) * length;
      return Number.isFinite(value) ? Math.max(-1e6, Math.min(1e6, pixels)) : Number.NaN;
    },
  };
}
