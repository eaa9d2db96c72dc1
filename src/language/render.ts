import type { Diagnostic } from "./diagnostics.js";

const excerptWidth = 120;

/** A file's control characters must not reach a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === "\t" ? " " : "\ufffd",
  );
}

function underlined({ excerpt = "", line, column = 1, endLine, endColumn = column }: Diagnostic): string[] {
  const cut = excerpt.length > excerptWidth ? Math.max(0, column - 1 - excerptWidth / 2) : 0;
  const shown = `${cut ? "…" : ""}${excerpt.slice(cut, cut + excerptWidth)}${excerpt.length > cut + excerptWidth ? "…" : ""}`;
  const offset = column - 1 - cut + (cut ? 1 : 0);
  const length = endLine === line ? endColumn - column : shown.length;
  const cells = (text: string) => [...text.replace(/\p{M}/gu, "")].length;
  const carets = "^".repeat(Math.max(1, cells(shown.slice(offset, offset + length))));
  const gutter = " ".repeat(String(line).length);
  return [` ${line} | ${shown}`, ` ${gutter} | ${" ".repeat(cells(shown.slice(0, offset)))}${carets}`];
}

/** The place, the cause, an excerpt with a caret, and the way out. */
export function renderDiagnostic(diagnostic: Diagnostic): string {
  const { severity, code, message, help, file, line, column, excerpt } = diagnostic;
  const place = file === undefined ? "" : `${file}:${line}:${column}: `;
  const lines = [
    `${place}${severity} ${code}: ${message}`,
    ...(excerpt === undefined ? [] : underlined(diagnostic)),
    `  help: ${help}`,
  ];
  return printable(lines.join("\n"));
}
