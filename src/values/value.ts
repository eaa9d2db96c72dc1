import type { ModelGraph, Settings } from "../graph/model-graph.js";
import type { ModelOutline } from "../language/outline.js";
import type { Chart } from "./chart.js";
import type { Block } from "./document.js";

/** Numbers in order. A missing element is NaN; no element is infinite. */
export interface Series {
  readonly kind: "series";
  readonly values: Float64Array;
  /** For a dated series: each element's time in milliseconds since 1970 UTC, ascending. */
  readonly dates?: Float64Array;
  /** For a simulated path: the `t` of the first element. */
  readonly start?: number;
  /** Why elements are missing, as a clause: "12 of 1000 replicates diverged; the first: replicate 17, t = 412, in p". */
  readonly whyMissing?: string;
}

/** A column of dates, in milliseconds since 1970 UTC. */
export interface Dates {
  readonly kind: "dates";
  readonly values: Float64Array;
  /** The dates of its rows, where it holds others, such as the day of each figure's release. */
  readonly dates?: Float64Array;
}

/** A column of text. A missing element is the empty text. */
export interface Texts {
  readonly kind: "texts";
  readonly values: readonly string[];
  readonly dates?: Float64Array;
}

export type ColumnValue = Series | Dates | Texts;

export interface Column {
  readonly name: string;
  /** Throws where the column cannot be read safely, so that only a column in use can stop a run. */
  read(): ColumnValue;
}

export interface Table {
  readonly kind: "table";
  /** For a data file, in the file's order, the date column among them. */
  readonly columns: readonly Column[];
  readonly dates?: Float64Array;
  /** The file's name, for messages. */
  readonly origin?: string;
}

/** A model under an experiment's settings, for functions that work on its equations. */
export interface System {
  /** The model's graph, with `more` laid over those settings. */
  lower(more?: Settings): ModelGraph;
}

/** Named results: an experiment, one replicate, a test's outcome. A name may hold dots and indices, `trader[3].demand`. */
export interface Fields {
  readonly kind: "record";
  /** For messages: "the simulation `runs`". */
  readonly description: string;
  names(): readonly string[];
  get(name: string): Value | undefined;
  /** `runs[1]` */
  element?(position: number): Value;
  /** What `table` shows; left out, it shows the fields that are numbers or text. */
  summary?(): readonly Block[];
  /** What `hamlet export` writes; left out, it writes the fields that are numbers or text. */
  table?(): Table;
  /** For a simulation or a single run. */
  readonly system?: System;
}

/** One model variable in every run of an experiment, `runs.p`. The paths are recomputed on demand and never all held. */
export interface Paths {
  readonly kind: "paths";
  readonly variable: string;
  /** The number of runs, and of values in each. */
  readonly runs: number;
  readonly length: number;
  /** The `t` of each path's first value. */
  readonly start: number;
  /** A sweep's varied quantities, with one element for each run; empty for a simulation. */
  readonly varied: readonly { readonly name: string; readonly values: Series | Texts }[];
  /** Under the settings that all the runs share. */
  readonly system?: System;
  /** Visits the runs in order. A diverged run's path is missing from there on, and its `whyMissing` says so. So is a stopped one's. */
  forEach(visit: (path: Series, run: number, isStopped?: boolean) => void): void;
  /** Caches what `compute` makes of these paths. `what` names the computation and all else that it depends on. */
  remember(what: string, compute: () => Float64Array): Float64Array;
}

export interface ModelValue {
  readonly kind: "model";
  readonly outline: ModelOutline;
  readonly system: System;
}

/** A ready-made part of a report. */
export interface Section {
  readonly kind: "section";
  readonly blocks: readonly Block[];
}

/** What an expression outside a model gives. Truth is 1 or 0, and a missing number is NaN. */
export type Value = number | string | ColumnValue | Table | Fields | Paths | ModelValue | Chart | Section;

export function series(values: ArrayLike<number>, rest: Omit<Series, "kind" | "values"> = {}): Series {
  return { ...rest, kind: "series", values: values instanceof Float64Array ? values : Float64Array.from(values) };
}

export function texts(values: readonly string[]): Texts {
  return { kind: "texts", values };
}

export function tableOf(columns: Iterable<readonly [string, ColumnValue]>, dates?: Float64Array): Table {
  return { kind: "table", columns: Array.from(columns, ([name, value]) => ({ name, read: () => value })), dates };
}

export function recordOf(
  description: string,
  entries: Iterable<readonly [string, Value]>,
  rest: Pick<Fields, "element" | "summary" | "table" | "system"> = {},
): Fields {
  const fields = new Map(entries);
  return { ...rest, kind: "record", description, names: () => [...fields.keys()], get: (name) => fields.get(name) };
}

export type ValueKind = "number" | "text" | Exclude<Value, number | string>["kind"];

export function kindOf(value: Value): ValueKind {
  return typeof value === "number" ? "number" : typeof value === "string" ? "text" : value.kind;
}

export function isKind<Kind extends Exclude<ValueKind, "number" | "text">>(
  value: Value | undefined,
  kind: Kind,
): value is Extract<Value, { kind: Kind }> {
  return typeof value === "object" && value.kind === kind;
}

/** "a series of 12 numbers", for messages. */
export function describe(value: Value): string {
  if (typeof value === "number") return "a number";
  if (typeof value === "string") return "text";
  switch (value.kind) {
    case "series":
      return `a series of ${value.values.length} numbers`;
    case "dates":
      return "a column of dates";
    case "texts":
      return "a column of text";
    case "record":
      return value.description;
    case "paths":
      return `the paths of \`${value.variable}\` in every run`;
    default:
      return `a ${value.kind}`;
  }
}
