import type { Chart, LayerOf } from "../../values/chart.js";
import type { Frame } from "./frame.js";
import { rasterGrid } from "./heatmap.js";
import { type Raster, rasterLine, rasterPoints } from "./raster.js";
import type { Scale } from "./scale.js";
import type { Styled } from "./styles.js";
import { distinctPoints, type Trace, thinned } from "./thinning.js";

/** In pixels from the plot's lower left corner. A row without `y` breaks the path. */
export interface Row {
  readonly x: number;
  readonly y: number | null;
  readonly y2?: number;
}

export interface Shape {
  readonly type: "line" | "area";
  readonly rows: readonly Row[];
  readonly style: { color: string; opacity: number; strokeWidth?: number; strokeDash?: number[]; strokeCap?: "round" };
}

const mostPoints = 1500;
const mostVertices = 5000;
const gap: Row = { x: 0, y: null };

function placed(values: Float64Array, { position }: Scale): Float64Array {
  const pixels = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) pixels[i] = position(values[i]);
  return pixels;
}

const row = (x: number, y: number, y2?: number): Row => (Number.isNaN(x + y + (y2 ?? 0)) ? gap : { x, y, y2 });
/** What a logarithmic axis cannot show lies below its foot. */
const grounded = (values: Float64Array, scale: Scale) =>
  values.map((value) => (value <= 0 && Number.isNaN(scale.position(value)) ? -1 : scale.position(value)));

/** A dot is a stroke of no length with round ends, which takes a tenth of the bytes of a circle. */
function dots({ x, y }: Trace, positions: readonly number[], { colour, opacity }: Styled, diameter: number): Shape {
  const rows = positions.flatMap((i) => [row(x[i], y[i]), gap]);
  return { type: "line", rows, style: { color: colour, opacity, strokeWidth: diameter, strokeCap: "round" } };
}

function line(trace: Trace, look: Styled, frame: Frame, column: number): (Shape | Raster)[] {
  const kept = thinned(trace.x, [trace.y], column);
  if (kept.length > mostVertices) return [rasterLine(trace, frame, look.colour)];
  const rows = kept.map((i) => row(trace.x[i], trace.y[i]));
  const alone = kept.filter((_, i) => rows[i] !== gap && (rows[i - 1] ?? gap) === gap && (rows[i + 1] ?? gap) === gap);
  // The more ink a line takes, the finer it is drawn.
  const travel = rows.reduce((sum, { y }, i) => sum + Math.abs((y ?? 0) - (rows[i - 1]?.y ?? y ?? 0)), 0);
  const strokeWidth =
    travel > 12 * frame.x.length ? 0.8 : travel > 4 * frame.x.length || look.layer.reference ? 1.1 : 1.6;
  const style = { color: look.colour, opacity: look.opacity, strokeWidth, strokeDash: look.dash };
  return [{ type: "line", rows, style }, dots(trace, alone, look, 3.5)];
}

function barRows({ from, to, y }: LayerOf<"bars">, frame: Frame): Row[] {
  const [base] = grounded(Float64Array.of(0), frame.y);
  return Array.from(placed(y, frame.y)).flatMap((top, i) => {
    const [left, right] = [frame.x.position(from[i]), frame.x.position(to[i])];
    const inset = right - left > 5 ? 0.5 : 0;
    return [row(left + inset, top, base), row(right - inset, top, base), gap];
  });
}

function intervalRows(layer: LayerOf<"intervals">, frame: Frame): Row[] {
  const [lower, upper] = [grounded(layer.lower, frame.y), placed(layer.upper, frame.y)];
  return Array.from(placed(layer.x, frame.x)).flatMap((x, i) => {
    if (Number.isNaN(lower[i] + upper[i])) return [];
    const cap = (y: number) => [row(x - 3, y), row(x + 3, y), gap];
    return [row(x, lower[i]), row(x, upper[i]), gap, ...cap(lower[i]), ...cap(upper[i])];
  });
}

/** What stands for a layer: a few paths, or a raster where those would be too big. */
export function marksOf(look: Styled, chart: Chart, frame: Frame): (Shape | Raster)[] {
  const { layer, colour: color, opacity } = look;
  const traceOf = ({ x, y }: Trace) => ({ x: placed(x, frame.x), y: placed(y, frame.y) });
  const column = Math.max(1, chart.layers.length / 4);
  switch (layer.mark) {
    case "line":
      return line(traceOf(layer), look, frame, Math.min(column, 4));
    case "points": {
      const trace = traceOf(layer);
      const kept = distinctPoints(trace, frame.x.length, frame.y.length, mostPoints);
      return [kept ? dots(trace, kept, look, layer.x.length > 200 ? 3.2 : 5.5) : rasterPoints(trace, frame, color)];
    }
    case "band": {
      const [x, lower, upper] = [
        placed(layer.x, frame.x),
        grounded(layer.lower, frame.y),
        placed(layer.upper, frame.y),
      ];
      const rows = thinned(x, [lower, upper], 2).map((i) => row(x[i], upper[i], lower[i]));
      return [{ type: "area", rows, style: { color, opacity } }];
    }
    case "bars":
      return [{ type: "area", rows: barRows(layer, frame), style: { color, opacity } }];
    case "intervals":
      return [{ type: "line", rows: intervalRows(layer, frame), style: { color, opacity, strokeWidth: 1.3 } }];
    case "rule": {
      const at = frame[layer.axis].position(layer.at);
      const rows = layer.axis === "x" ? [row(at, 0), row(at, frame.y.length)] : [row(0, at), row(frame.x.length, at)];
      return [{ type: "line", rows, style: { color, opacity, strokeWidth: 1, strokeDash: look.dash } }];
    }
    case "grid":
      return [rasterGrid(layer, chart, frame)];
  }
}
