import type { Batch, BatchResult, Divergence, Kernel, KernelPlan } from "../kernel.js";
import { decodeLocation, locatingPlan } from "./divergence.js";
import { vectorBytes } from "./heap.js";
import { lower } from "./lower.js";
import { Machine } from "./machine.js";
import type { Program } from "./program.js";

const ringBudgetBytes = 4 << 20;

/** A short step is one long chain, and needs other vectors to fill its waits. A long one has work enough of its own. */
function mostVectors({ step, rings }: Program): number {
  const bySize = step.terms.length <= 300 ? 4 : step.terms.length <= 1000 ? 2 : 1;
  const ringBytes = rings.reduce((bytes, { depth }) => bytes + depth * vectorBytes, 0);
  return ringBytes * bySize > ringBudgetBytes ? 1 : bySize;
}

export class WasmKernel implements Kernel {
  readonly width: number;
  readonly #plan: KernelPlan;
  readonly #program: Program;
  /** By number of vectors, compiled when a batch of that size first comes. */
  readonly #machines: (Machine | undefined)[] = [];
  #locator: WasmKernel | undefined;

  constructor(plan: KernelPlan, lanes: number) {
    this.#plan = plan;
    this.#program = lower(plan);
    this.width = Math.min(lanes, 2 * mostVectors(this.#program));
  }

  run(batch: Batch): BatchResult {
    const lanes = batch.lanes.length;
    if (lanes < 1 || lanes > this.width) throw new RangeError(`A batch has ${lanes} lanes, not 1 to ${this.width}.`);
    const vectors = lanes <= 2 ? 1 : lanes <= 4 ? 2 : Math.ceil(this.width / 2);
    const machine = this.#machines[vectors] ?? new Machine(this.#program, vectors);
    this.#machines[vectors] = machine;
    machine.run(batch);
    const divergences = machine.divergedBy.some((step) => step >= 0) ? this.#locate(batch, machine.divergedBy) : [];
    return {
      reduction: (lane, index) => machine.reduction(lane, index),
      path: (lane, index) => machine.recorder.path(lane, index),
      divergence: (lane) => divergences[lane],
    };
  }

  /** Runs the diverged lanes again, as far as they got, in a kernel that looks at every watched node in every step. */
  #locate({ seed, lanes }: Batch, divergedBy: readonly number[]): Divergence[] {
    this.#locator ??= new WasmKernel(locatingPlan(this.#plan), this.width);
    const diverged = [...lanes.keys()].filter((lane) => divergedBy[lane] >= 0);
    const divergences: Divergence[] = [];
    while (diverged.length > 0) {
      const group = diverged.splice(0, this.#locator.width);
      const steps = Math.max(...group.map((lane) => divergedBy[lane]));
      const result = this.#locator.run({ seed, burn: 0, steps, lanes: group.map((lane) => lanes[lane]) });
      for (const [i, lane] of group.entries()) divergences[lane] = decodeLocation(this.#plan, result.reduction(i, 0));
    }
    return divergences;
  }
}
