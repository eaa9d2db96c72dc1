import { labelOf } from "../../language/arguments.js";
import type { Expression } from "../../language/expression.js";
import type { Belief } from "../../language/model.js";
import type { Clause, Learn } from "../../language/syntax.js";
import { code, inline, type Markup, paragraph, strong, text } from "../markup.js";
import { displayMaths, inlineMaths } from "../maths.js";
import { inBelief } from "./believed.js";
import { referenceToTex, typeset } from "./expression.js";
import type { Scope } from "./scope.js";
import { word } from "./symbols.js";
import { rows } from "./tex.js";

function optionIn(clauses: readonly (Clause | Learn)[], name: string): Expression | undefined {
  return clauses.filter((clause) => clause.kind === "option").find((option) => option.name.text === name)?.value;
}

function lessonSentence(belief: Belief, { dates, clauses }: Learn, scope: Scope): (Markup | string)[] {
  const maths = (value: Expression, before = "") => inlineMaths(before + typeset(value, scope).tex);
  const when =
    "at" in dates
      ? ["At ", maths(dates.at, dates.at.kind === "list" || dates.at.kind === "range" ? "t \\in " : "t = ")]
      : [
          "Every ",
          maths(dates.every),
          " steps",
          ...(dates.from ? [" from ", maths(dates.from, "t = ")] : []),
          ...(dates.to ? [" up to ", maths(dates.to, "t = ")] : []),
        ];
  const free = clauses.flatMap((clause) => (clause.kind === "free" ? clause.targets : []));
  const symbols = free.map((target) => referenceToTex(inBelief(belief, labelOf(target)), "t").tex);
  const [method, window] = ["method", "window"].map((name) => optionIn(clauses, name));
  return [
    ...when,
    " it replaces ",
    inlineMaths(symbols.join(",\\, ")),
    method && labelOf(method).includes("mcmc")
      ? " by the posterior mean, given "
      : " by the maximum of the likelihood of ",
    ...(window ? ["the last ", maths(window), " steps"] : ["all steps so far"]),
    ", and filters its whole history again.",
  ];
}

/** What a belief gives, how its model's names are tied to the market's, and when it learns. */
export function beliefSection(belief: Belief, scope: Scope): Markup[] {
  const { name, model, clauses } = belief;
  const own = (target: Expression, time: string) => referenceToTex(inBelief(belief, labelOf(target)), time).tex;
  const observed = clauses.flatMap((clause) => (clause.kind === "observe" ? [own(clause.target, "1 \\ldots t")] : []));
  const mark = `^{${word(name.text)}}`;
  const meaning = `\\widehat{x}_{t}${mark} &= \\mathrm{E}[x_{t}${mark} \\mid ${observed.join(",\\, ")}]`;
  const ties = clauses.flatMap((clause) => {
    if (clause.kind === "set")
      return [
        `${own(clause.target.path, "0")} &= ${typeset(clause.value, clause.target.initial ? { ...scope, now: "0" } : scope).tex}`,
      ];
    const isTie = clause.kind === "observe" || clause.kind === "feed";
    return isTie ? [`${own(clause.target, "t")} &= ${typeset(clause.value, scope).tex}`] : [];
  });
  const holder = scope.group?.agent === undefined ? [] : [" of ", text(scope.group.agent)];
  return [
    paragraph(inline([strong(text(`Belief ${name.text}`)), ...holder, ", in the model ", code(model.text)]), "group"),
    displayMaths(rows("aligned", [`${meaning} \\quad \\text{for each of that model's variables}`, ...ties])),
    ...clauses.flatMap((clause) =>
      clause.kind === "learn" ? [paragraph(inline(lessonSentence(belief, clause, scope)))] : [],
    ),
  ];
}
