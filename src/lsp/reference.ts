import { estimationMethods, experimentKinds } from "../experiments/index.js";
import type { ExperimentKind } from "../experiments/kind.js";
import { isRequired, usageOf } from "../language/arguments.js";
import type { Parameter, Parameters, Signature } from "../language/signature.js";
import { listed } from "../language/suggest.js";
import type { DeclarationOf } from "../language/syntax.js";
import { fenceFor } from "../report/markup.js";
import { kindNames } from "../values/coerce.js";

const quoted = (text: unknown) => `\`${String(text)}\``;

export function choiceAsWritten(choice: string): string {
  return /^[a-z_]\w*$/i.test(choice) ? choice : `"${choice}"`;
}

function rangeOf({ min, max }: Parameter): string {
  const least = min === Number.MIN_VALUE ? "above 0" : `at least ${min}`;
  if (min === undefined) return max === undefined ? "" : `, at most ${max}`;
  return max === undefined
    ? `, ${least}`
    : min === Number.MIN_VALUE
      ? `, ${least} and at most ${max}`
      : ` from ${min} to ${max}`;
}

/** "a whole number from 1 to 20", "`euler` or `milstein`". */
export function takenBy(parameter: Parameter): string {
  const { choices, kind, repeated } = parameter;
  const one = choices
    ? listed(choices.map(choiceAsWritten).map(quoted), "or", 99)
    : kindNames[kind] + rangeOf(parameter);
  return repeated ? `${one}; may be repeated` : one;
}

export function defaultOf(parameter: Parameter): string {
  const value = parameter.default;
  if (value === undefined) return parameter.repeated ? "" : isRequired(parameter) ? "required" : "optional";
  return quoted(typeof value !== "string" ? value : parameter.choices ? choiceAsWritten(value) : `"${value}"`);
}

export function describeParameter(name: string, parameter: Parameter): string {
  const otherwise = (parameter.default === undefined ? "" : "default ") + defaultOf(parameter);
  return `\`${name}\`: ${parameter.about} (${[takenBy(parameter), otherwise].filter(Boolean).join("; ")})`;
}

export function fenced(code: string): string {
  const fence = fenceFor(code, 3);
  return `${fence}hamlet\n${code}\n${fence}`;
}

export function describeFields(fields: readonly string[]): string {
  return `Its result has ${listed(fields.map(quoted), "and", 99)}.`;
}

/** The reference of a function, a distribution, a process or a switching rule, in Markdown. */
export function describeSignature(signature: Signature & { readonly fields?: readonly string[] }): string {
  const { about, parameters, fields } = signature;
  const lines = Object.entries(parameters).map(([name, parameter]) => `- ${describeParameter(name, parameter)}`);
  return [fenced(usageOf(signature)), about, lines.join("\n"), fields && describeFields(fields)]
    .filter(Boolean)
    .join("\n\n");
}

/** An experiment's kind, which for an estimate is not known until it has a `method:`. */
export function kindOf({ keyword, clauses }: DeclarationOf<"experiment">): ExperimentKind | undefined {
  if (keyword !== "estimate") return experimentKinds[keyword];
  const value = clauses.filter((clause) => clause.kind === "option").find(({ name }) => name.text === "method")?.value;
  return estimationMethods.get(value?.kind === "name" ? value.name : value?.kind === "text" ? value.value : "");
}

export const methodOption = {
  method: { kind: "text", named: true, choices: [...estimationMethods.keys()], about: "how the model is fitted" },
} as const satisfies Parameters;
