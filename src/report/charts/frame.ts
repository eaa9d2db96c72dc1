import type { Chart } from "../../values/chart.js";
import { fitted, textWidth } from "../svg.js";
import { type Scale, scaleOf } from "./scale.js";

export const fontSize = 12;

/** Where a chart's plotting area lies, below its legend. */
export interface Frame {
  readonly width: number;
  readonly margin: { readonly left: number; readonly right: number; readonly top: number; readonly bottom: number };
  readonly x: Scale;
  readonly y: Scale;
  /** Whether the horizontal axis's labels are slanted to fit. */
  readonly slanted: boolean;
  /** The text size to leave room for: on a phone a full-width figure shrinks, and the page enlarges its text. */
  readonly roomySize: number;
}

const longestLabel = 130;

function widest({ ticks }: Scale, size: number): number {
  return ticks.reduce((most, { label }) => Math.max(most, textWidth(label, size)), 0);
}

/** Category names are cut to length, and skipped where even slanted ones would overlap. */
function legible(scale: Scale): Scale {
  const stride = Math.ceil((scale.ticks.length * 16) / scale.length);
  const ticks = scale.ticks.filter((_, i) => i % stride === 0);
  return {
    ...scale,
    ticks: ticks.map(({ value, label }) => ({ value, label: fitted(label, fontSize, longestLabel) })),
  };
}

export function frameOf(chart: Chart): Frame {
  const half = chart.width === "half";
  const [width, roomySize] = half ? [352, fontSize] : [720, 16];
  const hasGrid = chart.layers.some((layer) => layer.mark === "grid");
  const y = legible(scaleOf(chart, "y", half ? 210 : hasGrid ? 340 : 240, roomySize));
  const left = Math.ceil(Math.max(half ? 52 : 66, widest(y, roomySize) + roomySize + 16));
  const right = half ? 20 : 24;
  const x = legible(scaleOf(chart, "x", width - left - right, roomySize));
  const slanted = chart.x.categories !== undefined && (widest(x, roomySize) + 4) * x.ticks.length > x.length;
  const labels = slanted ? Math.ceil(widest(x, roomySize) * 0.71) + 10 : roomySize;
  return {
    width,
    x,
    y,
    slanted,
    roomySize,
    margin: { left, right, top: 10, bottom: labels + (chart.x.label ? 30 : 14) },
  };
}
