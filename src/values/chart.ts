export interface Axis {
  readonly label: string;
  /** Dates are milliseconds since 1970 UTC. */
  readonly scale?: "linear" | "log" | "date";
  readonly domain?: readonly [number, number];
  /** Names for the positions 0, 1, 2, … */
  readonly categories?: readonly string[];
}

interface LayerStyle {
  readonly label?: string;
  /** Layers of one group share a colour though their labels differ. Left out, the label is the group. */
  readonly group?: string;
  /** A yardstick for the data, such as a diagonal or a confidence band. It is drawn in grey. */
  readonly reference?: boolean;
}

/** Layers with a label stand in the legend, and those with the same label share a colour. NaN leaves a gap. */
export type Layer = LayerStyle &
  (
    | { readonly mark: "line"; readonly x: Float64Array; readonly y: Float64Array; readonly dashed?: boolean }
    /** Many points are drawn as a raster. */
    | { readonly mark: "points"; readonly x: Float64Array; readonly y: Float64Array }
    /** From 0 to `y`, between `from` and `to`. */
    | { readonly mark: "bars"; readonly from: Float64Array; readonly to: Float64Array; readonly y: Float64Array }
    | { readonly mark: "band"; readonly x: Float64Array; readonly lower: Float64Array; readonly upper: Float64Array }
    /** An error bar at each `x`. */
    | {
        readonly mark: "intervals";
        readonly x: Float64Array;
        readonly lower: Float64Array;
        readonly upper: Float64Array;
      }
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

export type LayerOf<Mark extends Layer["mark"]> = Extract<Layer, { mark: Mark }>;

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
