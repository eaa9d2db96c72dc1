import type { Code } from "./codes/index.js";
import type { Span } from "./source.js";

/** What went wrong and the way out. Both are plain sentences. */
export interface Problem {
  readonly code: Code;
  readonly message: string;
  readonly help: string;
  /** Left out by code that does not know the scenario's text; the caller that does adds it. */
  readonly span?: Span;
}

/** A fault in the user's input. Any other exception is a fault in Hamlet. */
export class HamletError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
    this.name = "HamletError";
  }
}

export function fail(code: Code, message: string, help: string, span?: Span): never {
  throw new HamletError({ code, message, help, span });
}

/** The same error, placed at `span` unless it has a place already. */
export function placed(error: unknown, span: Span | undefined): unknown {
  return error instanceof HamletError && !error.problem.span ? new HamletError({ ...error.problem, span }) : error;
}
