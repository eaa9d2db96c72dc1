import { existsSync } from "node:fs";
import type { Location } from "vscode-languageserver";
import { nodesOf } from "../language/format/tree.js";
import type { Source, Span } from "../language/source.js";
import { locate, type Unit } from "../scenario/files.js";
import { canonical } from "../scenario/reading.js";
import { linksOf } from "./names/index.js";
import { declarationsOf } from "./names/links.js";
import { isSecondary } from "./names/meaning.js";
import { readerOf } from "./paths.js";
import { unitsOf } from "./recovery.js";
import type { Workspace } from "./workspace.js";

/** A place in an open file. */
export interface Cursor {
  readonly workspace: Workspace;
  readonly source: Source;
  readonly offset: number;
}

/** The files that a file's `use` and `set` lines name. */
export function namedFiles({ declarations, source, uses }: Unit): { span: Span; path: string; unit?: Unit }[] {
  const naming = nodesOf(declarations).filter(([, { kind }]) => kind === "use" || kind === "setAll");
  return naming.flatMap(([, node]) =>
    nodesOf(node).flatMap(([, { value, span }]) => {
      if (typeof value !== "string" || !span) return [];
      const { path } = locate(value, source);
      const unit = uses.find((used) => used.source.name === value || canonical(used.source.path) === canonical(path));
      return { span, path: unit?.source.path ?? path, unit };
    }),
  );
}

/** The name under the cursor, as its own file and those that it uses see it. */
export function nameAt({ workspace, source, offset }: Cursor) {
  const { units } = unitsOf(source, readerOf(workspace.unsaved()));
  const links = linksOf(units);
  return { units, links, occurrence: links.find(source.path, offset) };
}

export function definitionsAt(cursor: Cursor): Location[] {
  const { workspace, offset } = cursor;
  const { units, occurrence } = nameAt(cursor);
  const file = namedFiles(units[0]).find(({ span }) => span.start <= offset && offset < span.end);
  if (file && (file.unit || existsSync(file.path)))
    return [workspace.locationOf({ source: { name: "", path: file.path, text: "" }, start: 0, end: 0 })];
  const all = declarationsOf(occurrence ? [occurrence] : []);
  const proper = all.filter((declared) => !isSecondary(declared));
  return (proper.length > 0 ? proper : all).map(({ name }) => workspace.locationOf(name.span));
}

/** Every scenario around the cursor in which one of these names is written, or in a file that it uses. */
export async function scenariosWith(names: readonly string[], { workspace, source }: Cursor) {
  const texts = workspace.unsaved();
  const mentions = (unit: Unit) => names.some((name) => unit.source.text.normalize("NFC").includes(name));
  return (await workspace.filesAround(source.path))
    .flatMap((path) => workspace.source(path, texts) ?? [])
    .map((each) => unitsOf(each, readerOf(texts)))
    .filter(({ units }) => units.some(mentions));
}

export async function referencesAt(cursor: Cursor, includeDeclaration: boolean): Promise<Location[]> {
  const { occurrence } = nameAt(cursor);
  if (!occurrence) return [];
  const links = linksOf(...(await scenariosWith([occurrence.text], cursor)).map(({ units }) => units));
  const same = links.sameAs(links.at(occurrence));
  const declaring = new Set(declarationsOf(same).map(({ name }) => links.at(name)));
  if (declaring.size === 0) return [];
  return same
    .filter((each) => includeDeclaration || !declaring.has(each))
    .map(({ span }) => cursor.workspace.locationOf(span));
}
