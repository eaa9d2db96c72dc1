import { limits } from "../language/limits.js";
import { fail, type Problem, placed } from "../language/problem.js";
import type { Parameters } from "../language/signature.js";
import { access, concatenate, elementOf, isColumn, requireLength } from "./access.js";
import { allTrue, choose, numeric, operate, type Warn } from "./arithmetic.js";
import type { Arguments, Builtin } from "./builtin.js";
import { coerce, wrongKind } from "./coerce.js";
import { inWords } from "./display.js";
import type { Term, TermArgument, TermOf } from "./term.js";
import { series, type Value } from "./value.js";

export interface Bindings {
  readonly builtins: ReadonlyMap<string, Builtin>;
  global(name: string): Value;
  readonly warn: Warn;
  readonly subject?: Value;
  readonly locals?: ReadonlyMap<string, Value>;
  /** In a `fn`: how its arguments were written where it was called, for labels. */
  readonly labels?: ReadonlyMap<string, string>;
}

/** Thrown for a value that cannot be had: it awaits data or a run, or its error has been reported. */
export class Unavailable extends Error {}

const whole = { kind: "integer", about: "an end of a range" } as const;
const truth = { kind: "boolean", about: "a condition" } as const;

/** Arguments or options by name: evaluated, checked against their kinds, and with the defaults filled in. */
export function argumentValues<P extends Parameters>(
  name: string,
  parameters: P,
  args: readonly TermArgument[],
  evaluateTerm: (term: Term) => Value,
): Arguments<P> {
  const values: Record<string, unknown> = {};
  for (const key in parameters) values[key] = parameters[key].repeated ? [] : parameters[key].default;
  for (const { parameter, label, term } of args) {
    const declared = parameters[parameter];
    let value: Value | boolean = evaluateTerm(term);
    try {
      value = coerce(
        value,
        declared,
        term.kind === "constant" ? `\`${parameter}\` of \`${name}\`` : `\`${label}\` in \`${name}\``,
      );
    } catch (error) {
      throw placed(error, term.span);
    }
    if (declared.repeated) (values[parameter] as unknown[]).push({ label, value });
    else values[parameter] = value;
  }
  return values as Arguments<P>;
}

function labelled(args: readonly TermArgument[], { labels }: Bindings): readonly TermArgument[] {
  const labelOf = ({ label, quoted }: TermArgument) => (quoted ? label : (labels?.get(label) ?? label));
  return labels ? args.map((argument) => ({ ...argument, label: labelOf(argument) })) : args;
}

function call(term: TermOf<"call">, bindings: Bindings, warn: Warn): Value {
  const builtin = bindings.builtins.get(term.name) as Builtin;
  const written = labelled(term.args, bindings);
  const args = argumentValues(builtin.name, builtin.parameters, written, (part) => evaluate(part, bindings));
  return builtin.run(args, {
    label: (name) => written.find(({ parameter }) => parameter === name)?.label ?? name,
    warn,
  });
}

function conditional([condition, whenTrue, whenFalse]: readonly Term[], bindings: Bindings): Value {
  const holds = numeric(evaluate(condition, bindings), "A condition");
  if (typeof holds === "number") return Number.isNaN(holds) ? holds : evaluate(holds ? whenTrue : whenFalse, bindings);
  // `if x > 0 then log(x) else 0` has no cause for a warning.
  const held: Problem[] = [];
  const branch = (term: Term) =>
    numeric(evaluate(term, { ...bindings, warn: (problem) => held.push(problem) }), "A branch of this `if`");
  const result = choose(holds, branch(whenTrue), branch(whenFalse));
  for (const problem of held) if (problem.code !== "H607" || result.values.some(Number.isNaN)) bindings.warn(problem);
  return result;
}

function generate({ variable, domain, body, filter }: TermOf<"generator">, bindings: Bindings): Value {
  const set = evaluate(domain, bindings);
  if (!isColumn(set)) return wrongKind(set, "a series or a list", "What follows `in`");
  const locals = new Map(bindings.locals);
  const inner = { ...bindings, locals };
  const items: Value[] = [];
  let length = 0;
  for (let i = 0; i < set.values.length; i++) {
    locals.set(variable, elementOf(set, i));
    if (filter && !coerce(evaluate(filter, inner), truth, "The condition after `if`")) continue;
    const item = evaluate(body, inner);
    length = requireLength(length + (isColumn(item) ? item.values.length : 1));
    items.push(item);
  }
  return concatenate(items);
}

function joined(parts: readonly string[]): string {
  if (parts.reduce((length, part) => length + part.length, 0) <= limits.sourceLength) return parts.join("");
  return fail("H105", `This text is longer than ${limits.sourceLength} characters.`, "Show long results as a table.");
}

function compute(term: Term, bindings: Bindings): Value {
  const value = (part: Term) => evaluate(part, bindings);
  const warn: Warn = (problem) => bindings.warn({ ...problem, span: problem.span ?? term.span });
  switch (term.kind) {
    case "constant":
      return term.value;
    case "global":
      return bindings.global(term.name);
    case "local":
      return bindings.locals?.get(term.name) as Value;
    case "subject":
      return bindings.subject as Value;
    case "access":
      return access(
        value(term.target),
        term.steps.map((step) => ("name" in step ? step : { indices: step.indices.map(value) })),
      );
    case "operation":
      return operate(term.operation, term.args.map(value), warn);
    case "if":
      return conditional(term.args, bindings);
    case "near": {
      const [left, right, tolerance] = term.args.map(value);
      return allTrue(
        operate("lessOrEqual", [operate("abs", [operate("subtract", [left, right], warn)], warn), tolerance], warn),
      );
    }
    case "range": {
      const [from, to] = term.args.map((end) => coerce(value(end), whole, "An end of a range") as number);
      if (to < from - 1)
        fail(
          "H602",
          `The range ${from}..${to} runs backwards.`,
          "Give the lower end first, and `reverse` the result if need be.",
        );
      return series(new Float64Array(requireLength(to - from + 1)).map((_, i) => from + i));
    }
    case "list":
      return concatenate(term.args.map(value));
    case "template":
      return joined(term.args.map((part) => inWords(value(part))));
    case "generator":
      return generate(term, bindings);
    case "call":
      return call(term, bindings, warn);
    case "apply": {
      const locals = new Map(term.args.map(({ parameter, term }) => [parameter, value(term)]));
      const labels = new Map(labelled(term.args, bindings).map(({ parameter, label }) => [parameter, label]));
      return evaluate(term.body, { ...bindings, locals, labels });
    }
    case "invalid":
      throw new Unavailable();
  }
}

/** A term's value. An error is placed at the innermost term that raised it. */
export function evaluate(term: Term, bindings: Bindings): Value {
  try {
    return compute(term, bindings);
  } catch (error) {
    throw placed(error, term.span);
  }
}
