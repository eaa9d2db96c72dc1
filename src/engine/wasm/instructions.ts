import type { Primitive, Routine, Term, Value } from "../../math/arithmetic.js";
import type { Code, WasmFunction } from "./code.js";
import { bitsOf } from "./heap.js";
import type { Opcode } from "./opcodes.js";

/** Puts a value, or a constant given by its bits, on the stack. */
export type Push = (value: Value | bigint) => Code;

/** What the instructions of one module share. */
export interface Shared {
  indexOf(routine: Routine): number;
}

/** A routine that exists in WebAssembly alone. It is written out where it is called, and leaves its result on the stack. */
export interface Inline<Module extends Shared> extends Routine {
  write(target: WasmFunction, args: readonly Value[], push: Push, module: Module): void;
}

export const splitMixConstants = {
  increment: 0x9e3779b97f4a7c15n,
  rounds: [
    [30, 0xbf58476d1ce4e5b9n],
    [27, 0x94d049bb133111ebn],
  ],
  lastShift: 31,
} as const;

/** Subtracting this from a number in [1, 2) gives the midpoint that `uniformOf` gives. */
export const belowOne = 1 - Number.EPSILON / 2;

const twoTo52 = 4503599627370496;

type Sequence = (push: Push, args: readonly Value[], target: WasmFunction) => void;

const instructions: Record<Primitive, Opcode | Sequence> = {
  add: "f64x2.add",
  subtract: "f64x2.sub",
  multiply: "f64x2.mul",
  divide: "f64x2.div",
  min: "f64x2.min",
  max: "f64x2.max",
  atMost: "f64x2.pmin",
  atLeast: "f64x2.pmax",
  negate: "f64x2.neg",
  abs: "f64x2.abs",
  sqrt: "f64x2.sqrt",
  floor: "f64x2.floor",
  ceil: "f64x2.ceil",
  round: "f64x2.nearest",
  less: "f64x2.lt",
  lessOrEqual: "f64x2.le",
  equal: "f64x2.eq",
  notEqual: "f64x2.ne",
  and: "v128.and",
  or: "v128.or",
  not: "v128.not",
  select: "v128.bitselect",
  keep: "v128.and",
  withSignOf(push, [x, magnitude]) {
    push(x);
    push(bitsOf(-0)).op("v128.and");
    push(magnitude).op("v128.or");
  },
  scale(push, [a, shifted], target) {
    const half = target.local("v128");
    push(a);
    push(shifted).shiftRight(1).tee(half).shiftLeft(52).op("f64x2.mul");
    push(shifted).get(half).op("i64x2.sub").shiftLeft(52).op("f64x2.mul");
  },
  halfPower(push, [shifted]) {
    push(shifted).shiftRight(1).shiftLeft(52);
  },
  exponent(push, [a]) {
    push(a).shiftRight(52);
    push(twoTo52).op("v128.or");
    push(twoTo52).op("f64x2.sub");
  },
  significand(push, [a]) {
    push(a);
    push(bitsOf(Number.MIN_VALUE * (twoTo52 - 1))).op("v128.and");
    push(1).op("v128.or");
  },
  scramble(push, [a], target) {
    const { code } = target;
    const word = target.local("v128");
    const fold = (shift: number) => code.tee(word).get(word).shiftRight(shift).op("v128.xor");
    push(a);
    push(splitMixConstants.increment).op("i64x2.add");
    for (const [shift, multiplier] of splitMixConstants.rounds) {
      fold(shift);
      push(multiplier).op("i64x2.mul");
    }
    fold(splitMixConstants.lastShift).shiftRight(12);
    push(1).op("v128.or");
    push(belowOne).op("f64x2.sub");
  },
};

/** Computes one vector of a term that is not `given`, into `local`. */
export function emitTerm(target: WasmFunction, term: Term, local: number, push: Push, module: Shared): void {
  const { code } = target;
  const { primitive, routine } = term;
  const apply = (args: readonly Value[], opcode: Opcode, ...immediates: number[]) => {
    for (const arg of args) push(arg);
    code.op(opcode, ...immediates).set(local);
  };
  if (primitive === "given" || primitive === "call" || primitive === "callWhere") {
    if (!routine) throw new Error("A given term has nothing to compute.");
    if ("write" in routine) {
      (routine as Inline<Shared>).write(target, term.args, push, module);
      code.set(local);
    } else if (primitive === "call") apply(term.args, "call", module.indexOf(routine));
    else
      push(term.args[0])
        .op("v128.any_true")
        .when(() => apply(term.args.slice(1), "call", module.indexOf(routine)));
    return;
  }
  const instruction = instructions[primitive];
  if (typeof instruction === "string") apply(term.args, instruction);
  else {
    instruction(push, term.args, target);
    code.set(local);
  }
}
