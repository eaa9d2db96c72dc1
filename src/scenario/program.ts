import type { Experiment, ExperimentKind, Statement } from "../experiments/kind.js";
import { labelOf } from "../language/arguments.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { Model } from "../language/model.js";
import type { Term } from "../values/term.js";
import { type DataSet, resolveData } from "./data.js";
import { resolveExperiment } from "./experiments.js";
import { checkFunctions } from "./functions.js";
import type { Fn, Named, Namespace } from "./namespace.js";
import { type Override, overridden } from "./overrides.js";
import { type Report, resolveReport } from "./report.js";
import { Resolver } from "./resolve.js";
import type { Trial } from "./verdicts.js";

export type Definition =
  | { readonly kind: "let"; readonly term: Term }
  | { readonly kind: "data"; readonly data: DataSet }
  | { readonly kind: "model"; readonly model: Model }
  | { readonly kind: "experiment"; readonly experiment: Experiment; readonly method: ExperimentKind }
  /** Its error has been reported. */
  | { readonly kind: "invalid" };

/** A scenario with its names resolved. */
export class Program {
  /** The keys of the scenario's own declarations, in the order written. */
  readonly own: readonly string[];
  readonly trials: readonly Trial[];
  readonly report?: Report;
  /** The overrides that replaced a `let`. */
  readonly overrides: readonly Override[];
  readonly resolver: Resolver;
  readonly sound: ReadonlySet<Fn>;
  /** The functions that another calls. */
  readonly called: ReadonlySet<Fn>;
  private readonly definitions = new Map<string, Definition>();

  constructor(
    readonly namespace: Namespace,
    overrides: readonly Override[],
    private readonly diagnostics: Diagnostics,
  ) {
    const { declarations, source } = namespace.main;
    ({ sound: this.sound, called: this.called } = checkFunctions(namespace, diagnostics));
    this.resolver = new Resolver(namespace, this.sound, diagnostics);
    const values = namespace.values(source);
    this.overrides = [...new Map(overrides.map((override) => [override.name, override])).values()].filter(
      ({ name }) => values.get(name)?.kind === "let",
    );
    this.own = [...values.values()].filter(({ name }) => name.span.source === source).map(({ name }) => name.text);
    for (const key of this.own) this.definition(key);
    const trials = declarations.filter((declaration) => declaration.kind === "check" || declaration.kind === "claim");
    this.trials = trials.map(({ kind, label, condition }) => ({
      kind,
      label: this.resolver.whole(label),
      condition: this.resolver.whole(condition),
      text: labelOf(condition),
    }));
    const reports = declarations.filter((declaration) => declaration.kind === "report");
    for (const { title } of reports.slice(1))
      diagnostics.report(
        "H203",
        "A scenario has one report, and this is a second.",
        "Make it a `section` of the first.",
        title.span,
      );
    this.report = reports[0] && resolveReport(reports[0], this.resolver);
  }

  /** A used file's declarations are resolved only if something reads them. */
  definition(key: string): Definition {
    const known = this.definitions.get(key);
    if (known) return known;
    const declared = this.namespace.declaration(key);
    const made = this.diagnostics.attempt(declared.name.span, () => this.resolve(declared)) ?? { kind: "invalid" };
    this.definitions.set(key, made);
    return made;
  }

  private resolve(declared: Named): Definition | undefined {
    const { namespace, resolver, diagnostics } = this;
    const { text, span } = declared.name;
    const isOwn = span.source === namespace.main.source;
    if (declared.kind === "model") {
      const model = namespace.gathered(declared);
      return model && { kind: "model", model };
    }
    if (declared.kind === "let") {
      const override = isOwn ? this.overrides.find(({ name }) => name === text) : undefined;
      const written = resolver.whole(declared.value);
      return {
        kind: "let",
        term: override ? resolver.whole(overridden(declared, override, namespace, diagnostics)) : written,
      };
    }
    if (!isOwn) {
      const message = `A used model or function reads \`${text}\`, but a used file's data and experiments are not run.`;
      diagnostics.report("H207", message, "Give the parameter a number, and `set` it in the experiment.", span);
      return undefined;
    }
    if (declared.kind === "data") {
      const data = resolveData(declared, resolver);
      return data && { kind: "data", data };
    }
    const resolved = resolveExperiment(declared, resolver);
    return resolved && { kind: "experiment", experiment: resolved.experiment, method: resolved.kind };
  }
}

function termsOfStatement(statement: Statement): (Term | undefined)[] {
  if (statement.kind === "series") return statement.statements.flatMap(termsOfStatement);
  if (statement.kind === "free") return statement.targets.map(({ name }) => name);
  if (statement.kind === "vary") return [statement.target.name, statement.values, ...(statement.range ?? [])];
  return [
    "target" in statement ? statement.target.name : undefined,
    "value" in statement ? statement.value : undefined,
  ];
}

/** Every term that a definition holds. A model holds none. */
export function termsOf(definition: Definition): Term[] {
  if (definition.kind === "let") return [definition.term];
  if (definition.kind === "data") {
    const { location, options, where } = definition.data;
    return [location, ...options.map(({ term }) => term), ...(where ? [where] : [])];
  }
  if (definition.kind !== "experiment") return [];
  const { options, statements } = definition.experiment;
  return [
    ...options.map(({ term }) => term),
    ...statements.flatMap(termsOfStatement).filter((term) => term !== undefined),
  ];
}
