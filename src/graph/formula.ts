import type { Parameters, Signature } from "../language/signature.js";
import { log } from "../math/index.js";
import type { Operation } from "../math/operations.js";

/** Arithmetic that runs on numbers and builds a graph alike. */
export type Formula = <T>(
  args: readonly T[],
  apply: (operation: Operation, ...args: T[]) => T,
  constant: (value: number) => T,
) => T;

const stirling = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360];
const stirlingFrom = 12;

/** Stirling's series, once the recurrence has moved the argument to where it holds. */
export const logGammaFormula: Formula = ([x], op, number) => {
  const shifted = (by: number) => op("add", x, number(by));
  let product = x;
  for (let i = 1; i < stirlingFrom; i++) product = op("multiply", product, shifted(i));
  const far = shifted(stirlingFrom);
  const square = op("multiply", far, far);
  const series = stirling
    .map((term) => number(term))
    .reduceRight((rest, term) => op("add", term, op("divide", rest, square)));
  const leading = op("subtract", op("multiply", shifted(stirlingFrom - 0.5), op("log", far)), far);
  const whole = op("add", op("add", leading, number(log(2 * Math.PI) / 2)), op("divide", series, far));
  return op("subtract", whole, op("log", product));
};

/** What a model needs to know of a built-in function. */
export interface Callable<P extends Parameters = Parameters> extends Signature<P> {
  /** For a function that works element by element and inside models too: its operation in a graph. */
  readonly operation?: Operation;
  /** The same, for a function made of several operations. */
  readonly formula?: Formula;
}
