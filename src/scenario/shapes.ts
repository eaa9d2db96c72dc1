import { builtins } from "../functions/index.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { ParameterKind } from "../language/signature.js";
import { didYouMean, listed } from "../language/suggest.js";
import { coerce, kindNames } from "../values/coerce.js";
import { anyShape, fieldsOf, type RecordShape, recordShape, type Shape } from "../values/shape.js";
import { mapTerm, type Term, type TermOf, type TermStep } from "../values/term.js";

const numbers = ["number", "series", "numeric"];
const others: Partial<Record<ParameterKind, readonly string[]>> = {
  text: ["text"],
  table: ["table"],
  paths: ["paths"],
};

function inWords(shape: Shape): string {
  if (shape.kind === "record") return shape.description;
  if (shape.kind === "paths") return "a variable's path in every run";
  return shape.kind === "text" ? "text" : shape.kind === "numeric" ? kindNames.numeric : `a ${shape.kind}`;
}

/** Finds, before anything runs, the fields that do not exist and the arguments of the wrong kind. */
export class ShapeChecker {
  private readonly known = new Map<Term, Shape>();

  constructor(
    private readonly ofGlobal: (key: string) => Shape,
    private readonly diagnostics: Diagnostics,
  ) {}

  of(term: Term): Shape {
    const shape = this.known.get(term);
    if (shape) return shape;
    // A cycle is reported elsewhere.
    this.known.set(term, anyShape);
    mapTerm(term, (part) => {
      this.of(part);
      return part;
    });
    this.known.set(term, this.find(term));
    return this.of(term);
  }

  /** Reports `term` unless it may be of one of `kinds`. */
  require(
    term: Term,
    kinds: readonly string[],
    wanted: string,
    subject: string,
    otherwise = `Give ${wanted} here.`,
  ): void {
    const shape = this.of(term);
    if (shape.kind === "any" || kinds.includes(shape.kind)) return;
    const help =
      shape.kind === "paths" && kinds.includes("series")
        ? "Pick one run, as in `runs[1].x`, or declare a `measure` to get one number from each."
        : shape.kind === "record" && kinds.includes("series")
          ? `Pick one of its results: ${listed(shape.fields.keys(), "or")}.`
          : otherwise;
    this.diagnostics.report("H601", `${subject} must be ${wanted}, but is ${inWords(shape)}.`, help, term.span);
  }

  private find(term: Term): Shape {
    switch (term.kind) {
      case "constant":
        return { kind: typeof term.value === "string" ? "text" : "number" };
      case "template":
        for (const part of term.args)
          this.require(part, [...numbers, "text"], "a number, text or a series", "A value in a text");
        return { kind: "text" };
      case "global":
        return this.ofGlobal(term.name);
      case "access":
        return this.accessed(this.of(term.target), term.steps, term);
      case "call":
        return this.called(term);
      case "apply":
        return this.of(term.body);
      case "operation":
      case "near":
        for (const part of term.args) this.require(part, [...numbers, "text"], kindNames.numeric, "An operand here");
        return { kind: "numeric" };
      default:
        return anyShape;
    }
  }

  private called({ name, args }: TermOf<"call">): Shape {
    const builtin = builtins.get(name);
    if (!builtin) return anyShape;
    for (const { parameter, label, term } of args) {
      const declared = builtin.parameters[parameter];
      if (term.kind === "constant")
        this.diagnostics.attempt(term.span, () => coerce(term.value, declared, `\`${parameter}\` of \`${name}\``));
      else if (declared.kind !== "any")
        this.require(term, others[declared.kind] ?? numbers, kindNames[declared.kind], `\`${label}\` in \`${name}\``);
    }
    if (builtin.returns !== "record") return { kind: builtin.returns };
    return builtin.fields ? recordShape(`the result of \`${name}\``, fieldsOf(builtin.fields)) : anyShape;
  }

  private accessed(shape: Shape, steps: readonly TermStep[], term: Term): Shape {
    if (steps.length === 0) return shape;
    if (shape.kind !== "record") return anyShape;
    if ("indices" in steps[0]) {
      const [index] = steps[0].indices;
      return shape.element && index && this.of(index).kind === "number"
        ? this.accessed(shape.element, steps.slice(1), term)
        : anyShape;
    }
    return this.field(shape, steps, term);
  }

  /** A field's name may hold dots, and indices that its shape does not know of. */
  private field({ fields, description }: RecordShape, steps: readonly TermStep[], term: Term): Shape {
    const spelled = (used: number) =>
      steps
        .slice(0, used)
        .flatMap((step) => ("name" in step ? [step.name] : []))
        .join(".");
    for (let used = steps.length; used > 0; used--) {
      const found = "name" in steps[used - 1] ? fields.get(spelled(used)) : undefined;
      if (found) return this.accessed(found, steps.slice(used), term);
    }
    const wanted = spelled(steps.length);
    const within = [...fields.keys()].filter((name) => name.startsWith(`${wanted}.`) || name.endsWith(`.${wanted}`));
    const otherwise = `It has ${listed(within.length > 0 ? within : fields.keys())}.`;
    this.diagnostics.report(
      "H201",
      `There is no \`${wanted}\` in ${description}.`,
      didYouMean(wanted, fields.keys(), otherwise),
      term.span,
    );
    return anyShape;
  }
}
