import type { Diagnostics } from "./diagnostics.js";
import type { Argument, Expression } from "./expression.js";
import type { Parameter, Signature } from "./signature.js";
import { type Span, textOf } from "./source.js";
import { didYouMean, listed } from "./suggest.js";
import type { Option } from "./syntax.js";

export interface BoundArgument {
  readonly parameter: string;
  /** Its quoted name, or else its text. */
  readonly label: string;
  readonly quoted?: true;
  readonly value: Expression;
}

/** An expression's text on one line. */
export function labelOf({ span }: { span: Span }): string {
  return textOf(span)
    .replace(/#[^\n"]*\n/g, " ")
    .replace(/\s+/g, " ");
}

export function isRequired(parameter: Parameter): boolean {
  return parameter.default === undefined && !parameter.optional;
}

/** `hill(x, tail: …)`; what may be left out stands in square brackets. */
export function usageOf({ name, parameters }: Signature): string {
  const written = Object.entries(parameters).map(([key, parameter]) => {
    const text = parameter.repeated ? `${key}…` : parameter.named ? `${key}: …` : key;
    return isRequired(parameter) ? text : `[${text}]`;
  });
  return `${name}(${written.join(", ")})`;
}

/** One of a parameter's choices may be written without its quotes: `method: mle`. */
function withChoice(value: Expression, parameter: Parameter): Expression {
  const word = value.kind === "name" ? value.name : value.kind === "time" ? "t" : undefined;
  return word && parameter.choices?.includes(word) ? { kind: "text", value: word, span: value.span } : value;
}

/** Matches a call's arguments, or a block's options, to their parameters. Gives nothing if that fails. */
export function bindArguments(
  signature: Signature,
  args: readonly Argument[],
  span: Span,
  diagnostics: Diagnostics,
  noun: "argument" | "option" = "argument",
): BoundArgument[] | undefined {
  const parameters = new Map(Object.entries(signature.parameters));
  const subject = `\`${signature.name}\``;
  const usage = () =>
    noun === "argument"
      ? `Write ${usageOf(signature)}.`
      : `Its options are ${listed(
          [...parameters.keys()].map((key) => `\`${key}:\``),
          "and",
          30,
        )}.`;
  const repeated = [...parameters].find(([, parameter]) => parameter.repeated)?.[0];
  const byName = new Set(args.flatMap(({ name }) => (name && !name.quoted ? [name.text] : [])));
  const positional = [...parameters].filter(([, parameter]) => !parameter.named).map(([key]) => key);
  const bound: BoundArgument[] = [];
  const errorsBefore = diagnostics.errorCount;
  let surplus = 0;
  const isBound = (key: string) => bound.some(({ parameter }) => parameter === key);

  for (const { name, value } of args) {
    const at = name?.span ?? value.span;
    const key = name ? (name.quoted ? repeated : name.text) : positional[0];
    if (!name && key !== repeated) positional.shift();
    const parameter = key === undefined ? undefined : parameters.get(key);
    if (key !== undefined && parameter && (parameter.repeated || !isBound(key)))
      bound.push({
        parameter: key,
        ...(name?.quoted ? { label: name.text, quoted: true } : { label: labelOf(value) }),
        value: withChoice(value, parameter),
      });
    else if (parameter) diagnostics.report("H205", `${subject} is given \`${key}\` twice.`, "Remove one of them.", at);
    else if (name)
      diagnostics.report(
        "H205",
        `${subject} has no ${noun} \`${name.text}\`.`,
        didYouMean(name.text, parameters.keys(), usage()),
        at,
      );
    else {
      const meant = [...parameters].find(([key, other]) => other.named && isRequired(other) && !byName.has(key))?.[0];
      if (meant)
        diagnostics.report(
          "H205",
          `\`${meant}\` of ${subject} must be given by name.`,
          `Write \`${meant}: ${labelOf(value)}\`.`,
          at,
        );
      else if (surplus++ === 0)
        diagnostics.report("H205", `${subject} is given too many arguments by position.`, usage(), at);
    }
  }
  if (diagnostics.errorCount > errorsBefore) return undefined;
  const absent = [...parameters].find(([key, parameter]) => isRequired(parameter) && !isBound(key));
  if (!absent) return bound;
  const help = noun === "argument" ? usage() : `Add the line \`${absent[0]}: …\`.`;
  diagnostics.report("H205", `${subject} needs \`${absent[0]}\`, ${absent[1].about}.`, help, span);
  return undefined;
}

export function bindOptions(signature: Signature, options: readonly Option[], span: Span, diagnostics: Diagnostics) {
  const args = options.map(({ name, value }) => ({ name: { ...name, quoted: false }, value }));
  return bindArguments(signature, args, span, diagnostics, "option");
}

/** Arguments by name, with numeric and text defaults filled in. */
export function argumentMap(
  signature: Signature,
  bound: readonly BoundArgument[],
  span: Span,
): Map<string, Expression> {
  const map = new Map<string, Expression>();
  for (const [key, { default: value }] of Object.entries(signature.parameters))
    if (value !== undefined)
      map.set(
        key,
        typeof value === "string" ? { kind: "text", value, span } : { kind: "number", value: Number(value), span },
      );
  for (const { parameter, value } of bound) map.set(parameter, value);
  return map;
}

/** A `fn` takes each of its parameters by position or by name. */
export function signatureOfFunction(name: string, parameters: readonly { text: string }[]): Signature {
  const entry = ({ text }: { text: string }) => [text, { kind: "any", about: "one of its parameters" } as const];
  return { name, about: "", parameters: Object.fromEntries(parameters.map(entry)) };
}
