import type { Parameters, Signature } from "../language/signature.js";
import type { Operation } from "../math/operations.js";

/** Arithmetic that runs on numbers and builds a graph alike. */
export type Formula = <T>(
  args: readonly T[],
  apply: (operation: Operation, ...args: T[]) => T,
  constant: (value: number) => T,
) => T;

/** What a model needs to know of a built-in function. */
export interface Callable<P extends Parameters = Parameters> extends Signature<P> {
  /** For a function that works element by element and inside models too: its operation in a graph. */
  readonly operation?: Operation;
  /** The same, for a function made of several operations. */
  readonly formula?: Formula;
}
