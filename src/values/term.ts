import type { Span } from "../language/source.js";
import type { Operation } from "../math/operations.js";
import type { Value } from "./value.js";

export type TermStep = { readonly name: string } | { readonly indices: readonly Term[] };

export interface TermArgument {
  readonly parameter: string;
  readonly label: string;
  /** Whether the label is a quoted name, and not the argument's text. */
  readonly quoted?: true;
  readonly term: Term;
}

/** An expression outside a model, with its names resolved. Without its spans it is plain data, fit to hash and to send. */
export type Term = { readonly span?: Span } & (
  | { readonly kind: "constant"; readonly value: Value }
  /** A top-level declaration. */
  | { readonly kind: "global"; readonly name: string }
  | { readonly kind: "local"; readonly name: string }
  /** What the expression is about: in a measure the run, and in `where:` the table. */
  | { readonly kind: "subject" }
  | { readonly kind: "access"; readonly target: Term; readonly steps: readonly TermStep[] }
  | { readonly kind: "operation"; readonly operation: Operation; readonly args: readonly Term[] }
  /** `if` takes condition, then, else; `near` left, right, tolerance; `range` from, to; `template` its pieces of text. */
  | { readonly kind: "if" | "near" | "range" | "list" | "template"; readonly args: readonly Term[] }
  | {
      readonly kind: "generator";
      readonly variable: string;
      readonly domain: Term;
      readonly body: Term;
      readonly filter?: Term;
    }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly TermArgument[] }
  /** A call of a `fn`: its body, with only its parameters as locals. */
  | { readonly kind: "apply"; readonly args: readonly TermArgument[]; readonly body: Term }
  /** An error has been reported here. */
  | { readonly kind: "invalid" }
);

export type TermOf<Kind extends Term["kind"]> = Term & { readonly kind: Kind };

export function constantTerm(value: Value): Term {
  return { kind: "constant", value };
}

/** A copy of `term` with `change` applied to each direct part. */
export function mapTerm(term: Term, change: (part: Term) => Term): Term {
  const inArguments = (args: readonly TermArgument[]) =>
    args.map((argument) => ({ ...argument, term: change(argument.term) }));
  switch (term.kind) {
    case "access":
      return {
        ...term,
        target: change(term.target),
        steps: term.steps.map((step) => ("name" in step ? step : { indices: step.indices.map(change) })),
      };
    case "generator":
      return {
        ...term,
        domain: change(term.domain),
        body: change(term.body),
        filter: term.filter && change(term.filter),
      };
    case "call":
      return { ...term, args: inArguments(term.args) };
    case "apply":
      return { ...term, args: inArguments(term.args), body: change(term.body) };
    default:
      return "args" in term ? { ...term, args: term.args.map(change) } : term;
  }
}

export function someTerm(term: Term, test: (part: Term) => boolean): boolean {
  let found = test(term);
  mapTerm(term, (part) => {
    found ||= someTerm(part, test);
    return part;
  });
  return found;
}

/** The term without anything that depends on how it was written. */
export function bareTerm(term: Term): Term {
  const { span: _, ...bare } = mapTerm(term, bareTerm);
  if (bare.kind !== "call" && bare.kind !== "apply") return bare;
  return { ...bare, args: bare.args.map((argument) => ({ ...argument, label: argument.parameter })) };
}
