import type { Term, Value } from "../../math/arithmetic.js";
import { WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import { Library } from "./library.js";
import { compileModule } from "./module.js";
import type { Part, Program } from "./program.js";
import { type Context, offsetLocal, Segment, type Shape, timeLocal } from "./segment.js";
import { stagesOf } from "./stages.js";

/** In terms and stores. V8's optimising compiler takes more than linear time in the size of a function. */
const largestLoop = 1500;
const segmentSize = 250;

const endLocal = 2;

function shapeOf({ terms, stores }: Part, vectors: number): Shape {
  if (terms.length + stores.length > largestLoop) return "split";
  // Interleaving more than this spills most values from the registers.
  return vectors > 4 || terms.length > 120 ? "staged" : "interleaved";
}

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
function shareTerms(program: Program, setup: readonly Part[], step: readonly Part[], shape: Shape, layout: Layout) {
  const shared = new Map<Term, number>();
  const shareWithin = ({ terms, stores }: Part, mayBeOverwritten: boolean) => {
    const own = new Set(terms);
    const share = (value: Value, evenIfGiven: boolean) => {
      if (typeof value === "number" || own.has(value) || shared.has(value)) return;
      if (evenIfGiven || !program.sources.has(value)) shared.set(value, layout.small(layout.rowBytes));
    };
    for (const { args } of terms) for (const arg of args) share(arg, false);
    for (const { value } of stores) share(value, mayBeOverwritten);
  };
  for (const part of setup) shareWithin(part, false);
  for (const part of step) shareWithin(part, shape === "split");
  return shared;
}

function addSegments(context: Context, parts: readonly Part[]): number[] {
  return parts.map((part) => {
    const segment = new Segment(context, "split");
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
  const shape = shapeOf(step, layout.vectors);
  const setupParts = split(program.setup);
  const stepParts =
    shape === "interleaved" ? [step] : shape === "staged" ? stagesOf(program, layout.vectors) : split(step);
  const library = new Library(layout.constants);
  const shared = shareTerms(program, setupParts, stepParts, shape, layout);
  const context = { program, layout, library, shared };

  const setup = new WasmFunction(["i32", "i32"]);
  callEach(setup, addSegments(context, setupParts));

  const segment = new Segment(context, shape === "staged" ? "staged" : "interleaved");
  const advance = segment.target;
  loopOverTime(advance, () => {
    if (shape === "split") callEach(advance, addSegments(context, stepParts));
    else if (shape === "interleaved") segment.emit(step);
    else
      for (const stage of stepParts)
        for (let vector = 0; vector < layout.vectors; vector++) segment.emit(stage, [vector]);
  });

  return { setup: library.add(setup), advance: library.add(advance), module: compileModule(library.functions) };
}
