import { dirname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location, Position, Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Diagnostics } from "../language/diagnostics.js";
import { withLineFeeds } from "../language/format/index.js";
import type { Source, Span } from "../language/source.js";
import { sourcesIn } from "../run/format.js";
import { findProject, isInside } from "../run/project/file.js";
import { canonical, openSource } from "../scenario/reading.js";
import { readerOf } from "./paths.js";

/** A file that was never saved is given a place in a folder that does not exist. */
export function pathOf(uri: string): string {
  try {
    return canonical(fileURLToPath(uri));
  } catch {
    return join(process.cwd(), ".unsaved", encodeURIComponent(uri));
  }
}

const indexed = new WeakMap<Source, TextDocument>();

/** Sources have LF line ends, which changes no line or column. Both sides count columns in UTF-16 units. */
function linesOf(source: Source): TextDocument {
  const document = indexed.get(source) ?? TextDocument.create("", "hamlet", 0, source.text);
  indexed.set(source, document);
  return document;
}

export function offsetOf(source: Source, position: Position): number {
  return linesOf(source).offsetAt(position);
}

export function rangeOf({ source, start, end }: Span): Range {
  return { start: linesOf(source).positionAt(start), end: linesOf(source).positionAt(end) };
}

/** The files as the editor has them: the open ones from memory, and the others from the disk. */
export class Workspace {
  folders: readonly string[] = [];

  constructor(private readonly documents: () => readonly TextDocument[]) {}

  /** The text of each open file, by its path. */
  unsaved(): Map<string, string> {
    return new Map(this.documents().map((document) => [pathOf(document.uri), withLineFeeds(document.getText())]));
  }

  source(path: string, texts = this.unsaved()): Source | undefined {
    const name = relative(this.folders.find((folder) => isInside(folder, path)) ?? dirname(path), path);
    return new Diagnostics().attempt(undefined, () => openSource(path, name, readerOf(texts), "H702"));
  }

  uriOf(path: string): string {
    const wanted = canonical(path);
    return this.documents().find(({ uri }) => pathOf(uri) === wanted)?.uri ?? pathToFileURL(path).href;
  }

  locationOf(span: Span): Location {
    return { uri: this.uriOf(span.source.path), range: rangeOf(span) };
  }

  /** Where the files that use `path` are looked for: the editor's folders and the project's, or else its own. */
  foldersAround(path: string): string[] {
    const folders = [...this.folders, findProject(dirname(path)) ?? []].flat();
    return [...new Set(folders.some((folder) => isInside(folder, path)) ? folders : [...folders, dirname(path)])];
  }

  async filesAround(path: string): Promise<string[]> {
    const found = await Promise.all(this.foldersAround(path).map(sourcesIn));
    return [...new Set([path, ...this.unsaved().keys(), ...found.flat().map(canonical)])];
  }
}
