import type { Term, Value } from "../../math/arithmetic.js";
import { WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import type { Layout } from "./layout.js";
import { Library } from "./library.js";
import { compileModule } from "./module.js";
import { piecesOf } from "./pieces.js";
import type { Part, Program } from "./program.js";
import { type Context, offsetLocal, Segment, type Shape, timeLocal } from "./segment.js";
import { stagesOf } from "./stages.js";

/** The most terms and stores in one function. */
const largestLoop = 1500;

/** Past this many terms a copy of the step for each vector no longer fits the processor's caches of instructions. */
export const shortestLooped = 500;
export const longestLooped = 6000;

const endLocal = 2;

/** From this many terms a step has work enough for a loop's own cost, and for stages that nearly fill the registers. */
const shortestRolled = 90;
/** Interleaving more than this, or more than two vectors, spills most values from the registers. */
const longestInterleaved = 120;

function shapeOf({ step: { terms, stores }, paths, samples }: Program, vectors: number): Shape {
  if (vectors > 2 && terms.length > shortestLooped && terms.length <= longestLooped) return "looped";
  const fitsRegisters = vectors <= 2 && terms.length <= longestInterleaved;
  const isMiddling = terms.length > shortestRolled && terms.length <= shortestLooped && (vectors > 1 || fitsRegisters);
  // A looped step finds the address of what it records too late, and its loads then wait for it.
  if (isMiddling && paths.length + samples.length === 0) return "looped";
  if (terms.length + stores.length > largestLoop) return "split";
  return fitsRegisters ? "interleaved" : "staged";
}

/** With many copies of it in a row, a stage must be short for the processor to see several of them at once. */
function longestStage({ terms }: Part, vectors: number, shape: Shape): number {
  if (shape === "looped") return terms.length > shortestLooped ? 48 : 100;
  return Math.min(40, Math.max(160 / vectors, Math.floor(terms.length / 3.5)));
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

/** Pieces that differ only in their addresses share a function, and each call brings its own list of them. */
function callPieces({ code }: WasmFunction, context: Context, parts: readonly Part[]): void {
  for (const part of parts) {
    const segment = new Segment(context, "split");
    segment.emit(part);
    code.get(timeLocal).get(offsetLocal).i32(context.layout.addFrame(segment.frame));
    code.op("call", context.library.addUnlessKnown(segment.target));
  }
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
  const shape = shapeOf(program, layout.vectors);
  const setupParts = piecesOf(program.setup);
  const stepParts =
    shape === "interleaved"
      ? [step]
      : shape === "split"
        ? piecesOf(step)
        : stagesOf(program, longestStage(step, layout.vectors, shape), shape === "looped" && layout.vectors > 1);
  const library = new Library(layout.constants, (words) => layout.addFrame(words));
  const shared = shareTerms(program, setupParts, stepParts, shape, layout);
  const context = { program, layout, library, shared };

  const setup = new WasmFunction(["i32", "i32"]);
  callPieces(setup, context, setupParts);

  const segment = new Segment(context, shape === "split" ? "interleaved" : shape);
  const advance = segment.target;
  loopOverTime(advance, () => {
    if (shape === "split") callPieces(advance, context, stepParts);
    else if (shape === "interleaved") segment.emit(step);
    else if (shape === "looped") for (const stage of stepParts) segment.emitLoop(stage);
    else
      for (const stage of stepParts)
        for (let vector = 0; vector < layout.vectors; vector++) segment.emit(stage, [vector]);
  });

  return { setup: library.add(setup), advance: library.add(advance), module: compileModule(library.functions) };
}
