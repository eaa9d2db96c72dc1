import type { Backend } from "../engine/index.js";
import type { ModelGraph, Setting, Settings } from "../graph/model-graph.js";
import type { Model } from "../language/model.js";
import type { Problem } from "../language/problem.js";
import type { Parameters } from "../language/signature.js";
import type { Span } from "../language/source.js";
import type { Clause, ExperimentKeyword } from "../language/syntax.js";
import type { Shape } from "../values/shape.js";
import type { Term, TermArgument } from "../values/term.js";
import type { Value } from "../values/value.js";
import type { Task } from "./task.js";

/** A statement of an experiment with its names resolved. `init x` is the name of a start. */
export type Statement = { readonly span: Span } & (
  | { readonly kind: "set" | "feed" | "observe"; readonly target: Target; readonly value: Term; readonly label: string }
  | { readonly kind: "setAll"; readonly value: Term }
  | { readonly kind: "with"; readonly shocks: readonly Setting[] }
  | { readonly kind: "vary"; readonly target: Target; readonly values?: Term; readonly range?: readonly [Term, Term] }
  /** `vary model in [A, B]` */
  | { readonly kind: "variants"; readonly models: readonly Model[] }
  /** A model's variable is the `subject`'s field, and other measures have been written out in full. */
  | {
      readonly kind: "measure";
      readonly name: string;
      readonly rank?: number;
      readonly value: Term;
      readonly label: string;
    }
  | { readonly kind: "free"; readonly each: boolean; readonly targets: readonly Target[] }
  | { readonly kind: "series"; readonly name: string; readonly statements: readonly Statement[] }
);

export type StatementOf<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };

/** A parameter or variable of the model: a term that gives its name, since an index in it may be any expression. */
export interface Target {
  readonly name: Term;
  /** The name without indices. */
  readonly pattern: string;
  readonly span: Span;
}

export interface Experiment {
  readonly keyword: ExperimentKeyword;
  readonly name: string;
  /** Of its name. */
  readonly span: Span;
  readonly model: Model;
  readonly options: readonly TermArgument[];
  readonly statements: readonly Statement[];
}

/** What an experiment may ask of its scenario. Each of these throws `Unavailable` once its error has been reported. */
export interface CheckContext {
  /** While checking, it also throws `Unavailable` for what awaits data or a run. `warn` takes the warnings instead of the user. */
  evaluate(term: Term, subject?: Value, warn?: (problem: Problem) => void): Value;
  lower(model: Model, settings: Settings): ModelGraph;
  /** Whether a `let` or a table that the model has read still awaits data or a run, so that its graph will change. */
  awaitsValues(model: Model): boolean;
  /** Records an error or a warning, and goes on. */
  report(problem: Problem): void;
  /** What `work` gives, or nothing if it was unavailable or failed; a failure is reported, at `span` if it has no place. */
  attempt<Result>(span: Span | undefined, work: () => Result): Result | undefined;
}

export interface RunContext extends CheckContext {
  readonly backend: Backend;
  /** The rows of all of a task's items, end to end. `part` tells an experiment's tasks apart, for progress and status. */
  run<Spec extends object>(task: Task<Spec>, part?: string): Promise<Float64Array>;
  /** Caches a computation of this thread under the digest of `what`, which is plain data. */
  remember(what: unknown, compute: () => Float64Array): Float64Array;
}

export interface Outcome {
  readonly value: Value;
  /** For the report's provenance; `size` reads like "1,000 replicates of 3,391 steps". */
  readonly seed: string;
  readonly size: string;
}

/** `simulate`, `sweep`, `impulse`, or one method of `estimate`. */
export interface ExperimentKind {
  readonly about: string;
  readonly options: Parameters;
  /** The options that speak of the model's variables as a measure does, such as `moments`. */
  readonly measuring?: readonly string[];
  /** Names that may stand before a variable in a measure, as in `shocked.p`. */
  readonly prefixes?: readonly string[];
  readonly clauses: readonly Exclude<Clause["kind"], "option">[];
  shape(experiment: Experiment): Shape;
  /** Finds every error that can be found without data or a run. */
  check(experiment: Experiment, context: CheckContext): void;
  run(experiment: Experiment, context: RunContext): Promise<Outcome>;
}

export function statementsOf<Kind extends Statement["kind"]>(
  { statements }: { readonly statements: readonly Statement[] },
  kind: Kind,
): StatementOf<Kind>[] {
  return statements.filter((statement): statement is StatementOf<Kind> => statement.kind === kind);
}
