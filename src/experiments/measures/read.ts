import type { BatchResult } from "../../engine/index.js";
import { builtins } from "../../functions/index.js";
import { HamletError } from "../../language/problem.js";
import { scalarOf } from "../../values/arithmetic.js";
import { evaluate } from "../../values/evaluate.js";
import { someTerm, type Term } from "../../values/term.js";
import { series, type Value } from "../../values/value.js";
import type { Readout } from "./compile.js";

type Reader<Result> = (result: BatchResult, lane: number) => Result;

const finite = (value: number) => (Number.isFinite(value) ? value : Number.NaN);

function placeOf({ name }: { name: string }): [kind: string, index: number] {
  const [kind, index] = name.split(" ");
  return [kind, Number(index)];
}

/** Arithmetic on reductions needs no evaluator and allocates nothing. */
function arithmetic(term: Term): Reader<number> | undefined {
  if (term.kind === "constant") return typeof term.value === "number" ? () => term.value as number : undefined;
  if (term.kind === "local") {
    const [kind, index] = placeOf(term);
    return kind === "reduction" ? (result, lane) => finite(result.reduction(lane, index)) : undefined;
  }
  if (term.kind === "if") {
    const [holds, a, b] = term.args.map(arithmetic);
    if (!holds || !a || !b) return undefined;
    return (result, lane) => {
      const condition = holds(result, lane);
      return Number.isNaN(condition) ? condition : (condition ? a : b)(result, lane);
    };
  }
  if (term.kind !== "operation") return undefined;
  const [a, b = term.args.length === 1 ? () => 0 : undefined] = term.args.map(arithmetic);
  const apply = scalarOf(term.operation);
  if (!a || !b) return undefined;
  return (result, lane) => {
    const left = a(result, lane);
    const right = b(result, lane);
    return Number.isNaN(left) || Number.isNaN(right) ? Number.NaN : finite(apply(left, right, 0));
  };
}

/** Whether an error only says that a statistic is not defined on this run's path. */
export function isUndefinedHere(error: unknown): error is HamletError {
  return error instanceof HamletError && ["H603", "H605"].includes(error.problem.code);
}

function evaluated(term: Term, skips: readonly number[], burn: number, lengthOf?: Reader<number>): Reader<Value> {
  const names = new Map<string, [string, number]>();
  someTerm(term, (part) => part.kind === "local" && !names.set(part.name, placeOf(part)));
  const locals = new Map<string, Value>();
  const bindings = { builtins, locals, global: () => Number.NaN, warn() {} };
  return (result, lane) => {
    for (const [name, [kind, index]] of names)
      if (kind === "reduction") locals.set(name, finite(result.reduction(lane, index)));
      else if (kind === "path") {
        const values = result.path(lane, index).subarray(skips[index], lengthOf?.(result, lane));
        for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) === Infinity) values[i] = Number.NaN;
        locals.set(name, series(values, { start: burn + skips[index] }));
      }
    try {
      return evaluate(term, bindings);
    } catch (error) {
      if (isUndefinedHere(error)) return Number.NaN;
      throw error;
    }
  };
}

/** For each measure, its value in a lane that did not diverge: NaN where it is not defined. */
export function readersOf({ terms, skips, length }: Readout, burn: number): Reader<Value>[] {
  const lengthOf = length && arithmetic(length);
  const readers = terms.map((term) => arithmetic(term) ?? evaluated(term, skips, burn, lengthOf));
  if (!lengthOf) return readers;
  return readers.map((read) => (result, lane) => (lengthOf(result, lane) > 0 ? read(result, lane) : Number.NaN));
}
