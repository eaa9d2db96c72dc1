import type { Diagnostics } from "../language/diagnostics.js";
import type { Expression } from "../language/expression.js";
import { parseExpression } from "../language/parse.js";
import type { DeclarationOf } from "../language/syntax.js";
import type { Namespace } from "./namespace.js";

/** A new value for a top-level `let`, as text in the language. */
export interface Override {
  readonly name: string;
  readonly text: string;
  /** What messages call its place: `--set`, or a profile. */
  readonly origin: string;
}

const date = /^\d{4}-\d\d-\d\d$/;

/** A shell strips quotes, so text needs none where it replaces text, or is a date. */
export function overridden(
  { value }: DeclarationOf<"let">,
  { name, text, origin }: Override,
  namespace: Namespace,
  diagnostics: Diagnostics,
): Expression {
  const source = { name: `${origin} ${name}`, path: namespace.main.source.path, text };
  const span = { source, start: 0, end: text.length };
  namespace.adopt(source);
  if ((value.kind === "text" && !text.startsWith('"')) || date.test(text)) return { kind: "text", value: text, span };
  return parseExpression(span, diagnostics);
}
