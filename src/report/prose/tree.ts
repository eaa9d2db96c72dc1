import type { Token } from "markdown-it";

export interface Node {
  /** The token's type, without `_open`. */
  readonly type: string;
  readonly token: Token;
  readonly children: readonly Node[];
}

/** markdown-it's flat list of opening and closing tokens, nested. */
export function treeOf(tokens: readonly Token[]): Node[] {
  const open: Node[][] = [[]];
  for (const token of tokens) {
    const siblings = open[open.length - 1];
    if (token.nesting === -1) open.pop();
    else if (token.type === "inline") for (const node of treeOf(token.children ?? [])) siblings.push(node);
    else {
      const children = treeOf(token.children ?? []);
      siblings.push({ type: token.type.replace(/_open$/, ""), token, children });
      if (token.nesting === 1) open.push(children);
    }
  }
  return open[0];
}
