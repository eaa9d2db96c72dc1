import { tokenize } from "../../../grammar/lexer.js";
import type { Span } from "../source.js";

/** Any part of a syntax tree. Code that walks these needs no change when the language gains a statement. */
export type Node = Readonly<Record<string, unknown>> & { readonly span?: Span };

/** The direct parts of a node, each with the name of the field that holds it. */
export function childrenOf(node: object): [field: string, child: Node][] {
  return Object.entries(node).flatMap(([field, value]) =>
    field === "span" || field === "source"
      ? []
      : [value]
          .flat(2)
          .flatMap((child): [string, Node][] => (child && typeof child === "object" ? [[field, child]] : [])),
  );
}

/** Everything below `root`, outermost first. */
export function nodesOf(root: object): [field: string, node: Node][] {
  const found = childrenOf(root);
  const seen = new Set<Node>();
  for (const [, node] of found) {
    // The middle of `a < b < c` stands in the tree twice.
    if (!seen.has(node)) for (const child of childrenOf(node)) found.push(child);
    seen.add(node);
  }
  return found;
}

/** The span of `(x)` takes in its brackets; this is the name alone. */
export function wordSpan(span: Span): Span {
  if (span.source.text[span.start] !== "(") return span;
  const word = tokenize(span).tokens.find(({ image }) => image !== "(");
  return word ? { source: span.source, start: word.startOffset, end: word.startOffset + word.image.length } : span;
}

/** Whether two trees differ in nothing but their places in the text. */
export function isSameTree(first: object, second: object): boolean {
  const outline = (root: object) =>
    nodesOf(root).map(([field, node]) => {
      const shallow = Object.entries(node).map(([key, value]) => [
        key,
        Array.isArray(value) ? value.length : typeof value === "object" ? null : String(value),
      ]);
      return JSON.stringify([field, shallow]);
    });
  return outline(first).join() === outline(second).join();
}
