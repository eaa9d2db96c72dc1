import type { Callable } from "../graph/formula.js";
import type { Problem } from "../language/problem.js";
import type { Parameter, Parameters, ResultKind } from "../language/signature.js";
import type { Paths, Series, Table, Value } from "./value.js";

interface KindTypes {
  number: number;
  integer: number;
  boolean: boolean;
  text: string;
  series: Series;
  sample: Series;
  numeric: number | Series;
  table: Table;
  paths: Paths;
  any: Value;
}

/** One of a function's repeated arguments. Its label is its quoted name, or else its text in the scenario. */
export interface Labelled<T> {
  readonly label: string;
  readonly value: T;
}

type One<P extends Parameter> = P extends { choices: readonly (infer Choice)[] } ? Choice : KindTypes[P["kind"]];

type ArgumentFor<P extends Parameter> = P extends { repeated: true }
  ? readonly Labelled<One<P>>[]
  : P extends { optional: true }
    ? One<P> | undefined
    : One<P>;

/** Arguments by name, already checked against their declared kinds and ranges. */
export type Arguments<P extends Parameters> = { readonly [Name in keyof P]: ArgumentFor<P[Name]> };

export interface CallContext {
  /** An argument's text in the scenario, for axis labels and messages. */
  label(parameter: string): string;
  warn(problem: Problem): void;
}

/** A built-in function. The checker, the evaluator and the manual all read this one declaration. */
export interface Builtin<P extends Parameters = Parameters> extends Callable<P> {
  readonly returns: ResultKind;
  /** The field names of a record that it returns, so that a wrong one is found before anything runs. */
  readonly fields?: readonly string[];
  /** Throws through `fail`; the evaluator adds the place. */
  run(args: Arguments<P>, context: CallContext): Value;
}

export function builtin<const P extends Parameters>(declaration: Builtin<P>): Builtin {
  return declaration as unknown as Builtin;
}
