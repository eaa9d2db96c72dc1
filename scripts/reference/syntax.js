import * as chevrotain from "chevrotain";
import railroad from "railroad-diagrams";
import { rules } from "../../grammar/rules.js";
import * as T from "../../grammar/tokens.js";
import { code, notice, page, table } from "./markdown.js";

const classes = new Map([
  [T.Name, "NAME"],
  [T.NumberLiteral, "NUMBER"],
  [T.Text, "TEXT"],
  [T.Newline, "LINE_END"],
]);

/** A token's spellings: its label, or for a family of signs those in its pattern. */
function spellings(type) {
  if (type === T.Compare) return ["<", "<=", ">", ">=", "==", "!="];
  const labelled = Array.from((type.LABEL ?? "").matchAll(/`([^`]+)`/g), ([, sign]) => sign);
  return labelled.length > 0
    ? labelled
    : T.lexedTokens.filter(({ CATEGORIES }) => CATEGORIES.includes(type)).flatMap(spellings);
}

/** Folds a recorded production with the operations of one notation. */
function fold(production, notation) {
  const all = (parts) => parts.map((part) => fold(part, notation));
  const body = () => notation.sequence(all(production.definition));
  const terminal = (type) =>
    classes.has(type) ? notation.rule(classes.get(type)) : notation.choice(spellings(type).map(notation.literal));
  const separated = () =>
    notation.sequence([body(), notation.many(notation.sequence([terminal(production.separator), body()]))]);
  if (production instanceof chevrotain.Terminal) return terminal(production.terminalType);
  if (production instanceof chevrotain.NonTerminal) return notation.rule(production.nonTerminalName);
  if (production instanceof chevrotain.Alternation) return notation.choice(all(production.definition));
  if (production instanceof chevrotain.Option) return notation.optional(body());
  if (production instanceof chevrotain.Repetition) return notation.many(body());
  if (production instanceof chevrotain.RepetitionMandatory) return notation.sequence([body(), notation.many(body())]);
  if (production instanceof chevrotain.RepetitionMandatoryWithSeparator) return separated();
  if (production instanceof chevrotain.RepetitionWithSeparator) return notation.optional(separated());
  return body();
}

const flat = (parts) => parts.flat();
const mentions = {
  rule: (name) => [name],
  literal: () => [],
  sequence: flat,
  choice: flat,
  optional: flat,
  many: flat,
};

/** A rule and those that it needs, each where it is first needed. */
function reach(name, found = new Set()) {
  if (found.has(name) || !rules().has(name)) return found;
  found.add(name);
  for (const next of fold(rules().get(name), mentions)) reach(next, found);
  return found;
}

/** Statements from the whole file down, and then expressions from the loosest operator to the tightest. */
function orderedRules() {
  const expressions = reach("expression");
  const statements = [...reach("file")].filter((name) => !expressions.has(name));
  return [...statements, ...expressions].map((name) => rules().get(name));
}

const grouped = (part, loosest) => (part.looseness > loosest ? `( ${part.text} )` : part.text);
const joined = (sign, looseness) => (parts) =>
  parts.length === 1 ? parts[0] : { text: parts.map((part) => grouped(part, looseness)).join(sign), looseness };
const ebnf = {
  rule: (text) => ({ text, looseness: 0 }),
  literal: (text) => ({ text: `"${text}"`, looseness: 0 }),
  sequence: joined(" ", 1),
  choice: joined(" | ", 2),
  optional: (part) => ({ text: `${grouped(part, 0)}?`, looseness: 0 }),
  many: (part) => ({ text: `${grouped(part, 0)}*`, looseness: 0 }),
};

export function syntaxPage() {
  const all = orderedRules();
  const width = Math.max(...all.map(({ name }) => name.length));
  const wrapped = (text) => text.match(/\S.{0,94}(?= [|(]|$)|\S+/g).join(`\n${" ".repeat(width + 3)}`);
  const lines = all.map((rule) => `${rule.name.padEnd(width)} = ${wrapped(fold(rule, ebnf).text)}`);
  return page(
    "Syntax",
    "This is the grammar as the parser records it. [The language](language.md) says what it means, and\n[`grammar/diagrams.html`](../grammar/diagrams.html) draws each rule.",
    "## Tokens",
    table(
      ["Token", "Is"],
      [
        ["`NAME`", "A letter of any script or `_`, and then letters, digits, subscript digits, accents and `_`"],
        ["`NUMBER`", "`12`, `1_000`, `0.5`, `.5` or `1e-6`"],
        [
          "`TEXT`",
          '`"…"` on one line, where only `\\"` and `\\\\` are escapes, or `"""…"""` over several. `{{ expression }}` puts a value in',
        ],
        [
          "`LINE_END`",
          "The end of a line, except inside `( )` and `[ ]`, after an operator or a comma, and before `then` or `else`",
        ],
        ["Comments", "From `#` to the end of the line"],
        ["Reserved words", Object.keys(T.reserved).map(code).join(", ")],
        ["Keywords, which are names where no keyword is expected", Object.keys(T.keyword).map(code).join(", ")],
      ],
    ),
    "Signs pasted from a paper, such as `−`, `×`, `·`, `≤`, `≥`, `≠` and `±`, are read as the plain ones.",
    "## Rules",
    "`a?` is an optional `a`, `a*` any number of them, and `|` parts alternatives. Two things are left out. Statements are\nparted by line ends, or within braces by commas. In brackets, only the comma after the last item is optional.",
    ["```ebnf", ...lines, "```"].join("\n"),
  );
}

const diagram = {
  rule: (name) => railroad.NonTerminal(name),
  literal: (text) => railroad.Terminal(text),
  sequence: (parts) => (parts.length === 1 ? parts[0] : railroad.Sequence(...parts)),
  choice: (parts) => (parts.length === 1 ? parts[0] : railroad.Choice(0, ...parts)),
  optional: (part) => railroad.Optional(part),
  many: (part) => railroad.ZeroOrMore(part),
};

export function diagramsPage() {
  const figures = orderedRules().map((rule) => {
    const svg = String(railroad.Diagram(fold(rule, diagram))).replaceAll("\n", "");
    return `<h2 id="${rule.name}">${rule.name}</h2>\n<figure role="img" aria-label="The rule ${rule.name}">${svg}</figure>`;
  });
  return `<!doctype html>
<!-- ${notice} -->
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>The syntax of Hamlet</title>
<style>
body { font-family: system-ui, sans-serif; margin: 2rem; }
h2 { font-size: 1rem; margin-bottom: 0; }
figure { margin: 0; overflow-x: auto; }
path { fill: none; stroke: #444; stroke-width: 1.5; }
rect { fill: #fff; stroke: #444; stroke-width: 1.5; }
rect[rx] { fill: #e3edf8; }
text { font: 13px monospace; text-anchor: middle; }
</style>
<h1>The syntax of Hamlet</h1>
<p>Round boxes are written as they stand. Square ones are other rules, or tokens if in capitals.</p>
${figures.join("\n")}
</html>
`;
}
