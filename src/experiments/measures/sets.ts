import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { elementOf, isColumn } from "../../values/access.js";
import { wrongKind } from "../../values/coerce.js";
import { constantTerm, mapTerm, someTerm, type Term, type TermOf } from "../../values/term.js";
import type { CheckContext, StatementOf } from "../kind.js";
import type { Runnable } from "../runnable.js";

type Element = number | string;
type Locals = ReadonlyMap<string, Element>;
type Measure = StatementOf<"measure">;

/** Writes out what measures say of a model's sets and agents, so that only its variables are left in them. */
export class SetExpansion {
  private readonly agents: ReadonlySet<Element>;

  constructor(
    private readonly runnable: Runnable,
    private readonly context: CheckContext,
  ) {
    this.agents = new Set(runnable.sets?.get("agents"));
  }

  /** An array of measures is one measure for each element, named as in `wins[naive]`. */
  elementsOf(measure: Measure): Measure[] {
    const descend = (term: Term, locals: Locals, keys: readonly Element[]): Measure[] => {
      if (keys.length < (measure.rank ?? 0) && term.kind === "generator")
        return this.domainOf(term, locals).flatMap((key) =>
          descend(term.body, new Map(locals).set(term.variable, key), [...keys, key]),
        );
      const name = keys.length > 0 ? `${measure.name}[${keys.join(", ")}]` : measure.name;
      return [{ ...measure, name, rank: 0, value: this.expand(term, locals) }];
    };
    return descend(measure.value, new Map(), []);
  }

  expand(term: Term, locals: Locals = new Map()): Term {
    const inner = (part: Term) => this.expand(part, locals);
    switch (term.kind) {
      case "local":
        return locals.has(term.name) ? { ...constantTerm(locals.get(term.name) as Element), span: term.span } : term;
      case "apply":
        return { ...term, args: term.args.map((argument) => ({ ...argument, term: inner(argument.term) })) };
      case "generator":
        return this.generated(term, locals);
      case "access":
        return term.target.kind === "generator"
          ? this.picked(term, locals)
          : this.accessed(mapTerm(term, inner) as typeof term);
      default:
        return mapTerm(term, inner);
    }
  }

  private fieldOf(term: Term): string | undefined {
    const isField = term.kind === "access" && term.target.kind === "subject" && term.steps.length === 1;
    return isField && "name" in term.steps[0] ? term.steps[0].name : undefined;
  }

  private domainOf({ domain }: TermOf<"generator">, locals: Locals): readonly Element[] {
    const set = this.known(this.expand(domain, locals));
    if (!isColumn(set)) return wrongKind(set, "a set or a list", "What follows `in`");
    return Array.from({ length: set.values.length }, (_, i) => elementOf(set, i));
  }

  private known(term: Term) {
    if (someTerm(term, ({ kind }) => kind === "subject"))
      fail(
        "H316",
        "This differs from run to run, but has to be fixed.",
        "Use a set of the model, or a list.",
        term.span,
      );
    return this.context.evaluate(term);
  }

  private generated(term: TermOf<"generator">, locals: Locals): Term {
    const { variable, domain, body, filter, span } = term;
    const expanded = this.expand(domain, locals);
    const isFixed = !someTerm(expanded, ({ kind }) => kind === "subject" || kind === "local");
    const needsElements = someTerm(
      term,
      (part) => part.kind === "access" && ["local", "generator"].includes(part.target.kind),
    );
    const within = (scope: Locals, over: Term) => ({
      ...term,
      domain: over,
      body: this.expand(body, scope),
      filter: filter && this.expand(filter, scope),
    });
    if (!isFixed || !needsElements) return within(new Map([...locals].filter(([name]) => name !== variable)), expanded);
    const once: Term = { kind: "list", args: [constantTerm(0)] };
    const args = this.domainOf(term, locals).map((key) => within(new Map(locals).set(variable, key), once));
    return { kind: "list", args: filter ? args : args.map((each) => each.body), span };
  }

  /** One element of another array of measures. */
  private picked(term: TermOf<"access">, locals: Locals): Term {
    const [first, ...rest] = term.steps;
    let [found, scope] = [term.target, new Map<string, Element>()];
    for (const index of "indices" in first ? first.indices : []) {
      const key = this.known(this.expand(index, locals)) as Element;
      const keys = found.kind === "generator" ? this.domainOf(found, scope) : [];
      if (found.kind !== "generator" || !keys.includes(key))
        fail(
          "H606",
          "This measure has no such element.",
          keys.length > 0 ? `It has ${listed(keys.map(String))}.` : "Give fewer indices.",
          index.span,
        );
      [found, scope] = [found.body, new Map(scope).set(found.variable, key)];
    }
    if (rest.length > 0 || "name" in first)
      fail("H606", "A measure is a number, and has no parts.", "Give its indices alone.", term.span);
    return this.expand(found, scope);
  }

  private accessed(term: TermOf<"access">): Term {
    const { target, steps, span } = term;
    if (target.kind === "constant" && typeof target.value === "string" && this.agents.has(target.value))
      return { ...term, target: { kind: "subject" }, steps: [{ name: target.value }, ...steps] };
    const name = this.fieldOf(term) ?? "";
    const set = this.runnable.sets?.get(name);
    if (set) return { kind: "list", args: set.map(constantTerm), span };
    return this.agents.has(name) ? { ...constantTerm(name), span } : term;
  }
}
