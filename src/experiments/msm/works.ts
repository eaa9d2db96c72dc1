import { type Backend, compileKernel, type KernelPlan } from "../../engine/index.js";
import { loss } from "../../estimate/msm/loss.js";
import { minimise, type SearchSettings, singly } from "../../estimate/msm/search.js";
import { runTogether } from "../../estimate/optimize/index.js";
import { confined, type Region } from "../../estimate/region.js";
import type { Rows } from "../../stats/cholesky.js";
import type { Readout } from "../measures/compile.js";
import { readersOf } from "../measures/read.js";
import type { Task, Work } from "../task.js";
import { writeMoments } from "./moments.js";

/** How a point in parameter space becomes moments. */
export interface Simulation {
  readonly model: Pick<KernelPlan, "graph" | "watched" | "live">;
  /** `sizes` says how many moments each term gives. */
  readonly moments: Pick<KernelPlan, "paths" | "reductions"> & Readout & { readonly sizes: readonly number[] };
  readonly seed: string;
  readonly burn: number;
  readonly steps: number;
  /** The runs of one seed, whose moments are averaged. */
  readonly replicates: number;
  readonly feeds: readonly Float64Array[];
}

/** More would gain little, and their draws and paths would no longer fit in the cache. */
const lanes = 8;

const countOf = ({ moments }: Simulation) => moments.sizes.reduce((total, size) => total + size, 0);

function costOf({ model, moments, burn, steps, replicates }: Simulation): number {
  const perStep = model.graph.nodes.length / 6 + moments.reductions.length / 3 + 10 * moments.paths.length;
  return replicates * (2000 + (burn + steps + 1) * perStep);
}

/** Gives the moments at up to `width` points, each on the draws of its seed: NaN after a divergence. The rows are reused. */
function simulatorOf(simulation: Simulation, backend: Backend, keepDraws: boolean) {
  const { model, moments, seed, burn, steps, replicates, feeds } = simulation;
  const kernel = compileKernel({ ...model, paths: moments.paths, reductions: moments.reductions }, { backend, lanes });
  const readers = readersOf(moments, burn);
  const width = Math.max(1, Math.floor(kernel.width / replicates));
  const one = new Float64Array(countOf(simulation));
  const rows = Array.from({ length: width }, () => one.slice());

  function simulate(points: Rows, seeds: readonly number[]): Rows {
    for (const row of rows) row.fill(0);
    for (let first = 0, runs = points.length * replicates; first < runs; first += kernel.width) {
      const owner = (lane: number) => Math.floor((first + lane) / replicates);
      const batch = Array.from({ length: Math.min(kernel.width, runs - first) }, (_, lane) => ({
        parameters: points[owner(lane)],
        replicate: seeds[owner(lane)] * replicates + ((first + lane) % replicates) + 1,
        inputs: feeds,
      }));
      const result = kernel.run({ seed, burn, steps, lanes: batch, keepDraws });
      for (let lane = 0; lane < batch.length; lane++) {
        if (result.divergence(lane)) one.fill(Number.NaN);
        else writeMoments(one, moments.sizes, (term) => readers[term](result, lane));
        const row = rows[owner(lane)];
        for (let i = 0; i < one.length; i++) row[i] += one[i] / replicates;
      }
    }
    return rows;
  }
  return { width, simulate };
}

export function rowsOf(numbers: Float64Array, width: number): Rows {
  return Array.from({ length: numbers.length / width }, (_, i) => numbers.subarray(i * width, (i + 1) * width));
}

interface PointsSpec extends Simulation {
  readonly points: Rows;
  /** Seeds count from 0. */
  readonly "first seed": number;
}

/** An item is the moments at one point: every point on the first seed, then on the next. */
export const momentsWork: Work<PointsSpec> = {
  name: "simulated moments",
  version: 1,
  open(spec, backend) {
    const { points } = spec;
    const { width, simulate } = simulatorOf(spec, backend, points.length > 2 * lanes);
    const count = countOf(spec);
    return (from, to) => {
      const numbers = new Float64Array((to - from) * count);
      for (let first = from; first < to; first += width) {
        const items = Array.from({ length: Math.min(width, to - first) }, (_, i) => first + i);
        const rows = simulate(
          items.map((item) => points[item % points.length]),
          items.map((item) => spec["first seed"] + Math.floor(item / points.length)),
        );
        for (const [i, item] of items.entries()) numbers.set(rows[i], (item - from) * count);
      }
      return numbers;
    };
  },
};

export function momentsTask(simulation: Simulation, points: Rows, firstSeed: number, seeds: number): Task<PointsSpec> {
  return {
    work: momentsWork,
    spec: { ...simulation, points, "first seed": firstSeed },
    items: points.length * seeds,
    width: countOf(simulation),
    cost: costOf(simulation),
    grain: lanes,
  };
}

interface SearchSpec extends Simulation {
  readonly observed: Float64Array;
  readonly weights: Rows;
  readonly start: Float64Array;
  readonly bounds: { readonly lower: Float64Array; readonly upper: Float64Array };
  readonly region?: Region;
  readonly search: SearchSettings;
}

/** Where one seed's search ended. `J` is Infinity if every point was bad. */
export interface Ending {
  readonly J: number;
  readonly converged: boolean;
  readonly evaluations: number;
  readonly point: Float64Array;
}

export function endingIn(row: Float64Array): Ending {
  return { J: row[0], converged: row[1] === 1, evaluations: row[2], point: row.slice(3) };
}

/** An order for a batch in which each owner keeps the lane that it had `before`, if it can. Draws are kept by pairs of lanes. */
function seating(owners: readonly number[], before: readonly number[]): number[] {
  const kept = owners.map((_, lane) => (before.indexOf(before[lane]) === lane ? owners.indexOf(before[lane]) : -1));
  const others = [...owners.keys()].filter((i) => !kept.includes(i)).reverse();
  return kept.map((i) => (i >= 0 ? i : (others.pop() as number)));
}

/** An item is one seed's search. Several share the lanes. */
export const momentSearchWork: Work<SearchSpec> = {
  name: "moment search",
  version: 1,
  open(spec, backend) {
    const { observed, weights, start, bounds, region, search, seed } = spec;
    const { width, simulate } = simulatorOf(spec, backend, true);
    return (from, to, finished) => {
      const searches = Array.from({ length: to - from }, (_, i) => {
        const own = confined(region, start, bounds, (first, box) =>
          minimise(first, box, search, `${seed} search ${from + i}`),
        );
        return search.optimizer === "nelder_mead" && to - from > 2 ? singly(own) : own;
      });
      let seated: number[] = [];
      function losses(points: Rows, owners: readonly number[]): number[] {
        const order = new Set(owners).size === owners.length ? seating(owners, seated) : [...owners.keys()];
        seated = order.map((i) => owners[i]);
        const rows = simulate(
          order.map((i) => points[i]),
          seated.map((owner) => from + owner),
        );
        return points.map((_, i) => loss(rows[order.indexOf(i)], observed, weights));
      }
      const length = 3 + start.length;
      const endings = new Float64Array((to - from) * length);
      runTogether(searches, width, losses, ({ value, converged, evaluations, point }, owner) => {
        const row = Float64Array.of(value, Number(converged), evaluations, ...point);
        endings.set(row, owner * length);
        finished?.(from + owner, row);
      });
      return endings;
    };
  },
};

export function searchTask(spec: SearchSpec, seeds: number): Task<SearchSpec> {
  return {
    work: momentSearchWork,
    spec,
    items: seeds,
    width: 3 + spec.start.length,
    cost: costOf(spec) * Math.min(spec.search.evaluations, 150 * spec.start.length),
    // A generation of CMA-ES fills the lanes by itself. Simplices leave lanes empty as the last of a shard end.
    grain: spec.search.optimizer === "cma_es" ? 1 : Math.ceil((8 * lanes) / spec.replicates),
  };
}
