import { builtins } from "../functions/index.js";
import { namedConstants } from "../graph/lower/names.js";
import { type BoundArgument, bindArguments, labelOf, signatureOfFunction } from "../language/arguments.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { Expression, ExpressionOf, Identifier } from "../language/expression.js";
import { laws } from "../language/laws.js";
import { namesOf } from "../language/model.js";
import { parseTemplate } from "../language/parse.js";
import type { Problem } from "../language/problem.js";
import { processes } from "../language/processes.js";
import { conditionAsIndex, countedCondition, unknownFunctionHelp } from "../language/slips.js";
import type { Span } from "../language/source.js";
import { closest } from "../language/suggest.js";
import { accessChain, descendants } from "../language/walk.js";
import { binaryOperations } from "../math/operators.js";
import { constantTerm, type Term, type TermArgument, type TermStep } from "../values/term.js";
import type { Fn, Namespace } from "./namespace.js";

/** The names that come before the scenario's own: a model's variables in a measure, a table's columns in `where:`. */
export interface Subject {
  /** For "did you mean". */
  readonly names: readonly string[];
  /** Whether it is a run, which has a time. */
  readonly isRun: boolean;
  find(name: Identifier): Term | undefined;
}

export interface Scope {
  readonly locals?: readonly string[];
  readonly subject?: Subject;
}

export function subjectField(name: string, span: Span): Term {
  return { kind: "access", target: { kind: "subject" }, steps: [{ name }], span };
}

const invalid: Term = { kind: "invalid" };

/** Turns expressions outside models into terms, and reports the names and calls that mean nothing. */
export class Resolver {
  /** The functions that are called outside models. */
  readonly bodies = new Map<Fn, Term>();

  constructor(
    readonly namespace: Namespace,
    private readonly sound: ReadonlySet<Fn>,
    readonly diagnostics: Diagnostics,
  ) {}

  /** An expression that stands by itself. */
  whole(expression: Expression, scope: Scope = {}): Term {
    return this.diagnostics.attempt(expression.span, () => this.term(expression, scope)) ?? invalid;
  }

  arguments(bound: readonly BoundArgument[], scopeOf: (parameter: string) => Scope = () => ({})): TermArgument[] {
    return bound.map(({ value, ...named }) => ({ ...named, term: this.whole(value, scopeOf(named.parameter)) }));
  }

  /** A text's own words, and the terms between them. */
  template(text: ExpressionOf<"text">, scope: Scope = {}): (string | Term)[] {
    if (!text.value.includes("{{") && !text.value.includes("\n")) return [text.value];
    return parseTemplate(text, this.diagnostics).map((part) =>
      typeof part === "string" ? part : this.whole(part, scope),
    );
  }

  private term(expression: Expression, scope: Scope): Term {
    return { ...this.bare(expression, scope), span: expression.span };
  }

  private reject(code: Problem["code"], message: string, help: string, span: Span): Term {
    this.diagnostics.report(code, message, help, span);
    return invalid;
  }

  private bare(e: Expression, scope: Scope): Term {
    const terms = (...parts: readonly Expression[]) => parts.map((part) => this.term(part, scope));
    switch (e.kind) {
      case "number":
        return constantTerm(e.value);
      case "text": {
        const args = this.template(e, scope).map((part) => (typeof part === "string" ? constantTerm(part) : part));
        return args.length === 1 ? args[0] : { kind: "template", args };
      }
      case "name":
        return this.name({ text: e.name, span: e.span }, scope);
      case "time":
        if (scope.subject?.isRun) return subjectField("t", e.span);
        return this.reject(
          "H207",
          "`t` has a meaning only in a model or a measure.",
          "For a series one step back, use `lag(x)`.",
          e.span,
        );
      case "member":
      case "index":
        return this.access(e, scope);
      case "call":
        return this.call(e, scope);
      case "unary":
        if (e.operator === "-" && e.operand.kind === "number") return constantTerm(-e.operand.value);
        return { kind: "operation", operation: e.operator === "-" ? "negate" : "not", args: terms(e.operand) };
      case "binary": {
        const { operation, swapped } = binaryOperations[e.operator];
        const args = terms(e.left, e.right);
        return { kind: "operation", operation, args: swapped ? args.reverse() : args };
      }
      case "if":
        return { kind: "if", args: terms(e.condition, e.whenTrue, e.whenFalse) };
      case "range":
        return { kind: "range", args: terms(e.from, e.to) };
      case "near":
        return { kind: "near", args: terms(e.left, e.right, e.tolerance) };
      case "list":
        return { kind: "list", args: e.items.map((item) => this.term(item, scope)) };
      case "generator": {
        const inner = { ...scope, locals: [...(scope.locals ?? []), e.variable.text] };
        const [domain, body] = [this.term(e.domain, scope), this.term(e.body, inner)];
        return {
          kind: "generator",
          variable: e.variable.text,
          domain,
          body,
          filter: e.filter && this.term(e.filter, inner),
        };
      }
      case "invalid":
        return invalid;
    }
  }

  private name(name: Identifier, { locals = [], subject }: Scope): Term {
    const { text, span } = name;
    if (locals.includes(text)) return { kind: "local", name: text };
    const own = subject?.find(name);
    if (own) return own;
    const declared = this.namespace.find(name);
    if (declared) return { kind: "global", name: this.namespace.keyOf(declared) };
    const constant = namedConstants.get(text);
    if (constant !== undefined) return constantTerm(constant);
    const values = this.namespace.values(span.source);
    const owned = subject?.names.find((other) => other.endsWith(`.${text}`));
    const guess = owned ?? closest(text, [...locals, ...(subject?.names ?? []), ...values.keys()]);
    const help = (subject ? undefined : this.whereItLives(name)) ?? (guess && `Did you mean \`${guess}\`?`);
    return this.reject("H201", `Unknown name \`${text}\`.`, help ?? `Define it with \`let ${text} = …\`.`, span);
  }

  /** The way out for a name that exists, but not here. */
  private whereItLives({ text, span }: Identifier): string | undefined {
    for (const declared of this.namespace.values(span.source).values()) {
      if (declared.kind !== "experiment") continue;
      const owner = declared.name.text;
      if (declared.clauses.some((clause) => clause.kind === "measure" && clause.name.text === text))
        return `It is a measure of \`${owner}\`: write \`${owner}.${text}\`.`;
      const model = this.namespace.model(declared.model);
      const isInside =
        span.source === declared.span.source && span.start >= declared.span.start && span.end <= declared.span.end;
      if (model && isInside && namesOf(model).get(text) === "param")
        return "An experiment's lines cannot read its model's parameters. To make one follow another, write it so in the model's `param` line.";
      if (model && declared.keyword === "simulate" && !isInside && namesOf(model).has(text))
        return `It belongs to \`${model.name}\`. In one run it is \`${owner}[1].${text}\`.`;
    }
    const other = this.namespace.units.find(({ source }) => this.namespace.values(source).has(text));
    return other && `It is declared in ${other.source.name}, but \`use\` brings in only models and functions.`;
  }

  private access(expression: Expression, scope: Scope): Term {
    const chain = accessChain(expression);
    const target = this.term(chain.root, scope);
    const steps: TermStep[] = [];
    for (const step of chain.steps) {
      const time = "indices" in step && step.indices.flatMap(descendants).find(({ kind }) => kind === "time");
      if (time && scope.subject?.isRun) {
        const path = labelOf(chain.root);
        const help = `Use \`diff(${path})\` or \`lag(${path})\`, or define the variable in the model.`;
        return this.reject(
          "H207",
          "In a measure a variable is its whole path, and takes no time index.",
          help,
          time.span,
        );
      }
      const [slip] =
        "indices" in step ? step.indices.flatMap((index) => conditionAsIndex(expression, index) ?? []) : [];
      if (slip) return this.reject(slip.code, slip.message, slip.help, slip.span ?? expression.span);
      steps.push(
        "name" in step ? { name: step.name } : { indices: step.indices.map((index) => this.term(index, scope)) },
      );
    }
    return target.kind === "access"
      ? { ...target, steps: [...target.steps, ...steps] }
      : { kind: "access", target, steps };
  }

  private call(call: ExpressionOf<"call">, scope: Scope): Term {
    const {
      callee: { text, span },
      args,
      span: whole,
    } = call;
    const functions = this.namespace.functions(span.source);
    const fn = functions.get(text);
    const slip = fn ? undefined : countedCondition(call);
    if (slip) return this.reject(slip.code, slip.message, slip.help, slip.span ?? span);
    const signature = fn ? signatureOfFunction(text, fn.parameters) : builtins.get(text);
    const bound = signature && bindArguments(signature, args, whole, this.diagnostics);
    if (bound && !fn) return { kind: "call", name: text, args: this.arguments(bound, () => scope) };
    if (bound && fn) return { kind: "apply", args: this.arguments(bound, () => scope), body: this.body(fn) };
    for (const { value } of args) if (value.kind !== "name") this.term(value, scope);
    if (signature) return invalid;
    if (laws.has(text) || processes.has(text))
      return this.reject(
        "H207",
        `\`${text}\` belongs in a model.`,
        "Declare it there with `shock` or `process`, and `simulate` the model.",
        span,
      );
    const help = unknownFunctionHelp(call, [...functions.keys(), ...builtins.keys()]);
    return this.reject("H202", `Unknown function \`${text}\`.`, help, span);
  }

  private body(fn: Fn): Term {
    const locals = fn.parameters.map(({ text }) => text);
    const body = this.bodies.get(fn) ?? (this.sound.has(fn) ? this.whole(fn.body, { locals }) : invalid);
    this.bodies.set(fn, body);
    return body;
  }
}
