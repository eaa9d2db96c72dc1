import { limits } from "../../language/limits.js";
import { fail } from "../../language/problem.js";
import { elementOf, isColumn } from "../../values/access.js";
import { constantTerm, mapTerm, someTerm, type Term, type TermOf } from "../../values/term.js";
import type { Value } from "../../values/value.js";

type Locals = ReadonlyMap<string, Term>;

/**
 * A measure with all that is the same in every run worked out: what it reads from the scenario becomes constants,
 * functions are written out, and generators over known sets are unrolled. `ofTheRun` tells the calls that read the run
 * though no argument does.
 */
export function specialise(measure: Term, evaluate: (term: Term) => Value, ofTheRun: (name: string) => boolean): Term {
  let visits = 0;
  let renamed = 0;
  const isOpen = (term: Term) =>
    someTerm(
      term,
      (part) => part.kind === "subject" || part.kind === "local" || (part.kind === "call" && ofTheRun(part.name)),
    );

  function generator(term: TermOf<"generator">, locals: Locals): Term {
    const domain = visit(term.domain, locals);
    const within = (element: Term) => new Map(locals).set(term.variable, element);
    if (domain.kind === "constant" && isColumn(domain.value)) {
      const set = domain.value;
      const scopes = Array.from({ length: set.values.length }, (_, i) => within(constantTerm(elementOf(set, i))));
      const filters = scopes.map((scope) => (term.filter ? visit(term.filter, scope) : constantTerm(1)));
      if (filters.every((filter) => filter.kind === "constant" && (filter.value === 0 || filter.value === 1))) {
        const kept = scopes.filter((_, i) => (filters[i] as TermOf<"constant">).value === 1);
        return { kind: "list", args: kept.map((scope) => visit(term.body, scope)), span: term.span };
      }
    }
    // A name of its own, so that it cannot capture a name in the argument of a function that is written out around it.
    const variable = `for ${renamed++}`;
    const scope = within({ kind: "local", name: variable });
    return {
      ...term,
      variable,
      domain,
      body: visit(term.body, scope),
      filter: term.filter && visit(term.filter, scope),
    };
  }

  function expand(term: Term, locals: Locals): Term {
    if (term.kind === "local") return locals.get(term.name) ?? term;
    if (term.kind === "generator") return generator(term, locals);
    if (term.kind === "apply")
      return visit(term.body, new Map(term.args.map(({ parameter, term }) => [parameter, visit(term, locals)])));
    if (term.kind !== "if") return mapTerm(term, (part) => visit(part, locals));
    const [condition, ...branches] = term.args;
    const holds = visit(condition, locals);
    if (holds.kind === "constant" && typeof holds.value === "number" && !Number.isNaN(holds.value))
      return visit(branches[holds.value ? 0 : 1], locals);
    return { ...term, args: [holds, ...branches.map((branch) => visit(branch, locals))] };
  }

  function visit(term: Term, locals: Locals): Term {
    const result = expand(term, locals);
    someTerm(result, () => ++visits < 0);
    if (visits > limits.graphSize)
      fail("H105", "This measure is too large to compile.", "Compute its parts inside the model.", measure.span);
    return result.kind === "constant" || isOpen(result)
      ? result
      : { ...constantTerm(evaluate(result)), span: term.span };
  }

  return visit(measure, new Map());
}
