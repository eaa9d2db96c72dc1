import type { Term, Value } from "../../math/arithmetic.js";
import { WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import { Library } from "./library.js";
import { compileModule } from "./module.js";
import type { Part, Program } from "./program.js";
import { type Context, offsetLocal, Segment, timeLocal } from "./segment.js";

/** In terms and stores. V8's optimising compiler takes more than linear time in the size of a function. */
const largestLoop = 1500;
const segmentSize = 250;

const endLocal = 2;

function pieces<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / segmentSize) }, (_, i) =>
    items.slice(i * segmentSize, (i + 1) * segmentSize),
  );
}

function split({ terms, stores }: Part): Part[] {
  if (terms.length + stores.length <= segmentSize) return [{ terms, stores }];
  return [
    ...pieces(terms).map((piece) => ({ terms: piece, stores: [] })),
    ...pieces(stores).map((piece) => ({ terms: [], stores: piece })),
  ];
}

/** A `given` term is read again wherever it is needed, unless an earlier store may have overwritten it by then. */
function shareTerms(program: Program, parts: readonly Part[], layout: Layout): Map<Term, number> {
  const shared = new Map<Term, number>();
  for (const { terms, stores } of parts) {
    const own = new Set(terms);
    const share = (value: Value, stored: boolean) => {
      if (typeof value === "number" || own.has(value) || shared.has(value)) return;
      if (stored || !program.sources.has(value)) shared.set(value, layout.small(layout.rowBytes));
    };
    for (const { args } of terms) for (const arg of args) share(arg, false);
    for (const { value } of stores) share(value, true);
  }
  return shared;
}

function addSegments(context: Context, parts: readonly Part[]): number[] {
  return parts.map((part) => {
    const segment = new Segment(context, false);
    segment.emit(part);
    return context.library.add(segment.target);
  });
}

function callEach({ code }: WasmFunction, functions: readonly number[]): void {
  for (const index of functions) code.get(timeLocal).get(offsetLocal).op("call", index);
}

function loopOverTime({ code }: WasmFunction, step: () => void): void {
  code.repeat(() => {
    step();
    code.increase(offsetLocal, vectorBytes).increase(timeLocal, 1).get(timeLocal).get(endLocal).op("i32.ne");
  });
}

export interface Emitted {
  readonly module: WebAssembly.Module;
  /** The positions of `setup()` and of `advance(from, 0, to)`, which takes the steps from `from` up to `to`. */
  readonly setup: number;
  readonly advance: number;
}

export function emit(program: Program, layout: Layout): Emitted {
  const { step } = program;
  const whole = step.terms.length + step.stores.length <= largestLoop;
  const setupParts = split(program.setup);
  const stepParts = whole ? [step] : split(step);
  const library = new Library(layout);
  const context = { program, library, shared: shareTerms(program, [...setupParts, ...stepParts], layout) };

  const setup = new WasmFunction(["i32", "i32"]);
  callEach(setup, addSegments(context, setupParts));

  const segment = new Segment(context, true);
  const advance = segment.target;
  loopOverTime(advance, () => (whole ? segment.emit(step) : callEach(advance, addSegments(context, stepParts))));

  return { setup: library.add(setup), advance: library.add(advance), module: compileModule(library.functions) };
}
