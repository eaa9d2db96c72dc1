import { type Backend, compileKernel, type Kernel } from "../../engine/index.js";
import { GraphBuilder } from "../../graph/builder.js";
import { fixedValue } from "../../graph/fixed.js";
import { prune, reachable } from "../../graph/traverse.js";
import { fail } from "../../language/problem.js";
import { requireLength } from "../../values/access.js";
import { counted, formatNumber } from "../../values/format.js";
import { type Series, series } from "../../values/value.js";
import { divergenceIn, type EnsembleSpec, parametersOf } from "../ensemble.js";
import { inputsOf } from "../learning/timeline.js";
import { liveIn } from "../runnable.js";
import type { Feed } from "../setup.js";
import type { Group, Layout } from "./layout.js";

export interface FinishedGroup extends Group {
  readonly spec: EnsembleSpec;
  readonly watched: readonly string[];
  readonly rows: Float64Array;
}

export interface Extent {
  readonly seed: string;
  readonly burn: number;
  readonly steps: number;
  readonly replicates: number;
  readonly feeds: readonly Feed[];
}

/** An experiment's finished runs, counted from 0 with replicates running fastest. Paths are recomputed on demand. */
export class Runs {
  readonly count: number;
  private readonly recorders = new Map<string, { kernel: Kernel; lacksLast: boolean }>();

  constructor(
    readonly layout: Layout,
    readonly groups: readonly FinishedGroup[],
    readonly extent: Extent,
    private readonly backend: Backend,
  ) {
    this.count = layout.cells * extent.replicates;
  }

  place(run: number) {
    const cell = Math.floor(run / this.extent.replicates);
    const { places } = this.layout;
    const group = this.groups[places?.group[cell] ?? 0];
    return { cell, group, position: places?.position[cell] ?? cell, replicate: run % this.extent.replicates };
  }

  /** Column 0 says where a run diverged, and the measures follow. */
  entry(run: number, column: number): number {
    const { group, position, replicate } = this.place(run);
    return group.rows[(replicate * group.cells.count + position) * (1 + group.spec.measures.terms.length) + column];
  }

  divergence(run: number): { step: number; variable: string } | undefined {
    const code = this.entry(run, 0);
    if (code === 0) return undefined;
    const { watched } = this.place(run).group;
    const found = divergenceIn(code, watched.length);
    return found && { step: found.step, variable: watched[found.watched] };
  }

  /** "replicate 17", or "chi = 2.5, replicate 17". */
  label(run: number): string {
    const { cell, replicate } = this.place(run);
    const parts = this.layout.varied.map(({ name, values }) => {
      const value = values.values[cell];
      return `${name} = ${typeof value === "number" ? formatNumber(value) : value}`;
    });
    const isPlain = parts.length > 0 && this.extent.replicates === 1;
    return [...parts, ...(isPlain ? [] : [`replicate ${replicate + 1}`])].join(", ");
  }

  /** "12 of 1000 replicates" */
  share(count: number): string {
    const noun = this.layout.varied.length > 0 ? "run" : "replicate";
    return `${count} of ${this.count} ${noun}${this.count === 1 ? "" : "s"}`;
  }

  /** A parameter's value, by run. */
  parameter(name: string): (run: number) => number {
    const readers = new Map(
      this.groups.map((group) => {
        const node = group.runnable.parameters.get(name);
        return [group, node === undefined ? undefined : fixedValue(group.runnable.graph, node)];
      }),
    );
    return (run) => {
      const { group, position } = this.place(run);
      return readers.get(group)?.(parametersOf(group.cells, position)) ?? Number.NaN;
    };
  }

  /** The plan that records one variable, and whether the run is still going if it can stop. */
  planFor({ runnable }: Group, variable: string) {
    const builder = new GraphBuilder(runnable.graph);
    const node = variable === "t" ? builder.time() : runnable.variables.get(variable);
    if (node === undefined)
      fail("H606", `\`${runnable.name}\` has no variable \`${variable}\`.`, "Take a variable that every model has.");
    const live = liveIn(builder, runnable);
    const paths = live === undefined ? [node] : [node, live];
    const { graph, renumber } = prune(builder, paths);
    return { graph, paths: paths.map(renumber), reductions: [], watched: [] };
  }

  stoppedInBurn(run: number): boolean {
    let isEmpty = false;
    if (this.place(run).group.runnable.stop !== undefined)
      this.visit("t", run, run + 1, ({ values }) => {
        isEmpty = values.length === 0;
      });
    return isEmpty;
  }

  /** A path that has stopped, at the length of the others. */
  padded(path: Series, run: number): Series {
    const { steps, burn } = this.extent;
    if (path.values.length > steps) return path;
    const values = new Float64Array(steps + 1).fill(Number.NaN);
    values.set(path.values);
    const when = path.values.length > 0 ? `at t = ${burn + path.values.length - 1}` : "during its burn-in";
    return { ...path, values, whyMissing: path.whyMissing ?? `${this.label(run)} stopped ${when}` };
  }

  /** Visits a variable's path in the runs `from` up to, but without, `to`. */
  visit(variable: string, from: number, to: number, visit: (path: Series, run: number) => void): void {
    const { seed, burn, steps, feeds } = this.extent;
    requireLength(steps + 1);
    const fed = feeds.map(({ values }) => values);
    for (let first = from; first < to; ) {
      const { group } = this.place(first);
      const { kernel, lacksLast } = this.recorder(group, variable, to - from > 1);
      const lanes = [];
      for (let run = first; run < to && lanes.length < kernel.width && this.place(run).group === group; run++) {
        const { position, replicate } = this.place(run);
        const inputs = inputsOf(fed, group.spec.learnt, replicate * group.cells.count + position, burn + steps);
        lanes.push({ parameters: parametersOf(group.cells, position), replicate: replicate + 1, inputs });
      }
      const result = kernel.run({ seed, burn, steps, lanes });
      // A visitor may ask for another path, and with it run this kernel again.
      const paths = lanes.map((_, lane) => {
        const end =
          group.runnable.stop === undefined || this.divergence(first + lane) ? -1 : result.path(lane, 1).indexOf(0);
        return result.path(lane, 0).subarray(0, end === -1 ? undefined : end);
      });
      for (const values of paths)
        visit(this.marked(values, variable, first, lacksLast && values.length > steps), first++);
    }
  }

  private recorder(group: FinishedGroup, variable: string, many: boolean) {
    const key = `${this.groups.indexOf(group)} ${many} ${variable}`;
    const known = this.recorders.get(key);
    if (known) return known;
    const plan = this.planFor(group, variable);
    const nodes = reachable(plan.graph, plan.paths, false).map((id) => plan.graph.nodes[id]);
    const lacksLast = nodes.some((node) => node.kind === "input" && this.extent.feeds[node.index]?.short);
    const lanes = many ? Math.max(1, Math.min(16, Math.floor(4e6 / (this.extent.steps + 1)))) : 1;
    const made = { kernel: compileKernel(plan, { backend: this.backend, lanes }), lacksLast };
    if (this.recorders.size >= 8) this.recorders.clear();
    this.recorders.set(key, made);
    return made;
  }

  private marked(values: Float64Array, variable: string, run: number, lacksLast: boolean): Series {
    const { burn: start } = this.extent;
    const divergence = this.divergence(run);
    const end = divergence ? Math.max(0, divergence.step - start) : values.length - Number(lacksLast);
    let [undefinedCount, first] = [0, 0];
    for (let i = 0; i < end; i++)
      if (!Number.isFinite(values[i])) {
        values[i] = Number.NaN;
        if (undefinedCount++ === 0) first = i;
      }
    values.fill(Number.NaN, end);
    const whyMissing = divergence
      ? `${this.label(run)} diverged at t = ${divergence.step}, in ${divergence.variable}`
      : undefinedCount > 0
        ? `${variable} is not finite at ${counted(undefinedCount, "step")} of ${this.label(run)}, first at t = ${start + first}`
        : lacksLast
          ? "a fed series ends one step before the run does"
          : undefined;
    return series(values, { start, whyMissing });
  }
}
