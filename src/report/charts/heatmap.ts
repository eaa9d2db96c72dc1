import { interpolateViridis } from "d3-scale-chromatic";
import type { Chart, LayerOf } from "../../values/chart.js";
import { grey, palette } from "../theme.js";
import { rangeOf } from "./extent.js";
import type { Frame } from "./frame.js";
import { type Raster, rgba } from "./raster.js";
import { cellEdges, type Scale } from "./scale.js";
import type { Domain } from "./ticks.js";

type Grid = LayerOf<"grid">;

const levels = 64;

/** Viridis (van der Walt and Smith, 2015), unless there are few enough categories for a colour each. */
export function gridColours({ categories }: Grid): string[] {
  if (categories && categories.length <= palette.length) return palette.slice(0, categories.length);
  const count = Math.min(categories?.length ?? levels, 250);
  return Array.from({ length: count }, (_, i) => interpolateViridis(i / (count - 1)));
}

export function valueDomain({ values }: Grid): Domain {
  const [low, high] = rangeOf([values]) ?? [0, 1];
  const room = high - low > 1e-12 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
  return [low - room, high + room];
}

/** The cell under each pixel of an axis, or −1. */
function cellsUnder(edges: Float64Array, scale: Scale): Int32Array {
  const cells = new Int32Array(scale.length).fill(-1);
  const pixels = edges.map((edge) => Math.max(0, Math.round(scale.position(edge))));
  for (let cell = 0; cell + 1 < pixels.length; cell++)
    cells.fill(cell, Math.min(pixels[cell], pixels[cell + 1]), Math.max(pixels[cell], pixels[cell + 1]));
  return cells;
}

/** Missing cells are hatched, so that they pass for no value. */
export function rasterGrid(grid: Grid, chart: Chart, frame: Frame): Raster {
  const colours = gridColours(grid);
  const [low, high] = valueDomain(grid);
  const [clear, hatch, firstColour] = [0, 1, 2];
  const columns = cellsUnder(cellEdges(grid.x, chart.x), frame.x);
  const rows = cellsUnder(cellEdges(grid.y, chart.y), frame.y).reverse();
  const shade = (value: number) =>
    grid.categories
      ? value % colours.length
      : Math.min(levels - 1, Math.floor(((value / 2 - low / 2) / (high / 2 - low / 2)) * levels));
  const data = new Uint8Array(columns.length * rows.length);
  rows.forEach((row, down) => {
    columns.forEach((column, across) => {
      if (row < 0 || column < 0) return;
      const value = grid.values[row * grid.x.length + column];
      data[down * columns.length + across] = Number.isFinite(value)
        ? firstColour + shade(value)
        : (down + across) % 6
          ? clear
          : hatch;
    });
  });
  // The encoder needs the transparent entry to come first.
  const entries = [rgba(grey, 0), rgba(grey), ...colours.map((colour) => rgba(colour))];
  return { width: columns.length, height: rows.length, data, palette: entries };
}
