import { type IToken, Lexer, type TokenType, tokenMatcher } from "chevrotain";
import { limits } from "../src/language/limits.js";
import type { Problem } from "../src/language/problem.js";
import type { Source, Span } from "../src/language/source.js";
import { strayCharacter } from "./messages.js";
import * as T from "./tokens.js";

const lexer = new Lexer(T.lexedTokens, { positionTracking: "onlyOffset", skipValidations: true, safeMode: true });

export interface Lexed {
  /** Without the line ends that do not end a statement. */
  readonly tokens: IToken[];
  readonly comments: IToken[];
  readonly problems: Problem[];
  /** Set where the brackets nest too deeply to be parsed. */
  readonly fatal: boolean;
}

export function tokenSpan(source: Source, token: IToken): Span {
  return { source, start: token.startOffset, end: token.startOffset + token.image.length };
}

function retyped(token: IToken, tokenType: TokenType, image = token.image, shift = 0): IToken {
  return { image, startOffset: token.startOffset + shift, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx as number };
}

const closers = new Map([
  [T.OpenParen, T.CloseParen],
  [T.OpenBracket, T.CloseBracket],
]);

/** The round and square brackets that are never closed. Left open, one would swallow every later statement. */
function unclosedBrackets(tokens: readonly IToken[]): Set<IToken> {
  const unclosed = new Set<IToken>();
  const open: IToken[] = [];
  for (const token of tokens) {
    const type = token.tokenType;
    if (closers.has(type)) open.push(token);
    else if (type === T.CloseParen || type === T.CloseBracket) open.pop();
    else if (type === T.OpenBrace || type === T.CloseBrace || type === T.Equals)
      for (const left of open.splice(0)) unclosed.add(left);
  }
  for (const left of open) unclosed.add(left);
  return unclosed;
}

/** Drops the line ends inside brackets, after an operator or a comma, and before `then` or `else`. */
function joinLines(tokens: readonly IToken[], unclosed: ReadonlySet<IToken>): IToken[] {
  const kept: IToken[] = [];
  let depth = 0;
  let awaitedTolerances = 0;
  for (const token of tokens) {
    const type = token.tokenType;
    const previous = kept.at(-1);
    if (closers.has(type) && !unclosed.has(token)) depth++;
    else if (type === T.CloseParen || type === T.CloseBracket) depth = Math.max(0, depth - 1);
    else if (type === T.Tilde) awaitedTolerances++;
    if (type === T.Newline) {
      if (depth > 0 || !previous || previous.tokenType === T.Newline || tokenMatcher(previous, T.Continuing)) continue;
      awaitedTolerances = 0;
    }
    if ((type === T.reserved.then || type === T.reserved.else) && previous?.tokenType === T.Newline) kept.pop();
    if (type === T.PlusMinus && token.image === "+-" && awaitedTolerances === 0)
      kept.push(retyped(token, T.Plus, "+"), retyped(token, T.Minus, "-", 1));
    else kept.push(token);
  }
  return kept;
}

function tooDeep(tokens: readonly IToken[]): IToken | undefined {
  let depth = 0;
  return tokens.find(({ tokenType: type }) => {
    if (closers.has(type) || type === T.OpenBrace) depth++;
    else if (type === T.CloseParen || type === T.CloseBracket || type === T.CloseBrace) depth--;
    return depth > limits.nesting;
  });
}

/** The tokens of a stretch of a file, with offsets into the whole of it. */
export function tokenize({ source, start, end }: Span): Lexed {
  const result = lexer.tokenize(source.text.slice(start, end));
  const place = (token: IToken) =>
    retyped(token, (token.tokenType === T.Name && T.wordTypes.get(token.image)) || token.tokenType, token.image, start);
  const tokens = result.tokens.map(place);
  const problems = result.errors
    .slice(0, limits.diagnostics)
    .map(({ offset }) => strayCharacter(source, start + offset));
  const deep = tooDeep(tokens);
  if (deep) {
    const message = `Brackets nest more than ${limits.nesting} deep here.`;
    problems.push({
      code: "H105",
      message,
      help: "Give the inner parts names of their own.",
      span: tokenSpan(source, deep),
    });
  }
  const unclosed = unclosedBrackets(tokens);
  return { tokens: joinLines(tokens, unclosed), comments: result.groups.comments.map(place), problems, fatal: !!deep };
}
