/**
 * Every arithmetic operation of a graph. Truth is a number: comparisons give 0 or 1, by IEEE's rules for NaN,
 * and `select(condition, a, b)` takes `a` where the condition is not 0.
 */
export const operationArity = {
  add: 2,
  subtract: 2,
  multiply: 2,
  divide: 2,
  power: 2,
  /** `min` and `max` give NaN if either operand is NaN. */
  min: 2,
  max: 2,
  less: 2,
  lessOrEqual: 2,
  equal: 2,
  notEqual: 2,
  and: 2,
  or: 2,
  not: 1,
  select: 3,
  negate: 1,
  abs: 1,
  /** −1, 0 or 1, and NaN for NaN. */
  sign: 1,
  floor: 1,
  ceil: 1,
  /** To the nearest whole number, ties to even. */
  round: 1,
  sqrt: 1,
  exp: 1,
  expm1: 1,
  log: 1,
  log1p: 1,
  /** Of a positive x = `significand` × 2^`binaryExponent`, with the first in [1, 2). The exponent is NaN beyond ±1022, or for any other x. */
  significand: 1,
  binaryExponent: 1,
  logistic: 1,
  tanh: 1,
  atan: 1,
  sin: 1,
  cos: 1,
  erfc: 1,
  /**
   * `gammaVariate(u, shape)` and `poissonVariate(u, rate)`. The bits of the uniform draw `u` seed a private stream, so a
   * sampler that rejects takes one number a step from its shock's stream. NaN for an impossible shape or rate.
   */
  gammaVariate: 2,
  poissonVariate: 2,
  /** `binomialVariate(u, trials, p)`, likewise. */
  binomialVariate: 3,
} as const;

export type Operation = keyof typeof operationArity;
