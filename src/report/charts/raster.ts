import { encode } from "fast-png";
import { element } from "../svg.js";
import type { Frame } from "./frame.js";
import type { Trace } from "./thinning.js";

export type Rgba = [number, number, number, number];

/** From `#rrggbb`. */
export function rgba(colour: string, alpha = 255): Rgba {
  const [red, green, blue] = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  return [red, green, blue, alpha];
}

export interface Raster {
  readonly width: number;
  readonly height: number;
  /** Positions in `palette`, by rows from the top. */
  readonly data: Uint8Array;
  readonly palette: Rgba[];
}

/** A PNG stretched over `box`. */
export function image(raster: Raster, box: Record<"x" | "y" | "width" | "height", number>, sharp = false): string {
  const png = Buffer.from(encode({ ...raster, channels: 1, depth: 8 })).toString("base64");
  const style = sharp ? "image-rendering:pixelated" : undefined;
  return element("image", { ...box, preserveAspectRatio: "none", style, href: `data:image/png;base64,${png}` });
}

/** Few shades, because they are what a dense cloud costs in bytes. Each hit darkens a pixel by one. */
const shades = [0, 150, 200, 235, 255];
const resolution = 1.5;

function canvas({ x, y }: Frame, colour: string) {
  const [width, height] = [Math.round(x.length * resolution), Math.round(y.length * resolution)];
  const data = new Uint8Array(width * height);
  const hit = (column: number, row: number) => {
    if (!(column >= 0 && column < width && row >= 0 && row < height)) return;
    const pixel = (height - 1 - Math.floor(row)) * width + Math.floor(column);
    if (data[pixel] < shades.length - 1) data[pixel]++;
  };
  return { hit, raster: { width, height, data, palette: shades.map((alpha) => rgba(colour, alpha)) } };
}

export function rasterPoints({ x, y }: Trace, frame: Frame, colour: string): Raster {
  const { hit, raster } = canvas(frame, colour);
  const size = x.length > 1_000_000 ? 1 : x.length > 20_000 ? 2 : 3;
  const corner = (size - 1) / 2;
  for (let i = 0; i < x.length; i++)
    for (let across = 0; across < size; across++)
      for (let up = 0; up < size; up++) hit(x[i] * resolution + across - corner, y[i] * resolution + up - corner);
  return raster;
}

/** For a line that doubles back too often to be thinned, as a phase plot does. */
export function rasterLine({ x, y }: Trace, frame: Frame, colour: string): Raster {
  const { hit, raster } = canvas(frame, colour);
  for (let i = 0; i < x.length; i++) {
    const [column, row] = [x[i] * resolution, y[i] * resolution];
    const [dx, dy] = [x[i + 1] * resolution - column, y[i + 1] * resolution - row];
    const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)));
    hit(column, row);
    if (!(steps > 1)) continue;
    // Only the part of a stroke that crosses the plot is walked, however far away its ends are.
    const [from, change, size] = Math.abs(dx) > Math.abs(dy) ? [column, dx, raster.width] : [row, dy, raster.height];
    const [enter, leave] = change > 0 ? [-from, size - from] : [from - size, from];
    for (let step = Math.max(1, Math.floor(enter)); step < Math.min(steps, leave + 2); step++)
      hit(column + (dx * step) / steps, row + (dy * step) / steps);
  }
  return raster;
}
