import type { Routine } from "./arithmetic.js";
import { roundToEven } from "./bits.js";
import { toJavaScript } from "./javascript.js";
import type { Operation } from "./operations.js";
import { routines } from "./routines.js";

/** Translates on first use, to keep start-up short. */
function ternary(routine: Routine): (a: number, b: number, c: number) => number {
  let translated: ((a: number, b: number, c: number) => number) | undefined;
  return (a, b, c) => {
    translated ??= toJavaScript(routine);
    return translated(a, b, c);
  };
}

function binary(routine: Routine): (a: number, b: number) => number {
  let translated: ((a: number, b: number) => number) | undefined;
  return (a, b) => {
    translated ??= toJavaScript(routine);
    return translated(a, b);
  };
}

export const exp: (x: number) => number = toJavaScript(routines.exp);
export const log: (x: number) => number = toJavaScript(routines.log);
export const expm1 = unary(routines.expm1);
export const log1p = unary(routines.log1p);
export const logistic = unary(routines.logistic);
export const tanh = unary(routines.tanh);
export const atan = unary(routines.atan);
/** NaN beyond ±10¹², as is `cos`. */
export const sin = unary(routines.sin);
export const cos = unary(routines.cos);
export const erfc = unary(routines.erfc);
export const pow = binary(routines.power);

function unary(routine: Routine): (x: number) => number {
  let translated: ((x: number) => number) | undefined;
  return (x) => {
    translated ??= toJavaScript(routine);
    return translated(x);
  };
}

/** Each operation on plain numbers, with the bits that a kernel gives. */
export const scalarOperations: Record<Operation, (a: number, b: number, c: number) => number> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  power: pow,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  less: (a, b) => (a < b ? 1 : 0),
  lessOrEqual: (a, b) => (a <= b ? 1 : 0),
  equal: (a, b) => (a === b ? 1 : 0),
  notEqual: (a, b) => (a !== b ? 1 : 0),
  and: (a, b) => (a !== 0 && b !== 0 ? 1 : 0),
  or: (a, b) => (a !== 0 || b !== 0 ? 1 : 0),
  not: (a) => (a === 0 ? 1 : 0),
  select: (condition, a, b) => (condition !== 0 ? a : b),
  negate: (a) => -a,
  abs: (a) => Math.abs(a),
  sign: (a) => Math.sign(a) + 0,
  floor: (a) => Math.floor(a),
  ceil: (a) => Math.ceil(a),
  round: roundToEven,
  sqrt: (a) => Math.sqrt(a),
  exp,
  expm1,
  log,
  log1p,
  significand: unary(routines.significand),
  binaryExponent: unary(routines.binaryExponent),
  logistic,
  tanh,
  atan,
  sin,
  cos,
  erfc,
  gammaVariate: binary(routines.gammaVariate),
  poissonVariate: binary(routines.poissonVariate),
  binomialVariate: ternary(routines.binomialVariate),
};
