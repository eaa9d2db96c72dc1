import type { Routine } from "./arithmetic.js";
import { erfc, exp, expm1, logistic, tanh } from "./exponential.js";
import { binaryExponent, log, log1p, pow } from "./logarithm.js";
import type { Operation } from "./operations.js";
import { atan, cos, sin } from "./trigonometry.js";
import { binomialVariate, gammaVariate, poissonVariate } from "./variates.js";

/** The operations that no processor has as one instruction. */
export const routines = {
  exp: { arity: 1, body: exp },
  expm1: { arity: 1, body: expm1 },
  log: { arity: 1, body: log },
  log1p: { arity: 1, body: log1p },
  power: { arity: 2, body: pow },
  significand: { arity: 1, body: (m, x) => m.significand(x) },
  binaryExponent: { arity: 1, body: binaryExponent },
  logistic: { arity: 1, body: logistic },
  tanh: { arity: 1, body: tanh },
  atan: { arity: 1, body: atan },
  sin: { arity: 1, body: sin },
  cos: { arity: 1, body: cos },
  erfc: { arity: 1, body: erfc },
  gammaVariate: { arity: 2, body: gammaVariate },
  poissonVariate: { arity: 2, body: poissonVariate },
  binomialVariate: { arity: 3, body: binomialVariate },
} as const satisfies Partial<Record<Operation, Routine>>;
