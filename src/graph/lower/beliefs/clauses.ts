import { bindOptions, labelOf } from "../../../language/arguments.js";
import type { Expression } from "../../../language/expression.js";
import { fail } from "../../../language/problem.js";
import type { Signature } from "../../../language/signature.js";
import type { Span } from "../../../language/source.js";
import { didYouMean, listed } from "../../../language/suggest.js";
import type { Clause, Learn } from "../../../language/syntax.js";
import { accessChain } from "../../../language/walk.js";
import type { NodeId } from "../../graph.js";
import type { Environment, Lowering } from "../context.js";
import { keyOf } from "../names.js";

/** The name of a parameter or a variable of the believed model. */
export function targetName(lowering: Lowering, path: Expression, environment: Environment): string {
  const { root, steps } = accessChain(path);
  if (root.kind !== "name") fail("H331", "This is not a name.", "Name something in the believed model.", root.span);
  const key = (index: Expression) =>
    keyOf(lowering, lowering.meaning(index, environment), environment, index.span) ?? labelOf(index);
  const parts = steps.map((step) => ("name" in step ? `.${step.name}` : `[${step.indices.map(key).join(", ")}]`));
  return root.name + parts.join("");
}

/** Fails at the first statement that is none of `kinds`. */
export function requireKinds(clauses: readonly (Clause | Learn)[], kinds: readonly string[], block: string): void {
  const stray = clauses.find((clause) => clause.kind !== "option" && !kinds.includes(clause.kind));
  if (stray)
    fail(
      "H207",
      `This cannot stand in \`${block}\`.`,
      `It takes options, and ${listed(kinds.map((kind) => `\`${kind}\``))} with names of the believed model.`,
      stray.span,
    );
}

/** A whole number that shapes the graph. Nothing while it awaits a value. */
export function wholeNumber(
  lowering: Lowering,
  value: Expression | NodeId,
  what: { readonly subject: string; readonly span: Span; readonly min?: number; readonly max?: number },
  environment: Environment,
): number | undefined {
  const { subject, span, min = 0, max = Infinity } = what;
  const id = typeof value === "number" ? value : lowering.node(value, { ...environment, mode: "fixed" });
  const known = lowering.structure(id);
  if (known === undefined || (Number.isInteger(known) && known >= min && known <= max)) return known;
  const range = max < Infinity ? `from ${min} to ${max}` : `from ${min} up`;
  return fail("H333", `${subject} is a whole number ${range}, but this is ${known}.`, "Give it such a value.", span);
}

/** A block's options by name, each choice checked. Nothing if an error has been reported. */
export function optionsIn(lowering: Lowering, signature: Signature, clauses: readonly (Clause | Learn)[], span: Span) {
  const written = clauses.filter((clause) => clause.kind === "option");
  const bound = bindOptions(signature, written, span, lowering.diagnostics);
  if (!bound) return undefined;
  const given = new Map(bound.map(({ parameter, value }) => [parameter, value]));
  function choice(name: string): string | undefined {
    const [value, { choices = [] }] = [given.get(name), signature.parameters[name]];
    if (value?.kind === "text" && choices.includes(value.value)) return value.value;
    if (!value) return undefined;
    const help = didYouMean(labelOf(value), choices, `Choose ${listed(choices, "or")}.`);
    return fail("H205", `\`${name}:\` of \`${signature.name}\` cannot be \`${labelOf(value)}\`.`, help, value.span);
  }
  return { given, choice };
}
