import { statementsOf } from "../experiments/kind.js";
import type { Model } from "../language/model.js";
import { cyclePath } from "../language/suggest.js";
import { someTerm, type Term } from "../values/term.js";
import { type Definition, termsOf } from "./program.js";
import type { Store } from "./store.js";

export function globalsIn(terms: readonly Term[]): Set<string> {
  const keys = new Set<string>();
  for (const term of terms) someTerm(term, (part) => part.kind === "global" && !keys.add(part.name));
  return keys;
}

export function modelsOf(definition: Definition): Model[] {
  if (definition.kind === "model") return [definition.model];
  if (definition.kind !== "experiment") return [];
  const { experiment } = definition;
  return [experiment.model, ...statementsOf(experiment, "variants").flatMap(({ models }) => models)];
}

/**
 * What each declaration reads, with every declaration after all that it reads. A cycle is reported. The models must
 * have been lowered, which is how their `let`s are known.
 */
export function orderDeclarations(
  { program, readByModel, diagnostics }: Store,
  roots: Iterable<string>,
): Map<string, string[]> {
  const order = new Map<string, string[]>();
  const open: string[] = [];
  const nameOf = (key: string) => program.namespace.declaration(key).name;

  function visit(key: string): void {
    if (order.has(key)) return;
    if (open.includes(key)) {
      const loop = cyclePath(open, key, (next) => nameOf(next).text);
      diagnostics.report(
        "H204",
        `These declarations form a cycle: ${loop}.`,
        "Give one of them a value of its own.",
        nameOf(key).span,
      );
      return;
    }
    const definition = program.definition(key);
    const reads = globalsIn(termsOf(definition));
    for (const model of modelsOf(definition)) for (const read of readByModel.get(model) ?? []) reads.add(read);
    open.push(key);
    for (const read of reads) visit(read);
    open.pop();
    order.set(key, [...reads]);
  }

  for (const key of roots) {
    diagnostics.attempt(nameOf(key).span, () => visit(key));
    open.length = 0;
  }
  return order;
}
