import type { Series, System, Texts } from "../../values/value.js";
import type { Cells } from "../ensemble.js";
import type { Runnable } from "../runnable.js";

/** The cells that share one graph. */
export interface Group {
  /** Tells it from the experiment's other groups. */
  readonly label?: string;
  readonly runnable: Runnable;
  readonly cells: Cells;
  /** The model at one cell's open parameters. */
  system?(parameters: Float64Array): System;
}

/** Which runs an experiment makes. A simulation has one cell. */
export interface Layout {
  readonly cells: number;
  readonly groups: readonly Group[];
  /** For each cell, its group and its position in it. Left out where there is one group. */
  readonly places?: { readonly group: Uint32Array; readonly position: Uint32Array };
  /** What a sweep varies, with one element for each cell. */
  readonly varied: readonly { readonly name: string; readonly values: Series | Texts }[];
  /** Under the settings that all cells share, if they share one model. */
  readonly system?: System;
}

export function singleCell(runnable: Runnable, system?: System): Layout {
  const cells = { count: 1, values: new Float64Array(0) };
  return { cells: 1, groups: [{ runnable, cells, system: system && (() => system) }], varied: [], system };
}
