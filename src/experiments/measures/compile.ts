import type { KernelPlan } from "../../engine/index.js";
import { prune, reachable } from "../../graph/traverse.js";
import { bareTerm, type Term } from "../../values/term.js";
import type { CheckContext } from "../kind.js";
import { type Runnable, watchedIn } from "../runnable.js";
import { type Feed, failShort } from "../setup.js";
import { readsEquations } from "./derived.js";
import { Fusion } from "./fusion.js";
import { specialise } from "./specialise.js";

/** What turns a kernel's results into the measures' values. Plain data. */
export interface Readout {
  /** Their locals are `reduction 0`, `path 0` and so on. */
  readonly terms: readonly Term[];
  /** For each of the plan's paths, how many of its first values to drop. */
  readonly skips: readonly number[];
  /** Where a run can stop early, the number of values in its paths. */
  readonly length?: Term;
}

export interface CompiledMeasures {
  /** In canonical form: models and measures that mean the same give equal plans. */
  readonly plan: KernelPlan;
  readonly readout: Readout;
  /** The name of each of the plan's watched nodes. */
  readonly watched: readonly string[];
}

/** A kernel plan that computes `measures` on paths of `steps + 1` values. */
export function compileMeasures(
  runnable: Runnable,
  measures: readonly Term[],
  { steps, burn = 0, feeds = [] }: { readonly steps: number; readonly burn?: number; readonly feeds?: readonly Feed[] },
  context: CheckContext,
): CompiledMeasures {
  const fusion = new Fusion(runnable, steps + 1, burn);
  const evaluate = (term: Term) => context.evaluate(term);
  const terms = measures.map((measure) => bareTerm(fusion.fuse(specialise(measure, evaluate, readsEquations))));
  const { builder, paths, reductions, read, live } = fusion;
  const stopping = live === undefined ? {} : { length: fusion.count(0) };
  for (const id of reachable(builder, [...read], false)) {
    const node = builder.nodes[id];
    const feed = node.kind === "input" ? feeds[node.index] : undefined;
    if (feed?.short) failShort(feed.short, feed.values.length - 1, feed.values.length - 1);
  }
  const watched = watchedIn({ ...runnable, graph: builder }, [...read]);
  const roots = [...watched, ...paths, ...reductions].map(({ node }) => node);
  const { graph, renumber } = prune(builder, roots);
  return {
    plan: {
      graph,
      paths: paths.map(({ node }) => renumber(node)),
      reductions: reductions.map((reduction) => ({ ...reduction, node: renumber(reduction.node) })),
      watched: watched.map(({ node }) => renumber(node)),
      ...(live === undefined ? {} : { live: renumber(live) }),
    },
    readout: { terms, skips: paths.map(({ skip }) => skip), ...stopping },
    watched: watched.map(({ name }) => name),
  };
}
