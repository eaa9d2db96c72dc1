import type { Chart, Layer } from "../../values/chart.js";

export type Side = "x" | "y";

function coordinates(layer: Layer, side: Side): ArrayLike<number>[] {
  switch (layer.mark) {
    case "rule":
      return layer.axis === side ? [[layer.at]] : [];
    case "bars":
      return side === "x" ? [layer.from, layer.to] : [layer.y, [0]];
    case "band":
    case "intervals":
      return side === "x" ? [layer.x] : [layer.lower, layer.upper];
    default:
      return [layer[side]];
  }
}

/** The least and greatest finite value above `floor`, if there is any. */
export function rangeOf(arrays: readonly ArrayLike<number>[], floor = -Infinity): [number, number] | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays)
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!(value > floor && value < Infinity)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  return low <= high ? [low, high] : undefined;
}

/** The range of the data that an axis can show. */
export function extentOf(chart: Chart, side: Side): [number, number] | undefined {
  const arrays = chart.layers.flatMap((layer) => coordinates(layer, side));
  return rangeOf(arrays, chart[side].scale === "log" ? 0 : -Infinity);
}
