import type { CheckContext } from "../experiments/kind.js";
import { bindOptions, labelOf } from "../language/arguments.js";
import { fail } from "../language/problem.js";
import type { Parameters } from "../language/signature.js";
import type { DeclarationOf, ReportItem } from "../language/syntax.js";
import { wrongKind } from "../values/coerce.js";
import { inWords, tableBlocks } from "../values/display.js";
import type { Block } from "../values/document.js";
import { argumentValues } from "../values/evaluate.js";
import type { Term, TermArgument } from "../values/term.js";
import { isKind, type Value } from "../values/value.js";
import type { Resolver } from "./resolve.js";
import type { ShapeChecker } from "./shapes.js";

export interface Item {
  readonly kind: ReportItem["kind"];
  readonly label: string;
  /** One term, or for `text` the author's Markdown with terms in it. */
  readonly parts: readonly (string | Term)[];
  readonly options: readonly TermArgument[];
}

export interface Report {
  readonly title: Term;
  readonly items: readonly Item[];
}

const option = { named: true, optional: true } as const;
const captions = {
  title: { ...option, kind: "text", about: "its title" },
  caption: { ...option, kind: "text", about: "a sentence or two about it" },
} as const;
const allOptions = {
  ...captions,
  digits: { ...option, kind: "integer", min: 0, max: 20, about: "the number of decimal places" },
  level: { ...option, kind: "integer", min: 1, max: 2, about: "1 for a section, 2 for a subsection" },
} as const;

export const itemOptions: Readonly<Record<Item["kind"], Parameters>> = {
  text: {},
  section: { level: allOptions.level },
  equations: {},
  plot: captions,
  table: { ...captions, digits: allOptions.digits },
  show: captions,
};

const plotHelp = "Wrap it in a chart: `line(…)`, `histogram(…)` or `fan(…)`, say.";

export function resolveReport({ title, items }: DeclarationOf<"report">, resolver: Resolver): Report {
  const resolveItem = ({ kind, value, options, span }: ReportItem): Item => {
    const parameters = itemOptions[kind];
    if (options.length > 0 && Object.keys(parameters).length === 0)
      resolver.diagnostics.report("H205", `\`${kind}\` takes no options.`, "Remove the braces.", options[0].name.span);
    const bound = bindOptions({ name: kind, about: "", parameters }, options, span, resolver.diagnostics) ?? [];
    const parts = kind === "text" && value.kind === "text" ? resolver.template(value) : [resolver.whole(value)];
    return { kind, label: labelOf(value), parts, options: resolver.arguments(bound) };
  };
  return { title: resolver.whole(title), items: items.map(resolveItem) };
}

export function termsOfReport({ title, items }: Report): Term[] {
  const terms = items.flatMap(({ parts, options }) => [...parts, ...options.map(({ term }) => term)]);
  return [title, ...terms.filter((part) => typeof part !== "string")];
}

export function checkReport({ items }: Report, shapes: ShapeChecker): void {
  for (const { kind, parts } of items)
    for (const term of parts.filter((part) => typeof part !== "string"))
      if (kind === "plot") shapes.require(term, ["chart", "section"], "a chart", "What follows `plot`", plotHelp);
      else if (kind === "equations") shapes.require(term, ["model"], "a model", "What follows `equations`");
      else if (kind === "text" || kind === "section")
        shapes.require(
          term,
          ["number", "series", "numeric", "text"],
          "a number, text or a series",
          "A value in a text",
        );
}

function blocksFor({ kind, label }: Item, value: Value): readonly Block[] {
  if (kind === "equations")
    return isKind(value, "model")
      ? [{ kind, model: value.outline }]
      : wrongKind(value, "a model", "What follows `equations`");
  if (isKind(value, "section")) return value.blocks;
  if (isKind(value, "chart") && kind !== "table") return [{ kind: "figure", chart: value }];
  return kind === "plot" ? fail("H601", `\`${label}\` is not a chart.`, plotHelp) : tableBlocks(value, label);
}

function blocksOf(item: Item, context: CheckContext): readonly Block[] {
  const { kind, parts, options } = item;
  const words = (term: Term) => context.attempt(term.span, () => inWords(context.evaluate(term))) ?? "";
  if (kind === "text")
    return [
      {
        kind: "prose",
        parts: parts.map((part) => (typeof part === "string" ? { markdown: part } : { value: words(part) })),
      },
    ];
  const { title, caption, digits, level } = argumentValues(kind, allOptions, options, (term) => context.evaluate(term));
  const term = parts[0] as Term;
  if (kind === "section") return [{ kind: "heading", text: words(term), level: level === 2 ? 3 : 2 }];
  const blocks = blocksFor(item, context.evaluate(term));
  const first = blocks.find((block) => block.kind === "figure" || block.kind === "table");
  const captioned = { ...(title !== undefined && { title }), ...(caption !== undefined && { caption }) };
  return blocks.map((block): Block => {
    if (block.kind === "figure" && block === first) return { ...block, chart: { ...block.chart, ...captioned } };
    if (block.kind !== "table") return block;
    const columns = block.columns.map((column) => ({ ...column, digits: digits ?? column.digits }));
    return { ...block, ...(block === first && captioned), columns };
  });
}

/** An item that fails is reported and left out, so that one pass finds them all. */
export function reportBlocks({ items }: Report, context: CheckContext): Block[] {
  return items.flatMap((item) => {
    const term = item.parts.find((part) => typeof part !== "string");
    return context.attempt(term?.span, () => blocksOf(item, context)) ?? [];
  });
}
