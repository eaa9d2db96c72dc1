import { type TokenType, tokenMatcher } from "chevrotain";
import { tokenize } from "../../../grammar/lexer.js";
import * as T from "../../../grammar/tokens.js";
import type { SyntaxTree } from "../syntax.js";
import { childrenOf, nodesOf, wordSpan } from "./tree.js";

/** A token or a comment, with what the layout needs to know of its surroundings. */
export interface Piece {
  readonly type: TokenType;
  readonly text: string;
  readonly start: number;
  /** The line ends before it. */
  breaks: number;
  readonly startsStatement: boolean;
  /** A `-` after it subtracts, and a bracket after it is a call or an index. */
  readonly endsValue: boolean;
}

export const openers = [T.OpenParen, T.OpenBracket, T.OpenBrace];
export const closers = [T.CloseParen, T.CloseBracket, T.CloseBrace];

const values = [T.NumberLiteral, T.Text, T.CloseParen, T.CloseBracket, T.reserved.t, T.reserved.true, T.reserved.false];
const blocks = new Set(["declarations", "members", "clauses", "options", "items", "changes"]);

/** Only the tree knows whether the `from` of `from - 1` is a keyword or a name. */
function landmarks(tree: SyntaxTree) {
  const names = new Set<number>();
  const statements = new Set<number>();
  for (const [field, node] of nodesOf(tree)) {
    const { span, kind, text } = node;
    // Some statements have their keyword for a name. One that starts with a real name goes on with `[` or a sign.
    const mayBeKeyword =
      span &&
      field === "name" &&
      statements.has(span.start) &&
      !/^\s*\[/.test(span.source.text.slice(span.end, span.end + 200));
    if (span && !mayBeKeyword && (kind === "name" || typeof text === "string")) names.add(wordSpan(span).start);
    const whole = blocks.has(field) && (span ?? childrenOf(node)[0]?.[1].span);
    if (whole) statements.add(whole.start);
  }
  return { names, statements };
}

/** A block's `{` stays with its head, and a block of several lines has lines of its own. */
function settleBraces(pieces: readonly Piece[]): void {
  const open: { at: number; broken: boolean }[] = [];
  for (const [i, piece] of pieces.entries()) {
    if (piece.type === T.OpenBrace && pieces[i - 1].type !== T.Comment) piece.breaks = 0;
    if (piece.breaks > 0 || piece.text.includes("\n")) for (const block of open) block.broken = true;
    if (piece.type === T.OpenBrace) open.push({ at: i, broken: false });
    const block = piece.type === T.CloseBrace ? open.pop() : undefined;
    if (!block?.broken) continue;
    const first = pieces[block.at + 1];
    if (first.type !== T.Comment) first.breaks = 1;
    piece.breaks = first === piece ? 0 : 1;
  }
}

/** The tokens and comments of a file that parses, in order. */
export function piecesOf(tree: SyntaxTree): Piece[] {
  const { source } = tree;
  const { tokens, comments } = tokenize({ source, start: 0, end: source.text.length });
  const { names, statements } = landmarks(tree);
  const pieces: Piece[] = [];
  let previous: Piece | undefined;
  let afterLineEnd = true;
  let end = 0;
  for (const token of [...tokens, ...comments].sort((a, b) => a.startOffset - b.startOffset)) {
    const { tokenType: type, image, startOffset: start } = token;
    if (type === T.Newline) {
      // A line may also end after the `:` of a check.
      afterLineEnd = !previous || previous.endsValue || previous.type === T.CloseBrace;
      continue;
    }
    const last = pieces.at(-1);
    const mayBeBlank = last && !openers.includes(last.type) && !closers.includes(type);
    pieces.push({
      type,
      text: type === T.Comment ? withoutTrailingBlanks(image) : image,
      start,
      breaks: Math.min(source.text.slice(end, start).split("\n").length - 1, mayBeBlank ? 2 : 1),
      startsStatement: afterLineEnd || previous?.type === T.OpenBrace || statements.has(start),
      endsValue: type === T.Name || names.has(start) || values.some((value) => tokenMatcher(token, value)),
    });
    end = start + image.length;
    if (type !== T.Comment) [previous, afterLineEnd] = [pieces.at(-1), false];
  }
  settleBraces(pieces);
  return pieces;
}

/** `trimEnd` would also take a no-break space, which is half of a letter in some encodings. */
function withoutTrailingBlanks(comment: string): string {
  let end = comment.length;
  while (comment[end - 1] === " " || comment[end - 1] === "\t") end--;
  return comment.slice(0, end);
}
