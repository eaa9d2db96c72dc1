import type { LayerOf } from "../../values/chart.js";
import { element, fitted, label, textWidth } from "../svg.js";
import { grey, ink, muted } from "../theme.js";
import { type Frame, fontSize } from "./frame.js";
import { gridColours, valueDomain } from "./heatmap.js";
import { image, rgba } from "./raster.js";
import type { Styled } from "./styles.js";
import { linearTicks } from "./ticks.js";

interface Entry {
  readonly text: string;
  /** Drawn from the origin, which is halfway up the row. */
  readonly swatch: string;
  readonly swatchWidth: number;
}

const rowHeight = 20;
const mostEntries = 40;
const patch = { y: -6, width: 18, height: 12 };
const entry = (text: string, swatch: string, swatchWidth = patch.width): Entry => ({ text, swatch, swatchWidth });

function swatchOf({ layer, colour, opacity, dash }: Styled, all: readonly Styled[]): string {
  const filled = element("rect", { ...patch, fill: colour, opacity: String(opacity) });
  switch (layer.mark) {
    case "points":
      return element("circle", { cx: 9, r: 3, fill: colour });
    case "bars":
      return filled;
    case "band": {
      // An inner band is seen through those drawn before it.
      const same = all.filter((other) => other.layer.mark === "band" && other.colour === colour);
      return filled.repeat(same.findIndex((other) => other.layer === layer) + 1);
    }
    case "intervals":
      return element("path", { d: "M9,-6v12m-3,0h6m-6,-12h6", fill: "none", stroke: colour, "stroke-width": 1.3 });
    default:
      return element("path", { d: "M0,0h18", stroke: colour, "stroke-width": 2, "stroke-dasharray": dash?.join(" ") });
  }
}

function colourBar(grid: LayerOf<"grid">, width: number): Entry {
  const palette = gridColours(grid).map((colour) => rgba(colour));
  const ramp = { width: palette.length, height: 1, data: Uint8Array.from(palette.keys()), palette };
  const [low, high] = valueDomain(grid);
  const ticks = linearTicks([low, high], 4).map(({ value, label: numeral }) => {
    const x = ((value / 2 - low / 2) / (high / 2 - low / 2)) * width;
    const text = label(numeral, { x, y: 22, "text-anchor": "middle", fill: muted });
    return element("path", { d: "M0,5v4", transform: `translate(${x.toFixed(1)})`, stroke: muted }) + text;
  });
  return entry(grid.label ?? "", image(ramp, { x: 0, y: -6, width, height: 11 }) + ticks.join(""), width + 4);
}

function gridEntries(grid: LayerOf<"grid">, frame: Frame): Entry[] {
  const colours = gridColours(grid);
  const values = grid.categories
    ? [
        ...(grid.label ? [entry(`${grid.label}:`, "", -6)] : []),
        ...grid.categories.map((name, i) =>
          entry(name, element("rect", { ...patch, fill: colours[i % colours.length] })),
        ),
      ]
    : [colourBar(grid, Math.round(frame.x.length * 0.5))];
  const hatching = element("path", {
    d: "M0,-6h18v12h-18zM0,6l12,-12M6,6l12,-12M12,6l6,-6M0,0l6,-6",
    fill: "none",
    stroke: grey,
  });
  return grid.values.every(Number.isFinite) ? values : [...values, entry("missing", hatching)];
}

function entriesOf(layers: readonly Styled[], frame: Frame): Entry[] {
  const marks = layers.filter(({ layer }) => layer.mark !== "grid");
  const labels = [...new Set(marks.flatMap(({ layer }) => layer.label || []))];
  const entries = [
    ...layers.flatMap(({ layer }) => (layer.mark === "grid" ? gridEntries(layer, frame) : [])),
    ...labels.map((text) =>
      entry(text, marks.map((each) => (each.layer.label === text ? swatchOf(each, marks) : "")).join("")),
    ),
  ];
  if (entries.length <= mostEntries) return entries;
  return [...entries.slice(0, mostEntries), entry(`and ${entries.length - mostEntries} more`, "", 0)];
}

/** Entries in rows above the plot. */
export function drawLegend(layers: readonly Styled[], frame: Frame): { svg: string; height: number } {
  const entries = entriesOf(layers, frame);
  const { left } = frame.margin;
  const hasBar = layers.some(({ layer }) => layer.mark === "grid" && !layer.categories);
  let [x, y, height] = [left, 14, hasBar ? 38 : entries.length > 0 ? 20 : 0];
  const drawn = entries.map(({ text, swatch, swatchWidth }) => {
    const shown = fitted(text, frame.roomySize, frame.width - left - swatchWidth - 10);
    const width = Math.ceil(swatchWidth + 6 + textWidth(shown, frame.roomySize));
    if (x > left && x + width > frame.width - 4) [x, y, height] = [left, height + 14, height + rowHeight];
    const transform = `translate(${x},${y})`;
    x += width + 12;
    return element("g", { transform }, swatch + label(shown, { x: swatchWidth + 6, y: 4, fill: ink }));
  });
  return { svg: element("g", { "font-size": fontSize }, drawn.join("")), height };
}
