import { builtins } from "../../functions/index.js";
import { labelOf } from "../../language/arguments.js";
import { binaryOperations } from "../../math/operators.js";
import { formatNumber } from "../../values/format.js";
import type { Term } from "../../values/term.js";

const symbols = new Map(
  Object.entries(binaryOperations).flatMap(([symbol, { operation, swapped }]) =>
    swapped ? [] : [[operation, symbol]],
  ),
);

export function writtenAs({ span }: Term): string {
  return span ? labelOf({ span }) : "…";
}

/** A term as it would be typed, now that its functions and generators have been written out. */
export function spelled(term: Term): string {
  const operand = (part: Term) => (part.kind === "operation" ? `(${spelled(part)})` : spelled(part));
  if (term.kind === "constant" && typeof term.value === "number") return formatNumber(term.value);
  if (term.kind === "call") {
    const declared = builtins.get(term.name)?.parameters;
    const isNamed = (parameter: string, { kind }: Term) =>
      declared?.[parameter].named || (parameter.length > 1 && kind === "constant");
    const args = term.args.map(
      ({ parameter, term }) => (isNamed(parameter, term) ? `${parameter}: ` : "") + spelled(term),
    );
    return `${term.name}(${args.join(", ")})`;
  }
  if (term.kind === "operation" && symbols.has(term.operation))
    return term.args.map(operand).join(term.operation === "power" ? "^" : ` ${symbols.get(term.operation)} `);
  if (term.kind === "operation" && term.operation === "negate") return `-${operand(term.args[0])}`;
  if (term.kind !== "access") return writtenAs(term);
  const steps = term.steps.map((step) =>
    "name" in step ? `.${step.name}` : `[${step.indices.map(spelled).join(", ")}]`,
  );
  return term.target.kind === "subject" ? steps.join("").slice(1) : operand(term.target) + steps.join("");
}
