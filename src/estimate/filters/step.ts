import type { Backend } from "../../engine/index.js";
import type { NodeId } from "../../graph/graph.js";
import type { Algebra, Vector } from "../algebra.js";
import { withSumsRevealed } from "../state-space/reveal.js";
import type { StateSpace } from "../state-space/state-space.js";
import { type GaussianOptions, gaussianFilter, type Moments, momentsOf } from "./gaussian.js";
import { type MarkovOptions, markovFilter } from "./markov.js";
import { compileSmoother } from "./smoother.js";

/** The filters whose step is a graph, and so runs in a kernel or inside a model. */
export type StepOptions = GaussianOptions | MarkovOptions;

export function filterStep(space: StateSpace, options: StepOptions): { algebra: Algebra; term: NodeId } {
  if (options.filter === "markov") return markovFilter(space, options);
  return gaussianFilter(options.filter === "kalman" ? withSumsRevealed(space) : space, options);
}

/** Compiles a function that gives the paths of what `wanted` makes of the variables' moments, given all the data. */
export function compileSmoothing(
  space: StateSpace,
  options: StepOptions,
  wanted: (moments: Map<string, Moments>, algebra: Algebra) => Vector,
  backend: Backend,
) {
  if (options.filter === "markov") {
    const filter = markovFilter(space, options);
    return filter.compileSmoother((moments) => wanted(moments, filter.algebra), backend);
  }
  const filter = gaussianFilter(space, options);
  return compileSmoother(filter, (belief) => wanted(momentsOf(space, filter, belief), filter.algebra), backend);
}
