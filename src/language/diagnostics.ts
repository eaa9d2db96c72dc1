import { type Code, codes } from "./codes/index.js";
import { limits } from "./limits.js";
import { HamletError, type Problem } from "./problem.js";
import { positionOf, type Span } from "./source.js";
import { compareNames } from "./suggest.js";

/** A problem as it leaves the library. Lines and columns count from 1; one without a place has no `file`. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly code: Code;
  readonly message: string;
  readonly help: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly endLine?: number;
  readonly endColumn?: number;
  /** The text of the line. */
  readonly excerpt?: string;
}

export function toDiagnostic({ code, message, help, span }: Problem): Diagnostic {
  const diagnostic = { severity: codes[code].warning ? ("warning" as const) : ("error" as const), code, message, help };
  if (!span) return diagnostic;
  const { source } = span;
  const { line, column } = positionOf(source, span.start);
  const end = positionOf(source, span.end);
  const lineEnd = source.text.indexOf("\n", span.start);
  const excerpt = source.text.slice(span.start - column + 1, lineEnd === -1 ? undefined : lineEnd);
  return { ...diagnostic, file: source.name, line, column, endLine: end.line, endColumn: end.column, excerpt };
}

function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

function isOutOfMemory(error: unknown): boolean {
  return (
    error instanceof RangeError &&
    /allocation failed|could not allocate memory|Invalid string length/i.test(error.message)
  );
}

/** Collects problems, so that one pass reports them all. The same code at the same place counts once. */
export class Diagnostics {
  private readonly problems = new Map<string, Problem>();
  private errors = 0;

  /** Every error reported, repeats included: it tells whether a piece of work met any. */
  get errorCount(): number {
    return this.errors;
  }

  add(problem: Problem): void {
    if (!codes[problem.code].warning) this.errors++;
    const { code, span, message } = problem;
    const key =
      span && !codes[code].warning
        ? `${code} ${span.source.path} ${span.start} ${span.end}`
        : `${code} ${span?.start} ${message}`;
    if (!this.problems.has(key)) this.problems.set(key, problem);
  }

  report(code: Code, message: string, help: string, span: Span | undefined): void {
    this.add({ code, message, help, span });
  }

  /** Records a thrown fault of the user's, at `span` unless it has a place. Anything else is thrown on. */
  absorb(error: unknown, span: Span | undefined): void {
    if (error instanceof HamletError) this.add({ ...error.problem, span: error.problem.span ?? span });
    else if (isOutOfMemory(error)) this.report("H105", "There is not enough memory for this.", "Ask for less.", span);
    else if (!isStackOverflow(error)) throw error;
    else
      this.report(
        "H105",
        "This is nested or chained too deeply.",
        "Give its parts names of their own, or use `sum(… for …)`.",
        span,
      );
  }

  attempt<Result>(span: Span | undefined, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.absorb(error, span);
      return undefined;
    }
  }

  all(): Problem[] {
    return [...this.problems.values()];
  }

  /** In the order of files and lines. Past the limit, warnings go first. */
  list(): Diagnostic[] {
    const isWarning = (problem: Problem) => Number(!!codes[problem.code].warning);
    const kept = this.all()
      .sort((a, b) => isWarning(a) - isWarning(b))
      .slice(0, limits.diagnostics);
    const name = (problem: Problem) => problem.span?.source.name ?? "";
    kept.sort((a, b) => compareNames(name(a), name(b)) || (a.span?.start ?? 0) - (b.span?.start ?? 0));
    return kept.map(toDiagnostic);
  }
}
