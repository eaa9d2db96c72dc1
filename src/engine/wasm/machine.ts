import type { Batch, Lane } from "../kernel.js";
import { emit } from "./emit.js";
import { Feed } from "./feed.js";
import { Heap } from "./heap.js";
import { Layout } from "./layout.js";
import { type Exported, instantiate } from "./module.js";
import type { Program, Slot } from "./program.js";
import { Recorder } from "./recorder.js";

/**
 * A program compiled for a number of vectors, with its memory. Time advances in short blocks, one call each: V8 starts
 * a function in its baseline compiler, and optimised code takes over only at a call.
 */
export class Machine {
  /** For each lane of the last batch, a step by which it had diverged, or −1. */
  readonly divergedBy: number[] = [];
  readonly recorder: Recorder;
  readonly #program: Program;
  readonly #layout: Layout;
  readonly #heap = new Heap();
  readonly #feed: Feed;
  readonly #setup: Exported;
  readonly #advance: Exported;
  readonly #width: number;
  /** Where the program's parameters come from and go to, and where its results lie. */
  readonly #indices: Int32Array;
  readonly #positions: Int32Array;
  readonly #results: Int32Array;
  /** The batch's lanes, with the last repeated to fill the width. */
  readonly #lanes: Lane[] = [];
  /** Steps after the burn-in at which a block must start, ascending. */
  readonly #breaks: readonly number[];
  #burn = -1;
  #steps = -1;

  constructor(program: Program, vectors: number) {
    const heap = this.#heap;
    const layout = new Layout(program, vectors);
    const { module, setup, advance } = emit(program, layout);
    this.recorder = new Recorder(program, layout, heap);
    this.#feed = new Feed(program, layout, heap);
    layout.writeTo(heap);
    const functions = instantiate(module, heap.memory);
    this.#setup = functions[setup];
    this.#advance = functions[advance];
    this.#program = program;
    this.#layout = layout;
    this.#width = 2 * vectors;
    this.#indices = Int32Array.from(program.parameters, ({ index }) => index);
    this.#positions = Int32Array.from(program.parameters, ({ slot }) => this.#position(slot));
    this.#results = Int32Array.from(program.results, (slot) => this.#position(slot));
    const breaks = program.accumulators.flatMap(({ skip, first }) => (first ? [skip, skip + 1] : [skip]));
    this.#breaks = [...new Set([0, ...breaks, ...program.samples.map(({ skip }) => skip), Infinity])].sort(
      (a, b) => a - b,
    );
  }

  /** Gives the number of lanes that diverged. */
  run(batch: Batch): number {
    const { burn, steps } = batch;
    const end = burn + steps + 1;
    this.#start(batch);
    let running = batch.lanes.length;
    for (let t = 0, next = 0; t < end && running > 0; ) {
      const atBreak = t === burn + this.#breaks[next];
      if (atBreak) next++;
      const to = Math.min(end, t + this.#feed.blockSteps, burn + this.#breaks[next]);
      if (atBreak) this.#resetAccumulators(t - burn);
      this.#feed.supply(batch, this.#lanes, t, to);
      this.recorder.aim(t - burn);
      this.#advance(t, 0, to);
      if (atBreak) this.#keepFirsts(t - burn);
      running -= this.#noteDivergence(batch.lanes.length, to - 1);
      t = this.#breaks[next] === Infinity && this.#allOver() ? end : to;
    }
    for (const skip of this.#breaks) {
      if (skip <= steps || skip === Infinity) continue;
      this.#resetAccumulators(skip);
      this.#keepFirsts(skip);
    }
    if (running > 0 && this.#program.samples.length > 0)
      for (let vector = 0; 2 * vector < batch.lanes.length; vector++) this.recorder.reduce(vector);
    return batch.lanes.length - running;
  }

  reduction(lane: number, index: number): number {
    return this.#heap.floats[this.#results[index] + lane];
  }

  #position(slot: Slot): number {
    return this.#layout.slot(slot) >>> 3;
  }

  #start(batch: Batch): void {
    const { burn, steps, lanes } = batch;
    if (burn !== this.#burn || steps !== this.#steps) {
      this.#feed.resize(burn + steps + 1, this.recorder.resize(steps));
      this.#burn = burn;
      this.#steps = steps;
    }
    for (let lane = 0; lane < this.#width; lane++) {
      this.#lanes[lane] = lanes[Math.min(lane, lanes.length - 1)];
      this.divergedBy[lane] = -1;
    }
    this.#feed.start(batch, this.#lanes);
    const { floats } = this.#heap;
    const indices = this.#indices;
    const positions = this.#positions;
    for (let lane = 0; lane < this.#width; lane++) {
      const { parameters } = this.#lanes[lane];
      for (let i = 0; i < indices.length; i++) floats[positions[i] + lane] = parameters[indices[i]];
    }
    this.#setup(0, 0);
    for (let ring = 0; ring < this.#program.rings.length; ring++) this.#fillRing(ring);
  }

  /** The steps before 0 lie at the end of a ring. */
  #fillRing(ring: number): void {
    const { floats } = this.#heap;
    const { depth, initial } = this.#program.rings[ring];
    const { address, rows } = this.#layout.rings[ring];
    const end = (address >>> 3) + rows * this.#width;
    const start = end - depth * this.#width;
    floats.copyWithin(start, this.#position(initial), this.#position(initial) + this.#width);
    for (let filled = this.#width; start + filled < end; filled *= 2)
      floats.copyWithin(start + filled, start, Math.min(start + filled, end - filled));
  }

  #resetAccumulators(sinceBurn: number): void {
    const { floats } = this.#heap;
    for (const { slot, skip, start } of this.#program.accumulators) {
      if (skip !== sinceBurn) continue;
      const position = this.#position(slot);
      for (let lane = 0; lane < this.#width; lane++) floats[position + lane] = start;
    }
  }

  #keepFirsts(sinceBurn: number): void {
    for (const { slot, skip, first } of this.#program.accumulators)
      if (first && skip === sinceBurn)
        this.#heap.floats.copyWithin(this.#position(first), this.#position(slot), this.#position(slot) + this.#width);
  }

  #allOver(): boolean {
    const { live } = this.#program;
    return !!live && this.#lanes.every((_, lane) => this.#heap.floats[this.#position(live) + lane] === 0);
  }

  /** Gives the number of lanes that have newly diverged. */
  #noteDivergence(lanes: number, step: number): number {
    const { floats } = this.#heap;
    const guard = this.#position(this.#program.guard);
    let count = 0;
    for (let lane = 0; lane < lanes; lane++) {
      if (floats[guard + lane] === 0 || this.divergedBy[lane] >= 0) continue;
      this.divergedBy[lane] = step;
      count++;
    }
    return count;
  }
}
