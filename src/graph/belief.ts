import type { Span } from "../language/source.js";
import type { Graph, NodeId } from "./graph.js";
import type { ModelGraph } from "./model-graph.js";

/** A model as an agent holds it. Its open parameters, and its inputs, take their values from the running market. */
export interface Believed {
  readonly model: ModelGraph;
  readonly observed: readonly string[];
  readonly filter?: string;
  readonly diffuse: readonly string[];
}

/** The input of a belief's filter that holds the market's time, and its parameter for the time of its start. No variable can have this name. */
export const clockInput = "t";

/** One step of a filter. Its parameters are the believed model's, and its inputs are named after what they hold. */
export interface BeliefFilter {
  readonly graph: Graph;
  /** By what follows the belief's name: `trend`, `filtered_sd.trend`, `loglik`. */
  readonly outputs: ReadonlyMap<string, NodeId>;
}

/** Steps from `from` up to `to`, which may be infinite, `every` apart. */
export interface Dates {
  readonly from: number;
  readonly every: number;
  readonly to: number;
}

/** One `learn`. */
export interface Lesson {
  readonly dates: readonly Dates[];
  /** Positions among the filter's parameters. */
  readonly free: readonly number[];
  readonly method: "mle" | "mcmc";
  readonly options: Readonly<Partial<Record<"window" | "starts" | "draws" | "burn" | "chains", number>>>;
  readonly sampler?: "metropolis" | "hybrid";
  readonly span: Span;
}

/**
 * A belief that learns. A kernel cannot pause, so the estimates are made between runs, and reach the next run as a parcel:
 * the values of `learned`, and then of `carried`, at that date. A parcel travels in the inputs `channels`, as `parcelPlace` says.
 */
export interface Learner {
  readonly name: string;
  readonly believed: Believed;
  readonly filter: BeliefFilter;
  readonly lessons: readonly Lesson[];
  /** Positions among the filter's parameters, and their values in the believed model as it is written. */
  readonly learned: readonly number[];
  readonly written: readonly number[];
  /** The filter's `past` nodes: all that it knows of earlier steps. */
  readonly carried: readonly NodeId[];
  readonly channels: readonly string[];
  /** The market's nodes for the filter's inputs, and then for its parameters as they are before any learning. */
  readonly recorded: readonly NodeId[];
}

/** The numbers of a parcel are spread over the steps up to its date, so that rare dates need only one input. */
export function parcelPlace(position: number, channels: number): { channel: number; lag: number } {
  return { channel: position % channels, lag: Math.floor(position / channels) };
}

/** In order, up to and including `last`. */
export function datesUpTo(dates: readonly Dates[], last: number): number[] {
  const all = dates.flatMap(({ from, every, to }) =>
    Array.from(
      { length: Math.max(0, Math.floor((Math.min(to, last) - from) / every) + 1) },
      (_, i) => from + i * every,
    ),
  );
  return all.sort((a, b) => a - b);
}

/** In the name of the memory in which a filter sums its log-likelihood. No variable can be called so. */
export const runningLikelihood = "running log-likelihood";

/** The same for the memories that say what a filter does not know yet of a diffuse start. They end as zeros. */
export const diffuseMemory = "diffuse start";
