import * as T from "../../../grammar/tokens.js";
import { closers, openers, type Piece } from "./pieces.js";

interface Line {
  readonly indent: number;
  code: string;
  /** A comment after the code, and the column in which the author had it. */
  comment?: { readonly text: string; readonly column: number };
}

interface Bracket {
  readonly isBlock: boolean;
  /** Arithmetic in an index without brackets of its own is set tight: `p[t-1]`. */
  readonly isIndex: boolean;
  /** That of its closing line; its contents have one more. */
  readonly indent: number;
}

const signs = [T.Plus, T.Minus];
const arithmetic = [...signs, T.Times, T.Divide];
const tight = [T.Dot, T.DotDot, T.Caret];
const tightBefore = [...tight, T.Comma, T.Colon, T.CloseParen, T.CloseBracket];
const tightAfter = [...tight, T.OpenParen, T.OpenBracket];

/** Without a space these would be read as other tokens: `+-`, `1.`, `...`. */
function wouldFuse(left: Piece, right: Piece): boolean {
  if (left.type === T.Plus) return right.type === T.Minus;
  return (
    left.type === T.NumberLiteral && (right.type === T.Dot || (left.text.endsWith(".") && right.type === T.DotDot))
  );
}

function isSpaced(before: Piece | undefined, left: Piece, right: Piece, inIndex: boolean): boolean {
  if (wouldFuse(left, right)) return true;
  if (tightBefore.includes(right.type) || tightAfter.includes(left.type)) return false;
  if (left.type === T.OpenBrace) return right.type !== T.CloseBrace;
  if (signs.includes(left.type) && !before?.endsValue) return false;
  if (left.endsValue && (right.type === T.OpenParen || right.type === T.OpenBracket)) return false;
  return !(inIndex && (arithmetic.includes(left.type) || (left.endsValue && arithmetic.includes(right.type))));
}

function isPlain(code: readonly Piece[], opening: number): boolean {
  let at = opening + 1;
  while (!openers.includes(code[at].type) && !closers.includes(code[at].type)) at++;
  return closers.includes(code[at].type);
}

function linesOf(pieces: readonly Piece[], text: string): Line[] {
  const code = pieces.filter(({ type }) => type !== T.Comment);
  const lines: Line[] = [];
  const open: Bracket[] = [];
  let done = 0;
  for (const piece of pieces) {
    const [before, left, next] = [code[done - 2], code[done - 1], code[done]] as (Piece | undefined)[];
    const inner = open.at(-1) ?? { isBlock: true, isIndex: false, indent: -1 };
    const startsLine = piece.breaks > 0 || lines.length === 0;
    if (startsLine) {
      const continues = inner.isBlock && next && !next.startsStatement && !closers.includes(next.type);
      if (piece.breaks > 1) lines.push({ indent: 0, code: "" });
      lines.push({ indent: inner.indent + (closers.includes(piece.type) ? 0 : continues ? 2 : 1), code: "" });
    }
    const line = lines[lines.length - 1];
    if (piece.type === T.Comment) {
      if (startsLine) line.code = piece.text;
      else {
        const column = widthOf(text.slice(text.lastIndexOf("\n", piece.start) + 1, piece.start));
        line.comment = { text: piece.text, column };
      }
      continue;
    }
    line.code += !startsLine && left && isSpaced(before, left, piece, inner.isIndex) ? ` ${piece.text}` : piece.text;
    if (closers.includes(piece.type)) open.pop();
    else if (openers.includes(piece.type)) {
      const isBlock = piece.type === T.OpenBrace;
      const isIndex = piece.type === T.OpenBracket && !!left?.endsValue && isPlain(code, done);
      open.push({ isBlock, isIndex, indent: isBlock ? inner.indent + 1 : line.indent });
    }
    done++;
  }
  return lines;
}

/** The columns that the last line of a text fills. */
function widthOf(text: string): number {
  return [...text.slice(text.lastIndexOf("\n") + 1).replace(/\p{M}/gu, "")].length;
}

/** The text of a file. Comments that the author had lined up on neighbouring lines stay lined up. */
export function layOut(pieces: readonly Piece[], original: string): string {
  const lines = linesOf(pieces, original);
  const texts = lines.map(({ indent, code }) => "  ".repeat(indent) + code);
  for (let first = 0, end = 1; first < lines.length; first = end++) {
    const column = lines[first].comment?.column;
    if (column === undefined) continue;
    while (lines[end]?.comment?.column === column) end++;
    const widest = texts.slice(first, end).reduce((most, text) => Math.max(most, widthOf(text)), 0);
    for (let i = first; i < end; i++) texts[i] += " ".repeat(widest - widthOf(texts[i]) + 2) + lines[i].comment?.text;
  }
  return texts.map((text) => `${text}\n`).join("");
}
