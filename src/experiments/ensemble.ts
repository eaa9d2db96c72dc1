import { compileKernel, type Divergence, type Kernel, type KernelPlan, type Lane } from "../engine/index.js";
import { fail } from "../language/problem.js";
import { describe, isKind, type Value } from "../values/value.js";
import { inputsOf, type Learnt } from "./learning/timeline.js";
import type { Readout } from "./measures/compile.js";
import { readersOf } from "./measures/read.js";
import type { Task, Work } from "./task.js";

/** The open parameters of each cell, end to end. */
export interface Cells {
  readonly count: number;
  readonly values: Float64Array;
}

export interface EnsembleSpec {
  readonly model: Pick<KernelPlan, "graph" | "watched" | "live">;
  readonly measures: Pick<KernelPlan, "paths" | "reductions"> & Readout;
  readonly seed: string;
  readonly burn: number;
  readonly steps: number;
  readonly cells: Cells;
  readonly feeds: readonly Float64Array[];
  readonly learnt?: Learnt;
}

export function parametersOf({ count, values }: Cells, cell: number): Float64Array {
  const size = values.length / count;
  return values.subarray(cell * size, (cell + 1) * size);
}

export function oneNumber(value: Value): number {
  if (typeof value === "number") return Number.isFinite(value) ? value : Number.NaN;
  if (isKind(value, "series") && value.values.length === 1) return value.values[0];
  return failSeveral(describe(value));
}

export function failSeveral(found: string): never {
  const help = "Reduce it with `mean`, `last` or the like. A run's whole path needs no measure: write `runs[1].x`.";
  return fail("H601", `A measure is one number for each run, but this is ${found}.`, help);
}

/** A row starts with 0, or with a number that holds where its run diverged. */
export function divergenceIn(code: number, watched: number): Divergence | undefined {
  return code === 0 ? undefined : { step: Math.floor((code - 1) / watched), watched: (code - 1) % watched };
}

/** Every cell of replicate 1, then of replicate 2, so that more replicates only add items at the end. */
export const ensembleWork: Work<EnsembleSpec> = {
  name: "ensemble",
  version: 1,
  open({ model, measures, seed, burn, steps, cells, feeds, learnt }, backend) {
    const plan = { ...model, paths: measures.paths, reductions: measures.reductions };
    const readers = readersOf(measures, burn);
    const width = 1 + readers.length;
    let kernel: Kernel | undefined;
    let sizedFor = 0;
    return (from, to) => {
      if (!kernel || (to - from > sizedFor && kernel.width >= sizedFor)) {
        sizedFor = to - from;
        kernel = compileKernel(plan, { backend, lanes: sizedFor });
      }
      const keepDraws = cells.count >= 4 * kernel.width;
      const rows = new Float64Array((to - from) * width);
      for (let first = from; first < to; first += kernel.width) {
        const lanes: Lane[] = [];
        for (let item = first; item < Math.min(to, first + kernel.width); item++) {
          const replicate = Math.floor(item / cells.count) + 1;
          const inputs = inputsOf(feeds, learnt, item, burn + steps);
          lanes.push({ parameters: parametersOf(cells, item % cells.count), replicate, inputs });
        }
        const result = kernel.run({ seed, burn, steps, lanes, keepDraws });
        for (let lane = 0, at = (first - from) * width; lane < lanes.length; lane++) {
          const divergence = result.divergence(lane);
          rows[at++] = divergence ? 1 + divergence.step * model.watched.length + divergence.watched : 0;
          for (const read of readers) rows[at++] = divergence ? Number.NaN : oneNumber(read(result, lane));
        }
      }
      return rows;
    };
  },
};

export function ensembleTask(spec: EnsembleSpec, replicates: number): Task<EnsembleSpec> {
  const { model, measures, burn, steps, cells } = spec;
  const perStep = model.graph.nodes.length / 3 + measures.reductions.length + 10 * measures.paths.length;
  return {
    work: ensembleWork,
    spec,
    items: cells.count * replicates,
    width: 1 + measures.terms.length,
    cost: 500 + (burn + steps + 1) * perStep,
    grain: 16,
  };
}
