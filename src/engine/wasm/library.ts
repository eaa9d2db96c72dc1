import { type Routine, trace } from "../../math/arithmetic.js";
import { WasmFunction } from "./code.js";
import type { Constants } from "./constants.js";
import { emitTerm, type Push } from "./instructions.js";

/** The functions of one module. A routine joins them when it is first called. */
export class Library {
  readonly functions: WasmFunction[] = [];
  readonly #known = new Map<string, number>();
  readonly #routines = new Map<Routine, number>();

  readonly #made = new Map<object, number>();

  /** `store` gives the address at which some words will lie. */
  constructor(
    readonly constants: Constants,
    private readonly store?: (words: Int32Array) => number,
  ) {}

  /** Gives the address of a copy. */
  place(values: Float64Array): number {
    if (!this.store) throw new Error("This module has no room for data.");
    return this.store(new Int32Array(values.buffer, values.byteOffset, 2 * values.length));
  }

  reserve(bytes: number): number {
    return this.place(new Float64Array(bytes / 8));
  }

  /** The function or address that `make` gave for `subject` the first time. */
  once(subject: object, make: () => number): number {
    const made = this.#made.get(subject) ?? make();
    this.#made.set(subject, made);
    return made;
  }

  add(target: WasmFunction): number {
    return this.functions.push(target) - 1;
  }

  /** For functions of one signature, whose locals are all vectors. */
  addUnlessKnown(target: WasmFunction): number {
    const key = `${target.locals.length} ${Buffer.from(target.code.bytes).toString("latin1")}`;
    const index = this.#known.get(key) ?? this.add(target);
    this.#known.set(key, index);
    return index;
  }

  indexOf = (routine: Routine): number => {
    const index = this.#routines.get(routine) ?? this.add(this.#translate(routine));
    this.#routines.set(routine, index);
    return index;
  };

  #translate(routine: Routine): WasmFunction {
    const { terms, result, loop } = trace(routine);
    const target = new WasmFunction(new Array(routine.arity).fill("v128"), ["v128"]);
    const { code } = target;
    // A term's local is its own position, because the arguments come first in both.
    target.local("v128", terms.length - routine.arity);
    const push: Push = (value) =>
      typeof value === "object" ? code.get(value.id) : code.loadAt(this.constants.addressOf(value));
    const compute = () => {
      for (const term of terms.slice(routine.arity)) emitTerm(target, term, term.id, push, this);
    };
    if (!loop) {
      compute();
      push(result);
      return target;
    }
    const answer = target.local("v128");
    const finished = target.local("v128");
    code.repeat(() => {
      compute();
      code.get(answer);
      push(result).get(finished).op("v128.bitselect").set(answer);
      push(loop.done).get(finished).op("v128.or").set(finished);
      for (const value of loop.next) push(value);
      for (let parameter = routine.arity - 1; parameter >= 0; parameter--) code.set(parameter);
      code.get(finished).op("i64x2.bitmask").i32(3).op("i32.ne");
    });
    code.get(answer);
    return target;
  }
}
