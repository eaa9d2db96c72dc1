import type { Statement } from "../experiments/kind.js";
import type { ModelGraph } from "../graph/model-graph.js";
import type { Identifier } from "../language/expression.js";
import type { Model } from "../language/model.js";
import { closest } from "../language/suggest.js";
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

type Warn = (name: Identifier, message: string, help: string) => void;

/** Lines that look as if they steered the model, and do not. */
function warnOfIdle({ market, agents, switching }: Model, isRead: (name: Identifier) => boolean, warn: Warn): void {
  for (const { entries, starts, agent } of [market, ...agents.values()]) {
    for (const { name } of starts.values()) {
      if (isRead(name) || name.text.includes(".")) continue;
      const help =
        name.text === "share" && switching
          ? "Under `logit`, shares follow from fitness alone. Remove this line, or use `switching transition`."
          : `It is the value before t = 0, and \`${name.text}\` has its equation's from then on. Remove it, or make a state: \`${name.text}[t+1] = …\`.`;
      warn(name, `\`init ${name.text}\` has no effect, since nothing lags \`${name.text}\`.`, help);
    }
    for (const { name, kind } of agent ? entries.values() : []) {
      if (kind !== "definition" || isRead(name) || entries.has("active")) continue;
      if (name.text.toLowerCase().startsWith("ac") && closest(name.text, ["active"]))
        warn(name, `Nothing reads \`${name.text}\`.`, "Did you mean `active`?");
    }
  }
  const scopes = [...agents.values()];
  const fitness = scopes.map(({ entries }) => entries.get("fitness")?.name);
  const isIdle = fitness.every((name) => name && !isRead(name)) && !scopes.some(({ entries }) => entries.has("share"));
  if (fitness[0] && isIdle && !switching)
    warn(
      fitness[0],
      "Nothing reads `fitness`, and every share is 1.",
      "Add a rule, such as `switching logit(intensity: 1, lag: 1)`.",
    );
}

/** Warns of what the scenario's own file declares and nothing reads. A `let` or a variable may be there to be looked at. */
export function warnOfUnused(
  { program, diagnostics }: Store,
  lowered: ReadonlyMap<Model, ModelGraph>,
  terms: readonly Term[],
): void {
  const { source, declarations } = program.namespace.main;
  const report: Warn = ({ text, span }, message, help) => {
    if (span.source === source && !text.startsWith("_")) diagnostics.report("H208", message, help, span);
  };
  const warn = (noun: string, name: Identifier) =>
    report(name, `The ${noun} \`${name.text}\` is never used.`, "Remove it, or start its name with `_`.");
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
  for (const model of lowered.keys()) warnOfIdle(model, ({ span }) => used.has(span), report);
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
