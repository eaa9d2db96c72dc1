import { unescapeText } from "../../grammar/expressions.js";
import { tokenize } from "../../grammar/lexer.js";
import { HamletParser } from "../../grammar/parser.js";
import type { Diagnostics } from "./diagnostics.js";
import type { Expression, ExpressionOf } from "./expression.js";
import { limits } from "./limits.js";
import type { Problem } from "./problem.js";
import { positionOf, type Source, type Span, textOf } from "./source.js";
import type { SyntaxTree } from "./syntax.js";

let shared: HamletParser | undefined;

function parser(): HamletParser {
  shared ??= new HamletParser();
  return shared;
}

/** Reports one problem a line: what follows a stray character is seldom news. */
function report(problems: readonly Problem[], diagnostics: Diagnostics): void {
  const lines = new Set<number>();
  for (const problem of problems.slice(0, 2 * limits.diagnostics)) {
    const line = problem.span ? positionOf(problem.span.source, problem.span.start).line : 0;
    if (!lines.has(line)) diagnostics.add(problem);
    lines.add(line);
  }
}

export function parse(source: Source, diagnostics: Diagnostics): SyntaxTree {
  const start = { source, start: 0, end: 0 };
  if (source.text.length > limits.sourceLength) {
    diagnostics.report(
      "H105",
      `This file is longer than ${limits.sourceLength} characters.`,
      "Keep data in a file of its own and read it with `data`.",
      start,
    );
    return { source, declarations: [] };
  }
  const lexed = tokenize({ ...start, end: source.text.length });
  const parsed = lexed.fatal ? undefined : diagnostics.attempt(start, () => parser().parseFile(source, lexed.tokens));
  report([...lexed.problems, ...(parsed?.problems ?? [])], diagnostics);
  return { source, declarations: parsed?.declarations ?? [] };
}

export function parseExpression(span: Span, diagnostics: Diagnostics): Expression {
  const lexed = tokenize(span);
  const tokens = lexed.tokens.filter((token) => token.image !== "\n");
  const parsed = lexed.fatal ? undefined : parser().parseExpression(span.source, tokens);
  const inside = (problem: Problem) =>
    problem.span && problem.span.start >= span.start ? problem : { ...problem, span };
  report([...lexed.problems, ...(parsed?.problems ?? [])].map(inside), diagnostics);
  return parsed?.expression ?? { kind: "invalid", span };
}

/** Removes the indentation that a long text's lines share, and its first and last line ends. */
function unindenter(raw: string): (part: string) => string {
  const indents = [...raw.matchAll(/\n([ \t]*)\S/g)].map((match) => match[1].length);
  const shared = new RegExp(`\\n[ \\t]{0,${indents.reduce((a, b) => Math.min(a, b), indents[0] ?? 0)}}`, "g");
  return (part) => part.replace(shared, "\n");
}

/** Splits a text at its `{{ expressions }}`. `\{{` stands for the braces themselves. */
export function parseTemplate(text: ExpressionOf<"text">, diagnostics: Diagnostics): (string | Expression)[] {
  const written = textOf(text.span);
  const opening = /"""|["“„]/.exec(written);
  if (!opening) return [text.value];
  const long = opening[0].length === 3;
  const rawStart = opening.index + opening[0].length;
  const raw = written.slice(rawStart, written.replace(/[\s)]+$/, "").length - opening[0].length);
  const clean = long ? unindenter(raw) : unescapeText;
  const literal = (from: number, to?: number) => clean(raw.slice(from, to)).replaceAll("\\{{", "{{");
  const at = (from: number, to: number) => ({
    source: text.span.source,
    start: text.span.start + rawStart + from,
    end: text.span.start + rawStart + to,
  });
  const parts: (string | Expression)[] = [];
  let done = 0;
  for (const { index } of raw.matchAll(/(?<!\\)\{\{/g)) {
    if (index < done) continue;
    const close = raw.indexOf("}}", index);
    if (close === -1) {
      diagnostics.report(
        "H102",
        "This `{{` is never closed.",
        "End the value with `}}`, or write `\\{{` for the braces themselves.",
        at(index, index + 2),
      );
      break;
    }
    parts.push(literal(done, index), parseExpression(at(index + 2, close), diagnostics));
    done = close + 2;
  }
  parts.push(literal(done));
  if (!long) return parts;
  const last = parts.length - 1;
  return parts.map((part, i) =>
    typeof part !== "string"
      ? part
      : i === 0 && i === last
        ? part.trim()
        : i === 0
          ? part.trimStart()
          : i === last
            ? part.trimEnd()
            : part,
  );
}
