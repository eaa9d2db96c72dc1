import { estimationMethods, experimentKinds } from "../experiments/index.js";
import type { Experiment, ExperimentKind, Statement, Target } from "../experiments/kind.js";
import { bindOptions, labelOf } from "../language/arguments.js";
import type { Expression, Identifier } from "../language/expression.js";
import { limits } from "../language/limits.js";
import { beliefsOf, type Model, namesOf, reportDuplicate, setNamesOf } from "../language/model.js";
import { cyclePath, didYouMean, listed } from "../language/suggest.js";
import type { Clause, ClauseOf, DeclarationOf } from "../language/syntax.js";
import { accessChain } from "../language/walk.js";
import { constantTerm, someTerm, type Term } from "../values/term.js";
import { parameterFile } from "./parameters.js";
import { type Resolver, type Subject, subjectField } from "./resolve.js";

type Declaration = DeclarationOf<"experiment">;

const isMethod = (clause: Clause) => clause.kind === "option" && clause.name.text === "method";

function kindOf({ keyword, clauses, name }: Declaration, { diagnostics }: Resolver): ExperimentKind | undefined {
  if (keyword !== "estimate") return experimentKinds[keyword];
  const [first, second] = clauses.filter(isMethod) as ClauseOf<"option">[];
  if (second) reportDuplicate(second.name, first.name, diagnostics);
  const written =
    first?.value.kind === "name" ? first.value.name : first?.value.kind === "text" ? first.value.value : "";
  const choices = `Choose ${listed(estimationMethods.keys(), "or")}.`;
  if (!first) diagnostics.report("H205", `\`${name.text}\` needs a \`method:\`.`, choices, name.span);
  else if (!estimationMethods.has(written)) {
    const help = didYouMean(written, estimationMethods.keys(), choices);
    diagnostics.report("H205", `There is no method \`${labelOf(first.value)}\`.`, help, first.value.span);
  }
  return estimationMethods.get(written);
}

function targetOf(path: Expression, initial: boolean, resolver: Resolver): Target {
  const { root, steps } = accessChain(path);
  if (root.kind !== "name")
    resolver.diagnostics.report(
      "H401",
      "This is not a name.",
      "Name a parameter or a variable of the model.",
      root.span,
    );
  const first = `${initial ? "init " : ""}${labelOf(root).normalize("NFC")}`;
  const pieces = steps.flatMap((step): (string | Term)[] =>
    "name" in step
      ? [`.${step.name}`]
      : [...step.indices.flatMap((index, i) => [i === 0 ? "[" : ", ", resolver.whole(index)]), "]"],
  );
  const args = [first, ...pieces].map((piece) => (typeof piece === "string" ? constantTerm(piece) : piece));
  const pattern = first + steps.map((step) => ("name" in step ? `.${step.name}` : "")).join("");
  return { name: root.kind === "name" ? { kind: "template", args } : { kind: "invalid" }, pattern, span: path.span };
}

/** `vary model in [A, B]`, unless the model has a parameter of that name. */
function variantsIn(clause: Clause, model: Model, resolver: Resolver): Model[] | undefined {
  if (clause.kind !== "vary" || labelOf(clause.target.path) !== "model" || namesOf(model).has("model"))
    return undefined;
  const items = clause.values?.kind === "list" ? clause.values.items : [];
  if (items.length === 0 || items.some(({ kind }) => kind !== "name"))
    resolver.diagnostics.report(
      "H403",
      "The variants of a model are a list of names.",
      "Write `vary model in [A, B]`.",
      clause.span,
    );
  const models = items.flatMap(
    (item) => (item.kind === "name" && resolver.namespace.model({ text: item.name, span: item.span })) || [],
  );
  return models.length > 0 ? models : [model];
}

/** Measures that read others are written out, and can double in size with each. */
function withinLimit(term: Term, { text, span }: Identifier, { diagnostics }: Resolver): Term {
  let size = 0;
  if (!someTerm(term, () => ++size > limits.setSize)) return term;
  const message = `Written out, the measure \`${text}\` has more than ${limits.setSize} operations.`;
  diagnostics.report("H105", message, "Combine the measures in a `let` instead.", span);
  return { kind: "invalid" };
}

/** In a measure, a name is the model's first, then another measure's, and then the scenario's. */
function measuring(declaration: Declaration, models: readonly Model[], kind: ExperimentKind, resolver: Resolver) {
  const names = models.flatMap((model) => [...namesOf(model).keys(), ...setNamesOf(model)]);
  const roots = new Set([...names.map((name) => name.split(".")[0]), ...(kind.prefixes ?? [])]);
  const measures = declaration.clauses.filter((clause) => clause.kind === "measure");
  const terms = new Map<Clause, Term>();
  const open: ClauseOf<"measure">[] = [];

  function measure(clause: ClauseOf<"measure">, from = clause.name): Term {
    if (open.includes(clause)) {
      const loop = cyclePath(open, clause, ({ name }) => name.text);
      resolver.diagnostics.report(
        "H204",
        `These measures form a cycle: ${loop}.`,
        "Write one in terms of the model.",
        from.span,
      );
      return { kind: "invalid" };
    }
    open.push(clause);
    const term = terms.get(clause) ?? withinLimit(resolver.whole(clause.value, { subject }), clause.name, resolver);
    open.pop();
    terms.set(clause, term);
    return term;
  }

  const subject: Subject = {
    names: [...names, ...measures.map(({ name }) => name.text)],
    isRun: true,
    find(name: Identifier) {
      if (roots.has(name.text)) return subjectField(name.text, name.span);
      const other = measures.find((clause) => clause.name.text === name.text);
      return other && !(other === open.at(-1) && resolver.namespace.find(name)) ? measure(other, name) : undefined;
    },
  };
  return { subject, measure };
}

/** What a statement may say only once in its block. */
function uniqueNames(clause: Clause): Identifier[] {
  const named = (word: string, path: Expression) => ({ text: `${word} ${labelOf(path)}`, span: path.span });
  switch (clause.kind) {
    case "set":
    case "vary":
      return [named(clause.kind + (clause.target.initial ? " init" : ""), clause.target.path)];
    case "feed":
    case "observe":
      return [named(clause.kind, clause.target)];
    case "free":
      return clause.targets.map((target) => named("free", target));
    case "measure":
    case "series":
      return [{ ...clause.name, text: `${clause.kind} ${clause.name.text}` }];
    default:
      return [];
  }
}

export function resolveExperiment(
  declaration: Declaration,
  resolver: Resolver,
): { experiment: Experiment; kind: ExperimentKind } | undefined {
  const { keyword, name, clauses } = declaration;
  const { diagnostics } = resolver;
  const model = resolver.namespace.model(declaration.model);
  const kind = kindOf(declaration, resolver);
  if (!model || !kind) return undefined;
  if (
    keyword === "estimate" &&
    beliefsOf(model).some((belief) => belief.clauses.some(({ kind }) => kind === "learn"))
  ) {
    const help = "Estimate a variant without `learn`, or compare this one with the data in a `sweep`.";
    diagnostics.report("H466", `\`${model.name}\` learns, so it cannot be estimated.`, help, declaration.model.span);
    return undefined;
  }
  const variants = clauses.flatMap((clause) => variantsIn(clause, model, resolver) ?? []);
  const { subject, measure } = measuring(declaration, [model, ...variants], kind, resolver);

  const statementOf = (clause: Exclude<Clause, { kind: "option" }>): Statement => {
    const { span } = clause;
    const given = (value: Expression) => ({ value: resolver.whole(value), label: labelOf(value), span });
    switch (clause.kind) {
      case "set":
        return {
          kind: "set",
          target: targetOf(clause.target.path, clause.target.initial, resolver),
          ...given(clause.value),
        };
      case "feed":
      case "observe":
        return { kind: clause.kind, target: targetOf(clause.target, false, resolver), ...given(clause.value) };
      case "setAll":
        return { kind: "setAll", ...given(clause.value) };
      case "with":
        return { kind: "with", shocks: clause.shocks.map(({ text, span }) => ({ name: text, span })), span };
      case "vary": {
        const models = variantsIn(clause, model, resolver);
        if (models) return { kind: "variants", models, span };
        const { target, values, range } = clause;
        const ends = range && ([resolver.whole(range[0]), resolver.whole(range[1])] as const);
        return {
          kind: "vary",
          target: targetOf(target.path, target.initial, resolver),
          values: values && resolver.whole(values),
          range: ends,
          span,
        };
      }
      case "measure":
        return {
          kind: "measure",
          name: clause.name.text,
          rank: clause.rank,
          value: measure(clause),
          label: labelOf(clause.value),
          span: clause.name.span,
        };
      case "free":
        return {
          kind: "free",
          each: clause.each,
          targets: clause.targets.map((path) => targetOf(path, false, resolver)),
          span,
        };
      case "series":
        return {
          kind: "series",
          name: clause.name.text,
          statements: statementsOf(clause.clauses, true),
          span: clause.name.span,
        };
    }
  };

  const statementsOf = (block: readonly Clause[], inSeries = false): Statement[] => {
    const seen = new Map<string, Identifier>();
    for (const unique of block.flatMap(uniqueNames)) {
      const earlier = seen.get(unique.text);
      if (earlier) reportDuplicate(unique, earlier, diagnostics);
      else seen.set(unique.text, unique);
    }
    return block.flatMap((clause) => {
      const word = clause.kind === "setAll" ? "set" : clause.kind;
      if (inSeries && (clause.kind === "option" || clause.kind === "series"))
        diagnostics.report(
          "H207",
          "This cannot stand inside `series`.",
          "Move it to the estimate itself.",
          clause.span,
        );
      else if (clause.kind === "setAll" && clause.value.kind === "text" && kind.clauses.includes("setAll"))
        return parameterFile(clause.value, resolver.namespace.main.read, diagnostics);
      else if (clause.kind !== "option" && kind.clauses.includes(clause.kind)) return [statementOf(clause)];
      else if (clause.kind !== "option") {
        const words = new Set(kind.clauses.map((other) => `\`${other === "setAll" ? "set" : other}\``));
        const instead = keyword === "impulse" ? "Write an `impulse` for each value, with `set`." : "Make it a `sweep`.";
        const help = word === "vary" ? instead : `It takes ${listed(words)}.`;
        diagnostics.report("H207", `\`${word}\` cannot stand in this \`${keyword}\`.`, help, clause.span);
      }
      return [];
    });
  };

  const written = clauses
    .filter((clause) => clause.kind === "option")
    .filter((option) => keyword !== "estimate" || !isMethod(option));
  const bound = bindOptions(
    { name: name.text, about: kind.about, parameters: kind.options },
    written,
    name.span,
    diagnostics,
  );
  // With a wrong option, none is known; the statements are still checked.
  const unknown = Object.keys(kind.options).map((parameter) => ({
    parameter,
    label: parameter,
    term: { kind: "invalid" } as const,
  }));
  const options = bound
    ? resolver.arguments(bound, (option) => (kind.measuring?.includes(option) ? { subject } : {}))
    : unknown;
  return {
    experiment: { keyword, name: name.text, span: name.span, model, options, statements: statementsOf(clauses) },
    kind,
  };
}
