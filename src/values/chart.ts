export interface Axis {
  readonly label: string;
  /** Dates are milliseconds since 1970 UTC. */
  readonly scale?: "linear" | "log" | "date";
  readonly domain?: readonly [number, number];
}

/** Layers with a label stand in the legend, and those with the same label share a colour. NaN leaves a gap. */
export type Layer = { readonly label?: string } & (
  | { readonly mark: "line"; readonly x: Float64Array; readonly y: Float64Array; readonly dashed?: boolean }
  /** Many points are drawn as a raster. */
  | { readonly mark: "points"; readonly x: Float64Array; readonly y: Float64Array }
  /** From 0 to `y`, between `from` and `to`. */
  | { readonly mark: "bars"; readonly from: Float64Array; readonly to: Float64Array; readonly y: Float64Array }
  | { readonly mark: "band"; readonly x: Float64Array; readonly lower: Float64Array; readonly upper: Float64Array }
  /** A reference line across the chart. */
  | { readonly mark: "rule"; readonly axis: "x" | "y"; readonly at: number }
  /** A heat map: `values[row * x.length + column]`. With `categories`, a value is a position in that list. */
  | {
      readonly mark: "grid";
      readonly x: Float64Array;
      readonly y: Float64Array;
      readonly values: Float64Array;
      readonly categories?: readonly string[];
    }
);

/** A figure as plain data. Every string is text, never markup. */
export interface Chart {
  readonly kind: "chart";
  readonly title?: string;
  readonly caption?: string;
  /** Two half-width figures in a row stand side by side. */
  readonly width?: "full" | "half";
  readonly x: Axis;
  readonly y: Axis;
  readonly layers: readonly Layer[];
}
