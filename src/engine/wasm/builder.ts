import { Arithmetic, type Term, type Value } from "../../math/arithmetic.js";
import type { Column, Place, Program, Slot, Store } from "./program.js";

/** Collects a program's code, and then sorts it into what a run needs once, in every step, or not at all. */
export class Builder {
  readonly m = new Arithmetic();
  /** The logistic function of a value and of its negative, which come together. */
  readonly logistics = new Map<Value, readonly Value[]>();
  readonly #sources = new Map<Term, Place | "time">();
  readonly #varying: boolean[] = [];
  readonly #fixedSources = new Set<Term>();
  readonly #setupStores: Store[] = [];
  readonly #stepStores: Store[] = [];
  #slots = 0;
  #columns = 0;

  slot = (): Slot => ({ kind: "slot", index: this.#slots++ });
  column = (): Column => ({ kind: "column", index: this.#columns++ });
  initialize = (place: Slot, value: Value) => this.#setupStores.push({ place, value });
  write = (place: Place, value: Value) => this.#stepStores.push({ place, value });

  read(source: Place | "time"): Term {
    const term = this.m.given();
    this.#sources.set(term, source);
    return term;
  }

  /** For a slot that the driver fills before a run. */
  readFixed(slot: Slot): Term {
    const term = this.read(slot);
    this.#fixedSources.add(term);
    return term;
  }

  /** Whether a value can change from step to step. */
  varies = (value: Value): boolean => {
    if (typeof value === "number") return false;
    while (this.#varying.length <= value.id) {
      const term = this.m.terms[this.#varying.length];
      this.#varying.push(term.primitive === "given" ? !this.#fixedSources.has(term) : term.args.some(this.varies));
    }
    return this.#varying[value.id];
  };

  finish(): Pick<Program, "setup" | "step" | "sources" | "slots" | "columns"> {
    const { terms } = this.m;
    const live = new Uint8Array(terms.length);
    const mark = (value: Value) => {
      if (typeof value !== "number") live[value.id] = 1;
    };
    for (const { value } of [...this.#setupStores, ...this.#stepStores]) mark(value);
    for (let id = terms.length - 1; id >= 0; id--) if (live[id]) terms[id].args.forEach(mark);
    const kept = terms.filter(({ id }) => live[id]);
    return {
      setup: { terms: kept.filter((term) => !this.varies(term)), stores: this.#setupStores },
      step: { terms: kept.filter(this.varies), stores: this.#stepStores },
      sources: this.#sources,
      slots: this.#slots,
      columns: this.#columns,
    };
  }
}
