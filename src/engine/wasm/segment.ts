import type { Term, Value } from "../../math/arithmetic.js";
import { type Code, WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import { emitTerm, type Push } from "./instructions.js";
import type { Layout } from "./layout.js";
import type { Library } from "./library.js";
import type { Part, Place, Program, Store } from "./program.js";
import { earlyStores } from "./stages.js";

/** Locals of every function of a step: the step, and its distance in bytes from the start of a column. */
export const timeLocal = 0;
export const offsetLocal = 1;
/** Of a split function: the address of its frame. */
const frameLocal = 2;

export interface Context {
  readonly program: Program;
  readonly layout: Layout;
  readonly library: Library;
  /** Where a term lies that a function other than its own reads. */
  readonly shared: ReadonlyMap<Term, number>;
}

/**
 * How a step becomes code. Interleaved: one loop over time, each term for every vector in turn, with slots in locals.
 * Staged: one loop, each short stage for every vector in turn. Looped: the same, with each stage written once and a
 * loop over the vectors around it. Split: a call to each of many functions.
 */
export type Shape = "interleaved" | "staged" | "looped" | "split";

/** Writes one function's share of a program. One that holds the time loop reads its constants before the loop. */
export class Segment {
  readonly target: WasmFunction;
  /** The addresses and lags that a split function reads from memory, in place of having them in its code. */
  readonly frame: number[] = [];
  readonly #context: Context;
  readonly #shape: Shape;
  /** Slots, and terms from other functions or stages, are read here. */
  readonly #reads: Code;
  readonly #locals = new Map<Term, number>();
  readonly #hoisted = new Map<number, number>();
  readonly #carried = new Map<Place, number>();
  readonly #lane: number;
  #vectors: readonly number[];

  constructor(context: Context, shape: Shape) {
    this.target = new WasmFunction(["i32", "i32", "i32"]);
    this.#context = context;
    this.#vectors = Array.from({ length: context.layout.vectors }, (_, vector) => vector);
    this.#shape = shape;
    this.#lane = shape === "looped" ? this.target.local("i32") : -1;
    if (shape === "looped") this.target.vectorLoop = { count: context.layout.vectors, local: this.#lane };
    this.#reads = shape === "interleaved" ? this.target.prelude : this.target.code;
  }

  /** One copy of the code, which runs for each vector in turn. */
  emitLoop(part: Part): void {
    const { code } = this.target;
    code.i32(0).set(this.#lane);
    code.repeat(() => {
      this.emit(part, [0]);
      code.increase(this.#lane, vectorBytes).get(this.#lane).i32(this.#context.layout.rowBytes).op("i32.ne");
    });
  }

  /** For some adjacent vectors, or all. */
  emit({ terms, stores }: Part, vectors = this.#vectors): void {
    this.#vectors = vectors;
    this.#locals.clear();
    if (this.#shape === "looped") this.#hoisted.clear();
    const { code } = this.target;
    const { shared, library, program } = this.#context;
    const pushes = vectors.map((vector) => ({ vector, push: this.#pusher(vector) }));
    const write = ({ place, value }: Store) => {
      for (const { push, vector } of pushes) {
        const offset = this.#locate(code, place, vector);
        push(value).store(offset);
      }
    };
    const early = this.#shape === "looped" ? earlyStores({ terms, stores }, program) : new Map<Store, Term>();
    for (const term of terms) {
      const address = shared.get(term);
      if (term.primitive !== "given") {
        for (const arg of term.args) this.#fetch(arg);
        const local = this.#declare(term);
        for (const { push, vector } of pushes) emitTerm(this.target, term, local + vector, push, library);
      } else if (address !== undefined) this.#readSource(term);
      for (const [store, after] of early) if (after === term) write(store);
      if (address === undefined) continue;
      for (const { push, vector } of pushes) {
        const offset = this.#base(code, address);
        push(term).store(offset + vector * vectorBytes);
      }
    }
    if (this.#shape !== "split") for (const { value } of stores) this.#fetch(value);
    // Slots are stored in every step even where locals carry them. V8 orders instructions breadth first from the
    // stores, which keeps the vectors interleaved; without them it would finish one vector before starting the next.
    for (const store of stores) {
      this.#fetch(store.value);
      if (!early.has(store)) write(store);
    }
    const handed = stores.flatMap(({ place, value }) => {
      const local = this.#carried.get(place);
      return local === undefined ? [] : pushes.map(({ push, vector }) => ({ local: local + vector, push, value }));
    });
    for (const { push, value } of handed) push(value);
    for (const { local } of handed.reverse()) code.set(local);
  }

  /** Gives the local that vector 0 would have. */
  #declare(term: Term): number {
    const local = this.target.local("v128", this.#vectors.length) - this.#vectors[0];
    this.#locals.set(term, local);
    return local;
  }

  #pusher(vector: number): Push {
    const { code } = this.target;
    return (value) => {
      if (typeof value !== "object")
        return this.#readInvariant("v128", this.#context.layout.constants.addressOf(value));
      const local = this.#locals.get(value);
      if (local === undefined) throw new Error("A term was used before it was computed.");
      return code.get(local + vector);
    };
  }

  #readInvariant(type: "v128" | "i32", address: number): Code {
    if (this.#shape === "looped") {
      const { code } = this.target;
      // A column has a pointer of 4 bytes for each vector.
      if (type === "i32") return code.get(this.#lane).i32(2).op("i32.shr_u").op("i32.load", 2, address);
      const known = this.#hoisted.get(address);
      return known === undefined ? code.i32(0).load(address) : code.get(known);
    }
    const read = (code: Code) => code.op(`${type}.load`, 2, this.#base(code, address));
    if (this.#shape === "split") return read(this.target.code);
    let local = this.#hoisted.get(address);
    if (local === undefined) {
      local = this.target.local(type);
      this.#hoisted.set(address, local);
      read(this.target.prelude).set(local);
    }
    return this.target.code.get(local);
  }

  /** Brings a value that this function does not compute into its locals. */
  #fetch(value: Value): void {
    if (typeof value === "number" && this.#shape === "looped") this.#fetchConstant(value);
    if (typeof value === "number" || this.#locals.has(value)) return;
    const address = this.#context.shared.get(value);
    if (address === undefined) {
      this.#readSource(value);
      return;
    }
    const local = this.#declare(value);
    for (const vector of this.#vectors)
      this.#reads.load(this.#base(this.#reads, address) + vector * vectorBytes).set(local + vector);
  }

  /** V8 does not merge equal loads, so a stage reads each of its constants once. */
  #fetchConstant(value: number): void {
    const address = this.#context.layout.constants.addressOf(value);
    if (this.#hoisted.has(address)) return;
    const local = this.target.local("v128");
    this.#readInvariant("v128", address).set(local);
    this.#hoisted.set(address, local);
  }

  #readSource(term: Term): void {
    const source = this.#context.program.sources.get(term);
    if (!source) throw new Error("A term was used before it was computed.");
    const local = this.#declare(term);
    const isSlot = source !== "time" && source.kind === "slot";
    const code = isSlot ? this.#reads : this.target.code;
    if (isSlot && this.#shape === "interleaved") this.#carried.set(source, local);
    for (const vector of this.#vectors) {
      if (source === "time") code.get(timeLocal).op("f64.convert_i32_s").op("f64x2.splat");
      else code.load(this.#locate(code, source, vector));
      code.set(local + vector);
    }
  }

  #integer(code: Code, value: number): Code {
    if (this.#shape !== "split") return code.i32(value);
    return code.get(frameLocal).op("i32.load", 2, 4 * (this.frame.push(value) - 1));
  }

  /** As `#locate`, for a fixed address. */
  #base(code: Code, address: number): number {
    const inFrame = this.#shape === "split" ? address : 0;
    if (this.#shape === "looped") code.get(this.#lane);
    else this.#integer(code, inFrame);
    return address - inFrame;
  }

  /** Puts the varying part of an address on the stack, and gives the constant part. */
  #locate(code: Code, place: Place, vector: number): number {
    const { layout } = this.#context;
    switch (place.kind) {
      case "slot":
        return this.#base(code, layout.slot(place)) + vector * vectorBytes;
      case "column":
        this.#readInvariant("i32", layout.pointer(place, vector)).get(offsetLocal).op("i32.add");
        return 0;
      case "ring": {
        const { address, rows } = layout.rings[place.index];
        this.#integer(code.get(timeLocal), place.lag).op("i32.sub");
        this.#integer(code, rows - 1).op("i32.and");
        code.i32(layout.rowBytes).op("i32.mul");
        const offset = this.#base(code, address);
        code.op("i32.add");
        return offset + vector * vectorBytes;
      }
    }
  }
}
