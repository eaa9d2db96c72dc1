import type { Hover } from "vscode-languageserver";
import { textOf } from "../language/source.js";
import { declarationsOf } from "./names/links.js";
import type { Declared, Meaning } from "./names/meaning.js";
import { type Cursor, nameAt } from "./navigation.js";
import { fenced } from "./reference.js";
import { rangeOf } from "./workspace.js";

const mostLines = 12;
const mostDeclarations = 6;

/** The author's words must not be read as Markdown. */
function plain(text: string): string {
  return text.replace(/[\\`*_[\]<>&#|~!$]/g, "\\$&");
}

/** The comment lines that stand right above a statement. */
function commentAbove({ span: { source, start } }: Declared): string {
  const lines = source.text.slice(0, start).split("\n");
  if (lines.pop()?.trim()) return "";
  const comment = lines.slice(lines.findLastIndex((line) => !line.trim().startsWith("#")) + 1);
  return comment.map((line) => line.replace(/^\s*#+\s*/, "")).join(" ");
}

function describeDeclared(declared: Declared): string {
  const { span, kind, owner, description } = declared;
  if (kind === "local") return `\`${declared.name.text}\`: a name of this line or function alone`;
  const indent =
    /^[ \t]*/.exec(span.source.text.slice(span.source.text.lastIndexOf("\n", span.start) + 1, span.start))?.[0] ?? "";
  const lines = textOf(span).replaceAll(`\n${indent}`, "\n").split("\n");
  const shown = lines.length > mostLines ? [...lines.slice(0, mostLines - 1), "  …"] : lines;
  const about = [description, commentAbove(declared)].flatMap((text) => (text ? plain(text) : []));
  return [fenced(shown.join("\n")), ...about, ...(owner ? [`In \`${owner}\`.`] : [])].join("\n\n");
}

function describeAll(declarations: readonly Declared[]): string {
  return declarations.slice(0, mostDeclarations).map(describeDeclared).join("\n\n---\n\n");
}

/** In Markdown. */
export function describeMeaning({ declarations = [], about }: Meaning): string | undefined {
  return declarations.length > 0 ? describeAll(declarations) : about?.();
}

export function hoverAt(cursor: Cursor): Hover | null {
  const { occurrence } = nameAt(cursor);
  const value = occurrence && (describeAll(declarationsOf([occurrence])) || occurrence.meanings[0]?.about?.());
  return occurrence && value ? { contents: { kind: "markdown", value }, range: rangeOf(occurrence.span) } : null;
}
