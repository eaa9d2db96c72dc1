import { EOF, type IParserErrorMessageProvider, type IToken } from "chevrotain";
import type { Problem } from "../src/language/problem.js";
import type { Source } from "../src/language/source.js";
import * as T from "./tokens.js";

const strayCharacters: readonly (readonly [characters: string, name: string, help: string])[] = [
  ["'‘’`´", "a single quote", 'Write text in double quotes: "like this".'],
  [";", "a semicolon", "Put each statement on a line of its own."],
  ["&∧", "an ampersand or wedge", "Write `and`."],
  ["|∨", "a vertical bar or vee", "Write `or`, or `abs(x)` for an absolute value."],
  ["!¬", "a negation sign", "Write `not`."],
  ["%", "a per cent sign", "Write 0.05 for 5%, `mod(a, b)` for a remainder, and `#` to start a comment."],
  ["?", "a question mark", "Write `if c then a else b`."],
  ["²³¹⁰⁴⁵⁶⁷⁸⁹", "a superscript", "Write a power with `^`, as in `x^2`."],
  ["\u2010\u2011\u2012\u2014\u2015\u00ad", "a typographic dash", "Write a plain minus, `-`."],
  ["÷\u2044", "a division sign", "Write `/`."],
  ["√", "a root sign", "Write `sqrt(x)`."],
  ["∞", "an infinity sign", "Write `inf`."],
  ["”«»", "a typographic quote", 'Write text in plain double quotes: "like this".'],
];

export function strayCharacter(source: Source, start: number): Problem {
  const point = source.text.codePointAt(start) ?? 0;
  const character = String.fromCodePoint(point);
  const span = { source, start, end: start + character.length };
  if ('"“„'.includes(character)) {
    const help = source.text.startsWith('"""', start)
      ? 'End it with `"""`.'
      : 'End it with `"` on the same line, or use `"""` for several lines.';
    return { code: "H102", message: "This text is never closed.", help, span };
  }
  const known = strayCharacters.find(([characters]) => characters.includes(character));
  const shown = /[\p{C}\p{Z}]/u.test(character) ? "" : `\`${character}\` `;
  const details = `U+${point.toString(16).toUpperCase().padStart(4, "0")}${known ? `, ${known[1]}` : ""}`;
  const help = known?.[2] ?? "Remove it, or put it in a comment or in double quotes.";
  return { code: "H101", message: `The character ${shown}(${details}) has no meaning here.`, help, span };
}

export function describeToken(token: IToken): string {
  if (token.tokenType === EOF) return "the end of the file";
  if (token.tokenType === T.Newline) return "the end of the line";
  return `\`${token.image.length > 30 ? `${token.image.slice(0, 30).split("\n")[0]}…` : token.image}\``;
}

/** The parser's messages say only what was expected; `syntaxProblem` makes the sentence. */
export const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL ?? expected.name,
  buildNotAllInputParsedMessage: () => "the end of the expression",
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "something else",
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? "something else",
};

function wayOut(expected: string, found: IToken, previous: IToken | undefined): string | undefined {
  const isWord = (token?: IToken) => !!token && (token.tokenType === T.Name || Object.hasOwn(T.keyword, token.image));
  if (Object.hasOwn(T.reserved, found.image) && expected === "a name")
    return `\`${found.image}\` is reserved. Choose another name.`;
  if (found.tokenType === T.Times && previous?.tokenType === T.Times) return "Write a power with `^`, as in `x^2`.";
  if (found.tokenType === T.Divide && !previous?.image.trim()) return "A comment starts with `#`.";
  if (expected === "`)`" || expected === "`]`") {
    if (found.tokenType === T.Equals) return "Name an argument with a colon, as in `sd: 1`, and compare with `==`.";
    if (found.tokenType === T.Newline || found.tokenType === EOF) return "Close the bracket.";
  }
  if (expected === "`}`") return "Close the block.";
  if (expected === "`else`") return "Every `if` needs both branches: `if c then a else b`.";
  if (expected === "`+-`") return "Say how close is close enough: `a ~ b +- 0.01`.";
  if (expected === "`:`" && found.tokenType === T.Equals)
    return "An option is written `name: value`, and a parameter is changed with `set name = value`.";
  if (found.tokenType === T.Equals && expected !== "a value") return "To compare two values, write `==`.";
  if (previous?.tokenType === T.NumberLiteral && (isWord(found) || found.tokenType === T.OpenParen))
    return "Write a product with `*`, as in `2 * x`.";
  if ((found.tokenType === T.Plus || found.tokenType === T.Minus) && previous?.tokenType === T.Newline)
    return "To go on over several lines, end the line before with the operator.";
  return undefined;
}

/** `form` shows how the statement that was being read is written. */
export function syntaxProblem(
  source: Source,
  expected: string,
  found: IToken,
  previous: IToken | undefined,
  form: string,
): Problem {
  const atEnd = found.tokenType === EOF || found.tokenType === T.Newline;
  const afterPrevious = previous
    ? previous.startOffset + (previous.tokenType === T.Newline ? 0 : previous.image.length)
    : 0;
  const start = atEnd ? afterPrevious : found.startOffset;
  return {
    code: "H103",
    message: `Expected ${expected}, but found ${describeToken(found)}.`,
    help: wayOut(expected, found, previous) ?? form,
    span: { source, start, end: atEnd ? start : start + found.image.length },
  };
}
