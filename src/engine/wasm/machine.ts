import type { Batch, Lane } from "../kernel.js";
import { Accumulators } from "./accumulators.js";
import { Draws } from "./draws.js";
import { emit } from "./emit.js";
import { Heap } from "./heap.js";
import { Inputs } from "./inputs.js";
import { Layout } from "./layout.js";
import { type Exported, instantiate } from "./module.js";
import type { Program } from "./program.js";
import { Recorder } from "./recorder.js";
import { longestFill } from "./sampling.js";

/** A block's draws and inputs should stay in the nearer caches. */
const blockBytes = 65536;
const shortestBlock = 64;

/**
 * A program compiled for a number of vectors, with its memory. Time advances in short blocks, one call each: V8 starts
 * a function in its baseline compiler, and optimised code takes over only at a call. A sampler makes millions of short
 * runs, so whatever a run needs of the program is looked up beforehand.
 */
export class Machine {
  /** For each lane of the last batch, a step by which it had diverged, or −1. */
  readonly divergedBy: Int32Array;
  readonly recorder: Recorder;
  readonly #heap = new Heap();
  readonly #blockSteps: number;
  readonly #draws: Draws | undefined;
  readonly #inputs: Inputs;
  readonly #accumulators: Accumulators;
  readonly #setup: Exported;
  readonly #advance: Exported;
  /** Where the program's parameters come from and go to, and where its results lie. */
  readonly #indices: Int32Array;
  readonly #positions: Int32Array;
  readonly #results: Int32Array;
  readonly #guard: number;
  readonly #live: number | undefined;
  /** Of each ring: where its initial value lies, and the stretch for the steps before 0. */
  readonly #rings: readonly { readonly initial: number; readonly start: number; readonly end: number }[];
  /** The batch's lanes, with the last repeated to fill the width. */
  readonly #filled: Lane[] = [];
  readonly #width: number;
  #diverged = 0;
  #burn = -1;
  #steps = -1;
  /** Memory from here on holds either kept draws or reversed paths. */
  #free = 0;

  constructor(program: Program, vectors: number) {
    const heap = this.#heap;
    const layout = new Layout(program, vectors);
    const { module, setup, advance } = emit(program, layout);
    const blockRows = Math.floor(blockBytes / ((program.inputs.length + program.streams.length) * layout.rowBytes));
    this.#blockSteps = Math.max(shortestBlock, Math.min(longestFill, blockRows));
    this.recorder = new Recorder(program, layout, heap);
    // A filter draws nothing, and so need not pay for the generator's code and tables.
    this.#draws = program.streams.length > 0 ? new Draws(program, layout, heap, this.#blockSteps) : undefined;
    this.#inputs = new Inputs(program, layout, heap, this.#blockSteps);
    this.#accumulators = new Accumulators(program, layout, heap);
    heap.reserve(layout.addresses.end);
    layout.writeTo(heap);
    const functions = instantiate(module, heap.memory);
    this.#setup = functions[setup];
    this.#advance = functions[advance];
    this.#width = 2 * vectors;
    this.divergedBy = new Int32Array(this.#width).fill(-1);
    this.#indices = Int32Array.from(program.parameters, ({ index }) => index);
    this.#positions = Int32Array.from(program.parameters, ({ slot }) => layout.position(slot));
    this.#results = Int32Array.from(program.results, (slot) => layout.position(slot));
    this.#guard = layout.position(program.guard);
    this.#live = program.live && layout.position(program.live);
    this.#rings = program.rings.map(({ depth, initial }, ring) => {
      const end = (layout.rings[ring].address >>> 3) + layout.rings[ring].rows * this.#width;
      return { initial: layout.position(initial), start: end - depth * this.#width, end };
    });
  }

  /** Gives the number of lanes that diverged. `reversed` holds the paths of `batch.reversed`. */
  run(batch: Batch, reversed?: Recorder): number {
    const { burn, steps, keepInputs = false, keepDraws = false } = batch;
    const count = batch.lanes.length;
    const lanes = count === this.#width ? batch.lanes : this.#fill(batch.lanes);
    const end = burn + steps + 1;
    if (burn !== this.#burn || steps !== this.#steps) this.#resize(burn, steps);
    if (reversed) {
      this.#draws?.resize(end, this.#free);
      this.#inputs.mirror(reversed, this.#free);
    }
    this.#draws?.start(batch.seed, lanes, keepDraws && !reversed);
    this.#start(lanes);
    if (this.#diverged > 0) this.divergedBy.fill(-1);
    this.#diverged = 0;
    const accumulators = this.#accumulators;
    const { breaks } = accumulators;
    let passed = 0;
    for (let t = 0; t < end && this.#diverged < count; ) {
      const atBreak = passed < breaks.length && t === burn + breaks[passed];
      if (atBreak) accumulators.reset(passed++);
      const to = Math.min(end, t + this.#blockSteps, passed < breaks.length ? burn + breaks[passed] : end);
      this.#draws?.supply(t, to);
      if (reversed) this.#inputs.supplyMirrored(reversed, t);
      else this.#inputs.supply(lanes, t, to, keepInputs && to - t === end);
      this.recorder.aim(t - burn);
      this.#advance(t, 0, to);
      if (atBreak) accumulators.keepFirsts(passed - 1);
      this.#noteDivergence(count, to - 1);
      t = passed === breaks.length && this.#allOver() ? end : to;
    }
    for (; passed < breaks.length; passed++) {
      accumulators.reset(passed);
      accumulators.keepFirsts(passed);
    }
    if (this.#diverged < count) this.recorder.reduce(Math.ceil(count / 2));
    return this.#diverged;
  }

  reduction(lane: number, index: number): number {
    return this.#heap.floats[this.#results[index] + lane];
  }

  #fill(lanes: readonly Lane[]): readonly Lane[] {
    for (let lane = 0; lane < this.#width; lane++) this.#filled[lane] = lanes[Math.min(lane, lanes.length - 1)];
    return this.#filled;
  }

  #resize(burn: number, steps: number): void {
    this.#free = this.recorder.resize(steps);
    this.#draws?.resize(burn + steps + 1, this.#free);
    this.#inputs.forget();
    this.#burn = burn;
    this.#steps = steps;
  }

  #start(lanes: readonly Lane[]): void {
    const { floats } = this.#heap;
    const indices = this.#indices;
    const positions = this.#positions;
    const width = this.#width;
    for (let lane = 0; lane < width; lane += 2) {
      const first = lanes[lane].parameters;
      const second = lanes[lane + 1].parameters;
      for (let i = 0; i < indices.length; i++) {
        const at = positions[i] + lane;
        const other = second[indices[i]];
        floats[at] = first[indices[i]];
        floats[at + 1] = other;
      }
    }
    this.#setup(0, 0);
    for (const { initial, start, end } of this.#rings) {
      floats.copyWithin(start, initial, initial + width);
      for (let filled = width; start + filled < end; filled *= 2)
        floats.copyWithin(start + filled, start, Math.min(start + filled, end - filled));
    }
  }

  #allOver(): boolean {
    const live = this.#live;
    return live !== undefined && this.#heap.floats.subarray(live, live + this.#width).every((flag) => flag === 0);
  }

  #noteDivergence(lanes: number, step: number): void {
    const { floats } = this.#heap;
    for (let lane = 0; lane < lanes; lane++) {
      if (floats[this.#guard + lane] === 0 || this.divergedBy[lane] >= 0) continue;
      this.divergedBy[lane] = step;
      this.#diverged++;
    }
  }
}
