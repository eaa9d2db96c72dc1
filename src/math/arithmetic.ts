/** A constant, or the result of an earlier instruction. Comparisons give masks, which only logic and `select` read. */
export type Value = number | Term;

export interface Term {
  /** The position in `Arithmetic.terms`. */
  readonly id: number;
  readonly primitive: Primitive | "given" | "call" | "callWhere";
  readonly args: readonly Value[];
  readonly routine?: Routine;
}

export type Primitive = Exclude<keyof Arithmetic, "terms" | "given" | "call" | "callWhere">;

/** One round of a loop: it ends with `result` where `done` holds, and starts again from `next` elsewhere. */
export interface Round {
  readonly result: Value;
  readonly done: Value;
  readonly next: readonly Value[];
}

export interface Routine {
  readonly arity: number;
  readonly body: (m: Arithmetic, ...args: Value[]) => Value | Round;
}

/** Adding this to a number of modest size rounds it to a whole number, which then stands in the lowest bits. */
export const roundingShift = 6755399441055744;
/** What `scale` expects to have been added to its exponent. */
export const scaleShift = roundingShift + 2046;

/**
 * Records straight-line code in instructions that JavaScript and WebAssembly both round as IEEE 754 says. A function
 * written against it is translated to each, and so gives the same bits in both.
 */
export class Arithmetic {
  readonly terms: Term[] = [];

  /** A value that comes from outside: an argument, or something read from memory. */
  given = () => this.#record("given", []);
  call = (routine: Routine, ...args: Value[]) => this.#record("call", args, routine);
  /** Skips the call if no lane needs it. The result is unspecified where the mask does not hold. */
  callWhere = (mask: Value, routine: Routine, ...args: Value[]) => this.#record("callWhere", [mask, ...args], routine);

  add = (a: Value, b: Value) => this.#record("add", [a, b]);
  subtract = (a: Value, b: Value) => this.#record("subtract", [a, b]);
  multiply = (a: Value, b: Value) => this.#record("multiply", [a, b]);
  divide = (a: Value, b: Value) => this.#record("divide", [a, b]);
  min = (a: Value, b: Value) => this.#record("min", [a, b]);
  max = (a: Value, b: Value) => this.#record("max", [a, b]);
  /** Cheaper than `min` and `max`, for a limit that is never NaN. */
  atMost = (limit: Value, a: Value) => this.#record("atMost", [a, limit]);
  atLeast = (limit: Value, a: Value) => this.#record("atLeast", [a, limit]);
  negate = (a: Value) => this.#record("negate", [a]);
  abs = (a: Value) => this.#record("abs", [a]);
  /** An odd function from its value at |x|, which is not negative. Zero keeps its sign. */
  withSignOf = (x: Value, magnitude: Value) => this.#record("withSignOf", [x, magnitude]);
  sqrt = (a: Value) => this.#record("sqrt", [a]);
  floor = (a: Value) => this.#record("floor", [a]);
  ceil = (a: Value) => this.#record("ceil", [a]);
  round = (a: Value) => this.#record("round", [a]);

  less = (a: Value, b: Value) => this.#record("less", [a, b]);
  lessOrEqual = (a: Value, b: Value) => this.#record("lessOrEqual", [a, b]);
  equal = (a: Value, b: Value) => this.#record("equal", [a, b]);
  notEqual = (a: Value, b: Value) => this.#record("notEqual", [a, b]);
  and = (a: Value, b: Value) => this.#record("and", [a, b]);
  or = (a: Value, b: Value) => this.#record("or", [a, b]);
  not = (a: Value) => this.#record("not", [a]);
  select = (mask: Value, a: Value, b: Value) => this.#record("select", [a, b, mask]);
  /** `a` where the mask holds, and 0 elsewhere. */
  keep = (mask: Value, a: Value) => this.#record("keep", [a, mask]);

  /** `a` × 2^k for a whole |k| ≤ 2044, given `k + scaleShift`. It multiplies twice, and so can reach subnormals. */
  scale = (a: Value, shifted: Value) => this.#record("scale", [a, shifted]);
  /** 2 to the power of the whole part of k / 2, rounded down, given `k + scaleShift`. */
  halfPower = (shifted: Value) => this.#record("halfPower", [shifted]);
  /** Of a positive normal number: its binary exponent plus 1023, and its significand in [1, 2). */
  exponent = (a: Value) => this.#record("exponent", [a]);
  significand = (a: Value) => this.#record("significand", [a]);
  /** A uniform on (0, 1) that is a hash of the bits of `a`. */
  scramble = (a: Value) => this.#record("scramble", [a]);

  #record(primitive: Term["primitive"], args: readonly Value[], routine?: Routine): Term {
    const term = { id: this.terms.length, primitive, args, routine };
    this.terms.push(term);
    return term;
  }
}

export interface Trace {
  /** The first `arity` of them are the arguments. */
  readonly terms: readonly Term[];
  readonly result: Value;
  readonly loop?: Round;
}

export function trace(routine: Routine): Trace {
  const m = new Arithmetic();
  const outcome = routine.body(m, ...Array.from({ length: routine.arity }, m.given));
  return typeof outcome === "object" && "done" in outcome
    ? { terms: m.terms, result: outcome.result, loop: outcome }
    : { terms: m.terms, result: outcome };
}
