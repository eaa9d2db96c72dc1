import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import type { Identifier } from "../language/expression.js";
import { childrenOf, type Node } from "../language/format/tree.js";
import { type Span, textOf } from "../language/source.js";
import { isSecondary, isUnnamed } from "./names/meaning.js";
import { rangeOf } from "./workspace.js";

const kinds = new Map<unknown, SymbolKind>([
  ["model", SymbolKind.Class],
  ["agent", SymbolKind.Namespace],
  ["role", SymbolKind.Interface],
  ["param", SymbolKind.Constant],
  ["fn", SymbolKind.Function],
  ["data", SymbolKind.Struct],
  ["experiment", SymbolKind.Module],
  ["series", SymbolKind.Namespace],
  ["measure", SymbolKind.Field],
  ["scheduled", SymbolKind.Event],
  ["set", SymbolKind.Enum],
  ["check", SymbolKind.Boolean],
  ["claim", SymbolKind.Boolean],
  ["report", SymbolKind.File],
  ["section", SymbolKind.String],
]);
const blocks = new Set(["declarations", "members", "clauses", "items"]);

function headingOf({ kind, name, label, title, value }: Node): Identifier | undefined {
  const text = (label ?? title ?? (kind === "section" ? value : undefined)) as
    | { span: Span; value?: unknown }
    | undefined;
  if (!text) return name as Identifier | undefined;
  return { text: (typeof text.value === "string" && text.value.trim()) || textOf(text.span), span: text.span };
}

/** The named statements of a file or a block, each with those in it. */
export function outlineOf(parent: object): DocumentSymbol[] {
  return childrenOf(parent).flatMap(([field, node]) => {
    const isListed = blocks.has(field) && !isSecondary({ kind: node.kind });
    const heading = isListed ? headingOf(node) : undefined;
    if (!heading || !node.span || isUnnamed({ kind: node.kind, name: heading, span: node.span })) return [];
    const keyword = /^\p{L}+(?=\s)/u.exec(textOf({ ...node.span, end: heading.span.start }))?.[0];
    return {
      name: heading.text,
      detail: typeof node.description === "string" ? node.description : keyword,
      kind: kinds.get(node.kind) ?? SymbolKind.Variable,
      range: rangeOf(node.span),
      selectionRange: rangeOf(heading.span),
      children: outlineOf(node),
    };
  });
}
