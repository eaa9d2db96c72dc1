import type { IToken, TokenType } from "chevrotain";
import { tokenize } from "../../grammar/lexer.js";
import { HamletParser } from "../../grammar/parser.js";
import { startingWords } from "../../grammar/rules.js";
import * as T from "../../grammar/tokens.js";
import { Diagnostics } from "../language/diagnostics.js";
import { limits } from "../language/limits.js";
import type { Source } from "../language/source.js";
import { loadUnits, type Unit } from "../scenario/files.js";
import type { ReadText } from "../scenario/reading.js";

let parser: HamletParser | undefined;

function supplied(tokenType: TokenType, startOffset: number): IToken {
  return { image: "", startOffset, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx as number };
}

/** The parser drops a block that is never closed. This closes it before the next declaration in the first column. */
function withBlocksClosed(tokens: readonly IToken[], text: string): IToken[] {
  const starters = new Set(startingWords("declaration"));
  const mended: IToken[] = [];
  let depth = 0;
  const close = (offset: number) => {
    for (; depth > 0; depth--) mended.push(supplied(T.CloseBrace, offset));
    mended.push(supplied(T.Newline, offset));
  };
  for (const [i, token] of tokens.entries()) {
    const { image, startOffset, tokenType } = token;
    const isDefined = [T.Equals, T.OpenBracket, T.Colon].includes(tokens[i + 1]?.tokenType);
    if (text[startOffset - 1] === "\n" && starters.has(image) && !isDefined) close(startOffset - 1);
    depth = Math.max(0, depth + Number(tokenType === T.OpenBrace) - Number(tokenType === T.CloseBrace));
    mended.push(token);
  }
  close(text.length);
  return mended;
}

/** A file and those that it uses, with as much as can be saved of a file that does not parse. */
export function unitsOf(source: Source, read: ReadText): { units: Unit[]; broken: Set<Source> } {
  const diagnostics = new Diagnostics();
  const units = loadUnits(source, read, diagnostics);
  const broken = new Set(diagnostics.all().flatMap(({ span }) => span?.source ?? []));
  for (const unit of units) {
    const { source: file } = unit;
    if (!broken.has(file) || file.text.length > limits.sourceLength) continue;
    const { tokens, fatal } = tokenize({ source: file, start: 0, end: file.text.length });
    parser ??= new HamletParser();
    const parsed = fatal
      ? undefined
      : diagnostics.attempt(undefined, () => parser?.parseFile(file, withBlocksClosed(tokens, file.text)));
    if (parsed) Object.assign(unit, { declarations: parsed.declarations });
  }
  return { units, broken };
}
