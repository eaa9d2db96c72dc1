import type { Statement } from "../experiments/kind.js";
import type { ModelGraph } from "../graph/model-graph.js";
import type { Identifier } from "../language/expression.js";
import type { Model } from "../language/model.js";
import { someTerm, type Term } from "../values/term.js";
import type { Store } from "./store.js";

const nouns = new Map([
  ["param", "parameter"],
  ["shock", "shock"],
  ["input", "input"],
  ["set", "set"],
]);

function observedIn(statements: readonly Statement[]): string[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "series") return observedIn(statement.statements);
    return statement.kind === "observe" ? statement.target.pattern.split(".").slice(-1) : [];
  });
}

/** Warns of what the scenario's own file declares and nothing reads. A `let` or a variable may be there to be looked at. */
export function warnOfUnused(
  { program, diagnostics }: Store,
  lowered: ReadonlyMap<Model, ModelGraph>,
  terms: readonly Term[],
): void {
  const { source, declarations } = program.namespace.main;
  const warn = (noun: string, { text, span }: Identifier) => {
    if (span.source === source && !text.startsWith("_"))
      diagnostics.report(
        "H208",
        `The ${noun} \`${text}\` is never used.`,
        "Remove it, or start its name with `_`.",
        span,
      );
  };
  const mentioned = new Set<string>();
  const note = (term: Term) => {
    if (term.kind === "global") mentioned.add(term.name);
    for (const step of term.kind === "access" ? term.steps : []) if ("name" in step) mentioned.add(`.${step.name}`);
    return false;
  };
  for (const term of terms) someTerm(term, note);
  for (const key of program.own) {
    const definition = program.definition(key);
    if (definition.kind === "experiment")
      for (const name of observedIn(definition.experiment.statements)) mentioned.add(`.${name}`);
  }
  // A process's equations are made anew for each model, but keep their place.
  const used = new Set([...lowered.values()].flatMap((graph) => [...graph.used].map(({ name }) => name.span)));
  for (const { market, agents } of lowered.keys())
    for (const { entries } of [market, ...agents.values()])
      for (const { kind, name } of entries.values()) {
        const noun = nouns.get(kind);
        const isImplied = name.text === "dt" || name.text.includes(".");
        if (noun && !isImplied && !used.has(name.span) && !mentioned.has(`.${name.text}`)) warn(noun, name);
      }
  const timeStep = declarations.find((declaration) => declaration.kind === "let" && declaration.name.text === "dt");
  const isOwn = ({ declaration, market }: Model) =>
    declaration.name.span.source === source && !market.entries.has("dt");
  const unitStep = [...lowered.keys()].find(isOwn);
  if (timeStep?.kind === "let" && unitStep)
    diagnostics.report(
      "H208",
      `\`${unitStep.name}\` does not use this \`dt\`: in a model, \`dt\` is 1 unless the model declares it.`,
      "Give this `let` another name, such as `step`, and add `param dt = step` to the model.",
      timeStep.name.span,
    );
  // A file without experiments or verdicts is a library for others to use.
  const isLibrary = declarations.every(({ kind }) => kind === "model" || kind === "fn" || kind === "use");
  for (const declaration of isLibrary ? [] : declarations) {
    if (declaration.kind === "data" && !mentioned.has(declaration.name.text)) warn("data set", declaration.name);
    if (declaration.kind !== "fn" || program.called.has(declaration) || program.resolver.bodies.has(declaration))
      continue;
    if (!used.has(declaration.name.span)) warn("function", declaration.name);
  }
}
