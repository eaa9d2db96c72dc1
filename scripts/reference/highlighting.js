import { startingWords } from "../../grammar/rules.js";
import * as T from "../../grammar/tokens.js";
import { notice } from "./markdown.js";

const constants = ["true", "false"];
const control = Object.keys(T.reserved).filter((word) => word !== "t" && !constants.includes(word));
const starters = [...new Set(["declaration", "member", "beliefClause", "reportItem"].flatMap(startingWords))];
const others = Object.keys(T.keyword).filter((word) => !starters.includes(word));

/** The keywords that can follow another keyword at once, such as the `init` of `set init x`. */
const modifiers = ["init", "each"];

const letter = "[\\p{L}\\p{Nd}\\p{M}_₀-₉]";
const name = `[\\p{L}_]${letter}*`;
const word = (words) => `(?<!${letter})(?<![^.]\\.)(${words.join("|")})(?!${letter})`;
const statementStart = "(?:^|(?<=[{,]))\\s*";
/** No name can follow a value, so a keyword there is one. */
const afterValue = `(?<=${letter}|[\\])"])${[...control, ...starters, ...others].map((each) => `(?<!\\b${each})`).join("")}`;
/** A keyword is a name where no operand follows it. */
const operand = `(?=\\s+(?!${word(control.filter((each) => each !== "if" && each !== "not"))})[\\p{L}\\p{N}_"“„(.]|\\s+-\\S|\\s*["“„]|\\s+\\[(?![^\\]]*\\]\\s*=))`;

const scoped = (scope, match) => ({ name: `${scope}.hamlet`, match });
const captured = (match, ...scopes) => ({
  match,
  captures: Object.fromEntries(scopes.map((scope, i) => [i + 1, { name: `${scope}.hamlet` }])),
});
const sourcesOf = (types) =>
  types.map(({ PATTERN }) => PATTERN.source.replace(/\\u([\da-f]{4})/g, "\\x{$1}")).join("|");

export function textMateGrammar() {
  const operators = T.lexedTokens.filter((type) => type !== T.Comma && type.CATEGORIES.includes(T.Continuing));
  const values = [
    scoped("constant.character.escape", "\\\\\\{\\{"),
    {
      name: "meta.embedded.line.hamlet",
      begin: "\\{\\{",
      end: '\\}\\}|(?=")',
      captures: { 0: { name: "punctuation.section.embedded.hamlet" } },
      patterns: [{ include: "#expression" }],
    },
  ];
  // Text may stand in a value within long text, and only `"""` ends that.
  const longValues = [
    values[0],
    { ...values[1], end: '\\}\\}|(?=""")', patterns: [{ include: "#short" }, { include: "#expression" }] },
  ];
  const grammar = {
    comment: notice,
    name: "Hamlet",
    scopeName: "source.hamlet",
    fileTypes: ["ham"],
    patterns: [
      scoped("comment.line.number-sign", "#.*"),
      { name: "string.quoted.triple.hamlet", begin: '"""', end: '"""(?!")', patterns: longValues },
      { include: "#short" },
      captured(`^\\s*(model)\\s+(${name})`, "storage.type", "entity.name.type"),
      captured(
        `${statementStart}(agent|role)\\s+(?!(?:${control.join("|")})\\s)(${name})`,
        "storage.type",
        "entity.name.type",
      ),
      captured(
        `${statementStart}(set|vary|free)\\s+(${modifiers.join("|")})(?=\\s+(?!(?:in|from)\\s)[\\p{L}_])`,
        "keyword.other",
        "keyword.other",
      ),
      captured(`${statementStart}(learn|stop)\\s+(at|every|when)(?!${letter})`, "keyword.other", "keyword.other"),
      captured(`${statementStart}(${starters.join("|")})${operand}`, "keyword.other"),
      captured(`${afterValue}\\s+(of|extends)\\s+(${name})`, "keyword.other", "entity.name.type"),
      captured(`${afterValue}\\s+(such\\s+that|${others.join("|")})(?!${letter})`, "keyword.other"),
      { include: "#expression" },
    ],
    repository: {
      short: {
        patterns: [
          {
            name: "string.quoted.double.hamlet",
            begin: '"',
            end: '"|$',
            patterns: [scoped("constant.character.escape", '\\\\["\\\\]'), ...values],
          },
          { name: "string.quoted.other.hamlet", begin: "[“„]", end: '[”“"]|$', patterns: values },
        ],
      },
      expression: {
        patterns: [
          scoped("keyword.control", word(control)),
          scoped("constant.language", word(constants)),
          scoped("variable.language", word(["t"])),
          scoped("entity.name.function", `${name}(?=\\s*\\()`),
          scoped("variable.parameter", `${name}(?=\\s*:)`),
          scoped("variable.other", name),
          scoped("keyword.operator", sourcesOf(operators)),
          scoped("constant.numeric", sourcesOf([T.NumberLiteral])),
        ],
      },
    },
  };
  return `${JSON.stringify(grammar, null, 2)}\n`;
}

export function vimSyntax() {
  return String.raw`" ${notice}
if exists("b:current_syntax")
  finish
endif

syntax match hamletFunction "\<\k\+\ze("
syntax match hamletOption "\<\k\+\ze\s*:"
syntax match hamletNumber "\<\d[0-9_]*\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\="
syntax match hamletKeyword "\%(^\s*\|[{,]\s*\)\@<=\%(${starters.join("\\|")}\)\ze\s\+[^-+*/^=<>~:, ]"
syntax match hamletKeyword "\%(\%(\k\|[])\"]\)\s\+\)\@<=\%(${[...others, ...modifiers].join("\\|")}\)\ze\%(\s\+[^+*/^=<>~:, ]\|$\)"
syntax keyword hamletControl ${control.join(" ")}
syntax keyword hamletConstant t ${constants.join(" ")}
syntax match hamletComment "#.*" contains=@Spell
syntax region hamletValue matchgroup=hamletBraces start="\\\@<!{{" end="}}" contained contains=hamletFunction,hamletOption,hamletNumber,hamletControl
syntax region hamletText start=+"+ skip=+\\.+ end=+"\|$+ keepend contains=hamletValue,@Spell
syntax region hamletText start=+"""+ end=+""""\@!+ keepend contains=hamletValue,@Spell
syntax sync fromstart

${Object.entries({
  Function: "Function",
  Option: "Label",
  Number: "Number",
  Keyword: "Keyword",
  Control: "Conditional",
  Constant: "Constant",
  Comment: "Comment",
  Braces: "Special",
  Text: "String",
})
  .map(([group, standard]) => `highlight default link hamlet${group} ${standard}`)
  .join("\n")}

let b:current_syntax = "hamlet"
`;
}
