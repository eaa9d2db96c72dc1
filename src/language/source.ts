/** A scenario file's text. `name` is what messages print; `path` is where relative paths start from. */
export interface Source {
  readonly name: string;
  readonly path: string;
  readonly text: string;
}

/** The characters `start` up to, but without, `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: Math.max(first.end, last.end) };
}

/** Line and column of an offset, both counted from 1. */
export function positionOf(source: Source, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let at = source.text.indexOf("\n"); at !== -1 && at < offset; at = source.text.indexOf("\n", at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
