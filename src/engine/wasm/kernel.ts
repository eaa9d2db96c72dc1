import type { Batch, BatchResult, Divergence, Kernel, KernelPlan } from "../kernel.js";
import { withPathsAsInputs } from "../reversed.js";
import { decodeLocation, locatingPlan } from "./divergence.js";
import { longestLooped, shortestLooped } from "./emit.js";
import { vectorBytes } from "./heap.js";
import { lower } from "./lower.js";
import { Machine } from "./machine.js";
import type { Program } from "./program.js";
import type { Recorder } from "./recorder.js";

const ringBudgetBytes = 4 << 20;
/** A batch whose recorded paths would take more than this is run a few lanes at a time. */
const recordingBudgetBytes = 256 << 20;
/** Compiling a machine takes about as long as computing this many terms. */
const compilingCost = 5e7;

/** A step is one long chain, and needs other vectors to fill its waits, unless it is a large family's. */
function mostVectors({ step, rings }: Program): number {
  const terms = step.terms.length;
  const ringBytes = rings.reduce((bytes, { depth }) => bytes + depth * vectorBytes, 0);
  let vectors = terms <= 150 ? 8 : terms <= shortestLooped ? 4 : terms <= longestLooped ? 8 : 1;
  while (vectors > 1 && vectors * ringBytes > ringBudgetBytes) vectors /= 2;
  return vectors;
}

/** The least power of two that is at least `n`. */
function powerOfTwoFrom(n: number): number {
  return 1 << (32 - Math.clz32(n - 1));
}

const none: readonly Divergence[] = [];

class Outcome implements BatchResult {
  constructor(
    readonly machine: Machine,
    private readonly divergences: readonly Divergence[],
  ) {}

  reduction(lane: number, index: number): number {
    return this.machine.reduction(lane, index);
  }

  path(lane: number, index: number, into?: Float64Array): Float64Array {
    return this.machine.recorder.path(lane, index, into);
  }

  divergence(lane: number): Divergence | undefined {
    return this.divergences[lane];
  }
}

export class WasmKernel implements Kernel {
  readonly width: number;
  readonly #plan: KernelPlan;
  readonly #program: Program;
  /** The number of its paths and samples. */
  readonly #recorded: number;
  /** By number of vectors, compiled when they are first worth it. */
  readonly #machines: (Machine | undefined)[] = [];
  /** Terms computed for empty lanes, by the number of vectors that would have done. */
  readonly #wasted: number[] = [];
  #locator: WasmKernel | undefined;

  constructor(plan: KernelPlan, lanes: number) {
    this.#plan = plan;
    this.#program = lower(plan);
    this.#recorded = this.#program.paths.length + this.#program.samples.length;
    this.width = Math.min(lanes, 2 * mostVectors(this.#program));
  }

  run(batch: Batch): BatchResult {
    const lanes = batch.lanes.length;
    if (lanes < 1 || lanes > this.width) throw new RangeError(`A batch has ${lanes} lanes, not 1 to ${this.width}.`);
    const recordedBytes = this.#recorded * (batch.steps + 1) * vectorBytes;
    let room = Math.ceil(this.width / 2);
    while (room > 1 && room * recordedBytes > recordingBudgetBytes) room = powerOfTwoFrom(room) / 2;
    if (lanes > 2 * room) return this.#runInGroups(this.#plain(batch), room);
    if (batch.reversed instanceof Outcome) return this.#runTogether(batch, room, batch.reversed.machine.recorder);
    return this.#runTogether(this.#plain(batch), room);
  }

  #plain(batch: Batch): Batch {
    return batch.reversed ? withPathsAsInputs(batch, this.#plan.graph.inputs) : batch;
  }

  #runTogether(batch: Batch, room: number, reversed?: Recorder): BatchResult {
    const vectors = Math.min(room, powerOfTwoFrom(Math.ceil(batch.lanes.length / 2)));
    const machine = this.#machines[vectors] ?? this.#machineFor(batch, vectors, room);
    const diverged = machine.run(batch, reversed);
    return new Outcome(machine, diverged > 0 ? this.#locate(this.#plain(batch), machine.divergedBy) : none);
  }

  /** A group of lanes is run when its results are asked for, so reading lane by lane runs each once. */
  #runInGroups(batch: Batch, room: number): BatchResult {
    const size = 2 * room;
    const lanes = batch.lanes.map((lane) => ({ ...lane, parameters: Float64Array.from(lane.parameters) }));
    const settings = { ...batch };
    let current: { first: number; result: BatchResult } | undefined;
    const groupOf = (lane: number) => {
      const first = lane - (lane % size);
      if (current?.first !== first)
        current = { first, result: this.#runTogether({ ...settings, lanes: lanes.slice(first, first + size) }, room) };
      return current.result;
    };
    const summaries: { reductions: number[]; divergence: Divergence | undefined }[] = [];
    const summaryOf = (lane: number) => {
      if (summaries[lane]) return summaries[lane];
      const result = groupOf(lane);
      const first = lane - (lane % size);
      for (let i = 0; i < size && first + i < lanes.length; i++) {
        const reductions = this.#plan.reductions.map((_, index) => result.reduction(i, index));
        summaries[first + i] = { reductions, divergence: result.divergence(i) };
      }
      return summaries[lane];
    };
    return {
      reduction: (lane, index) => summaryOf(lane).reductions[index],
      path: (lane, index, into) => groupOf(lane).path(lane % size, index, into),
      divergence: (lane) => summaryOf(lane).divergence,
    };
  }

  /** A wider machine that is ready serves until it has wasted as much time as a fitting one takes to compile. */
  #machineFor({ burn, steps }: Batch, vectors: number, room: number): Machine {
    const nearest = this.#machines.findIndex((machine, size) => machine && size > vectors && size <= room);
    const wider = nearest < 0 ? undefined : this.#machines[nearest];
    const waste = ((wider ? nearest : room) - vectors) * (burn + steps + 100) * (this.#program.step.terms.length + 10);
    this.#wasted[vectors] = (this.#wasted[vectors] ?? 0) + waste;
    if (wider && this.#wasted[vectors] < compilingCost) return wider;
    const machine = new Machine(this.#program, vectors);
    this.#machines[vectors] = machine;
    return machine;
  }

  /** Runs the diverged lanes again, as far as they got, in a kernel that looks at every watched node in every step. */
  #locate({ seed, lanes }: Batch, divergedBy: Int32Array): Divergence[] {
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
