import { createToken, Lexer, type TokenType } from "chevrotain";

/** Chevrotain's own patterns do not take Unicode property escapes. */
function sticky(pattern: RegExp) {
  return (text: string, offset: number) => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
}

const category = (name: string, label?: string) => createToken({ name, label, pattern: Lexer.NA });

/** A line that ends in one of these goes on. */
export const Continuing = category("Continuing");
export const Comparison = category("Comparison");
export const Additive = category("Additive");
export const Multiplicative = category("Multiplicative");
export const Change = category("Change", "`=`, `+=`, `-=`, `*=` or `/=`");

export const Name = createToken({
  name: "Name",
  label: "a name",
  pattern: sticky(/[\p{L}_][\p{L}\p{Nd}\p{M}_₀-₉]*/uy),
  line_breaks: false,
});
export const Space = createToken({
  name: "Space",
  pattern: /[ \t\r\f\u00a0\u2000-\u200b\u202f\ufeff]+/,
  group: Lexer.SKIPPED,
});
export const Comment = createToken({ name: "Comment", pattern: /#[^\n]*/, group: "comments" });
export const Newline = createToken({ name: "Newline", label: "the end of the line", pattern: /\n/ });
export const NumberLiteral = createToken({
  name: "Number",
  label: "a number",
  pattern: /(\d+(_\d+)*(\.\d+|\.(?![.a-zA-Z_]))?|\.\d+)([eE][+\-\u2212]?\d+)?/,
});
export const Text = category("Text", "text in double quotes");
export const LongText = createToken({
  name: "LongText",
  pattern: sticky(/"""[\s\S]*?"""(?!")/y),
  line_breaks: true,
  categories: Text,
});
export const ShortText = createToken({
  name: "ShortText",
  pattern: sticky(/(?!""")"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[“„][^“”"\n]*[”“"]/y),
  line_breaks: false,
  categories: Text,
});

function symbol(name: string, image: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, label: `\`${image}\``, pattern, categories });
}

// The typographic signs are what a formula pasted from a PDF holds.
export const PlusMinus = symbol("PlusMinus", "+-", /\+-|±/, Continuing);
export const Update = symbol("Update", "+=", /[+\-*/\u2212]=/, Change, Continuing);
export const Compare = symbol("Compare", "<", /<=|>=|==|!=|[<>≤≥≠]/, Comparison, Continuing);
export const Equals = symbol("Equals", "=", /=/, Change, Continuing);
export const Plus = symbol("Plus", "+", /\+/, Additive, Continuing);
export const Minus = symbol("Minus", "-", /[-\u2212\u2013]/, Additive, Continuing);
export const Times = symbol("Times", "*", /[*×·\u22c5\u2217]/, Multiplicative, Continuing);
export const Divide = symbol("Divide", "/", /\//, Multiplicative, Continuing);
export const Caret = symbol("Caret", "^", /\^/, Continuing);
export const Tilde = symbol("Tilde", "~", /[~\u223c]/, Continuing);
export const DotDot = symbol("DotDot", "..", /\.\./, Continuing);
export const Dot = symbol("Dot", ".", /\./);
export const Comma = symbol("Comma", ",", /,/, Continuing);
export const Colon = symbol("Colon", ":", /:/);
export const OpenParen = symbol("OpenParen", "(", /\(/);
export const CloseParen = symbol("CloseParen", ")", /\)/);
export const OpenBracket = symbol("OpenBracket", "[", /\[/);
export const CloseBracket = symbol("CloseBracket", "]", /]/);
export const OpenBrace = symbol("OpenBrace", "{", /{/);
export const CloseBrace = symbol("CloseBrace", "}", /}/);

function words<const Word extends string>(list: readonly Word[], categories: (word: Word) => TokenType[]) {
  const token = (word: Word) =>
    createToken({ name: `Word_${word}`, label: `\`${word}\``, pattern: Lexer.NA, categories: categories(word) });
  return Object.fromEntries(list.map((word) => [word, token(word)])) as Record<Word, TokenType>;
}

/** Never a name. */
export const reserved = words(["t", "if", "then", "else", "for", "in", "and", "or", "not", "true", "false"], (word) =>
  ["t", "true", "false"].includes(word) ? [] : [Continuing],
);

/** A keyword where a statement expects one, and an ordinary name everywhere else. */
// biome-ignore format: one line for each kind of block
export const keyword = words(
  [
    "use", "fn", "let", "data", "from", "model", "extends", "check", "claim", "report", "of",
    "simulate", "sweep", "impulse", "estimate",
    "param", "init", "shock", "at", "during", "process", "input", "agent", "role", "switching", "set",
    "solve", "such", "that", "stop", "when", "belief", "learn", "every", "prior", "restrict",
    "with", "feed", "vary", "to", "measure", "observe", "free", "each", "series",
    "text", "section", "equations", "plot", "table",
  ],
  () => [Name],
);

/** The lexer reads every word as a name; these take their own type afterwards. */
export const wordTypes: ReadonlyMap<string, TokenType> = new Map(Object.entries({ ...reserved, ...keyword }));

// biome-ignore format: in order of priority
export const lexedTokens = [
  Space, Newline, Comment, DotDot, NumberLiteral, PlusMinus, Update, Compare, Equals, Plus, Minus, Times, Divide, Caret,
  Tilde, Dot, Comma, Colon, OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace,
  Name, LongText, ShortText,
];

export const allTokens = [
  ...lexedTokens,
  ...wordTypes.values(),
  Continuing,
  Comparison,
  Additive,
  Multiplicative,
  Change,
  Text,
];
