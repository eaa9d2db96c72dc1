import { tokenize } from "../../../grammar/lexer.js";
import type { Span } from "../source.js";

/** Any part of a syntax tree. Code that walks these needs no change when the language gains a statement. */
export type Node = Readonly<Record<string, unknown>> & { readonly span?: Span };

/** The direct parts of a node, each with the name of the field that holds it. */
export function childrenOf(node: object): [field: string, child: Node][] {
  const children: [string, Node][] = [];
  const add = (field: string, value: unknown) => {
    if (Array.isArray(value)) for (const item of value) add(field, item);
    else if (value && typeof value === "object") children.push([field, value as Node]);
  };
  for (const field in node) if (field !== "span" && field !== "source") add(field, (node as Node)[field]);
  return children;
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
  const [ours, theirs] = [nodesOf(first), nodesOf(second)];
  const shallow = (value: unknown) => (Array.isArray(value) ? value.length : typeof value === "object" || value);
  const isIn = (node: Node, other: Node) =>
    Object.keys(node).every((key) => shallow(node[key]) === shallow(other[key]));
  return (
    ours.length === theirs.length &&
    ours.every(([field, node], i) => field === theirs[i][0] && isIn(node, theirs[i][1]) && isIn(theirs[i][1], node))
  );
}
