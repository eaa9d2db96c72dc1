import { join, sep } from "node:path";
import { LSPErrorCodes, ResponseError, type TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import { tokenize } from "../../grammar/lexer.js";
import * as T from "../../grammar/tokens.js";
import { codes } from "../language/codes/index.js";
import { wordSpan } from "../language/format/tree.js";
import { positionOf, type Source, type Span, textOf } from "../language/source.js";
import { findProject, isInside, projectFileName } from "../run/project/file.js";
import type { Unit } from "../scenario/files.js";
import { packageRoot } from "../scenario/installation.js";
import { canonical } from "../scenario/reading.js";
import type { Checking } from "./checking.js";
import { linksOf } from "./names/index.js";
import { declarationsOf, type Links, type Occurrence } from "./names/links.js";
import type { Declared } from "./names/meaning.js";
import { type Cursor, nameAt, namedFiles, scenariosWith } from "./navigation.js";
import { readerOf } from "./paths.js";
import { unitsOf } from "./recovery.js";
import { rangeOf } from "./workspace.js";

/** Hamlet itself looks for these in a model. */
const meaningful = new Set(["share", "active", "fitness", "dt", "agents"]);
const outsideModels = new Set(["local", "let", "data", "model", "experiment", "fn", "measure", "series", "scheduled"]);
const seeded = new Set(["shock", "randomStart", "process", "agent"]);

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

const placeOf = ({ source, start }: Span) => `line ${positionOf(source, start).line} of ${source.name}`;
const isMember = ({ kind }: Declared) => !outsideModels.has(kind);

export function renameableAt(cursor: Cursor): Occurrence {
  const { occurrence } = nameAt(cursor);
  if (!occurrence) refuse("There is no name to rename here.");
  const declarations = declarationsOf([occurrence]);
  if (declarations.length === 0)
    refuse(`\`${occurrence.text}\` is not declared in a scenario, so it cannot be renamed.`);
  // A statement may imply a name that it does not spell out, as `stop when` does `stopped`.
  const isImplied = declarations.some(({ name }) => textOf(wordSpan(name.span)).normalize("NFC") !== name.text);
  if (isImplied || (meaningful.has(occurrence.text) && declarations.some(isMember)))
    refuse(`Hamlet looks for \`${occurrence.text}\` by that name, so it cannot be renamed.`);
  return occurrence;
}

function requireName(name: string): void {
  const { tokens } = tokenize({ source: { name, path: "", text: name }, start: 0, end: name.length });
  if (Object.hasOwn(T.reserved, name)) refuse(`\`${name}\` is a reserved word.`);
  if (tokens[0]?.image !== name || !(tokens[0].tokenType === T.Name || T.wordTypes.has(name)))
    refuse(`"${name}" is not a name. A name is a letter or \`_\`, and then letters, digits and \`_\`.`);
}

function requireWritable(same: readonly Occurrence[], { workspace, source }: Cursor): void {
  const isOpened = (path: string) => workspace.foldersAround(source.path).some((folder) => isInside(folder, path));
  const isShipped = (path: string) => isInside(canonical(join(packageRoot, "scenarios")), path) && !isOpened(path);
  const foreign = same.find(({ path }) => path.split(sep).includes("node_modules") || isShipped(path));
  if (foreign)
    refuse(`\`${foreign.text}\` stands in ${foreign.span.source.name}, which is part of an installed package.`);
}

/** Refuses if the name is written anywhere that cannot be followed. */
function requireCertain(name: string, declarations: readonly Declared[], units: readonly Unit[], links: Links): void {
  if (declarations.every(({ kind }) => kind === "local" || kind === "fn")) return;
  const paths = new Set(units.map(({ source }) => canonical(source.path)));
  const known = links.all().filter(({ path }) => paths.has(path));
  const doubtful = known.find(({ text, doubtful }) => doubtful && text.split(/[.[\] ]/).includes(name));
  const unread = units.flatMap(({ source }) =>
    tokenize({ source, start: 0, end: source.text.length }).tokens.flatMap(({ tokenType, image, startOffset }) =>
      tokenType === T.Name && image === name && !links.find(canonical(source.path), startOffset + 1)
        ? { source, start: startOffset, end: startOffset }
        : [],
    ),
  );
  const span = doubtful?.span ?? unread[0];
  if (span) refuse(`The \`${name}\` on ${placeOf(span)} may or may not be this one. Change that line by hand first.`);
}

/** Parameter files name a model's parameters, and profiles name `let`s. */
function requireNoKey(
  name: string,
  declarations: readonly Declared[],
  units: readonly Unit[],
  { workspace }: Cursor,
): void {
  const projects = units.flatMap(({ source }) => findProject(source.path) ?? []);
  const paths = [
    ...(declarations.some(({ kind }) => kind === "let") ? projects.map((folder) => join(folder, projectFileName)) : []),
    ...(declarations.some(isMember) ? units.flatMap(namedFiles).flatMap(({ path, unit }) => (unit ? [] : path)) : []),
  ];
  const key = new RegExp(`^[^#\\n]*(?<![\\p{L}\\d_])${name}(?![\\p{L}\\d_])[^#\\n:]*:`, "gmu");
  for (const source of [...new Set(paths)].flatMap((path) => workspace.source(path) ?? [])) {
    const isSetting = (line: string) =>
      source.path.endsWith(projectFileName) && /^(version|scenarios|out|jobs|data|profiles|slurm):$/.test(line);
    const found = [...source.text.normalize("NFC").matchAll(key)].find(([line]) => !isSetting(line));
    if (found)
      refuse(`\`${name}\` is also set on ${placeOf({ source, start: found.index, end: 0 })}. Rename it there first.`);
  }
}

/** For each name in turn, the first name that must be spelled like it, and what kind of thing it is. */
function patternOf(links: Links): string[] {
  const firsts = new Map<Occurrence, number>();
  return links.all().map((occurrence, i) => {
    const group = links.groupOf(occurrence);
    if (!firsts.has(group)) firsts.set(group, i);
    return `${firsts.get(group)} ${occurrence.meanings.map(({ kind, declarations }) => `${kind} ${declarations?.length}`)}`;
  });
}

async function requireNoNewError(
  before: Source,
  after: Source,
  texts: readonly Map<string, string>[],
  checking: Checking,
) {
  const [earlier, later] = await Promise.all(
    [before, after].map(async (source, i) => {
      const checked = await checking.check({ source, unsaved: texts[i] });
      return typeof checked === "string" ? undefined : checked.problems.filter(({ code }) => !codes[code].warning);
    }),
  );
  if (!earlier || !later || later.length <= earlier.length) return;
  const { message } = later.find((problem) => !earlier.some((other) => other.message === problem.message)) ?? later[0];
  refuse(`That would break ${before.name}: ${message}`);
}

/** The edits are tried on a copy first: every name in every file must still stand for what it did. */
export async function renameAt(
  cursor: Cursor,
  wanted: string,
  checking: Checking,
): Promise<{ edit: WorkspaceEdit; note?: string }> {
  const { workspace } = cursor;
  const [occurrence, name] = [renameableAt(cursor), wanted.trim().normalize("NFC")];
  requireName(name);
  const around = await scenariosWith([occurrence.text], cursor);
  const everything = linksOf(...around.map(({ units }) => units));
  const same = everything.sameAs(everything.at(occurrence));
  const declarations = declarationsOf(same);
  if (meaningful.has(name) && declarations.some(isMember)) refuse(`\`${name}\` has a meaning of its own in a model.`);
  requireWritable(same, cursor);

  const edited = new Map(same.map(({ path, span }) => [path, span.source.text]));
  const affected = around.filter(({ units }) => units.some(({ source }) => edited.has(canonical(source.path))));
  const [broken] = affected.flatMap((scenario) => [...scenario.broken]);
  if (broken) refuse(`${broken.name} has a syntax error or a wrong \`use\`. Mend that first.`);
  const units = affected.flatMap((scenario) => scenario.units);
  const before = linksOf(...affected.map((scenario) => scenario.units));
  requireCertain(occurrence.text, declarations, units, before);
  requireNoKey(occurrence.text, declarations, units, cursor);

  for (const { path, span } of same.toReversed()) {
    const text = edited.get(path) ?? "";
    edited.set(path, text.slice(0, span.start) + name + text.slice(span.end));
  }
  const texts = [workspace.unsaved(), new Map([...workspace.unsaved(), ...edited])];
  const roots = affected.map(({ units: [{ source }] }) => [
    source,
    { ...source, text: edited.get(source.path) ?? source.text },
  ]);
  const after = patternOf(linksOf(...roots.map(([, source]) => unitsOf(source, readerOf(texts[1])).units)));
  const clash = before.all()[patternOf(before).findIndex((entry, i) => entry !== after[i])];
  if (clash)
    refuse(`\`${name}\` is taken: the \`${clash.text}\` on ${placeOf(clash.span)} would no longer mean what it does.`);
  for (const [source, renamed] of roots) await requireNoNewError(source, renamed, texts, checking);

  const changes = new Map<string, TextEdit[]>();
  for (const { path, span } of same) {
    const uri = workspace.uriOf(path);
    changes.set(uri, [...(changes.get(uri) ?? []), { range: rangeOf(span), newText: name }]);
  }
  const note = `Random draws are keyed by name, so runs with \`${name}\` may draw other numbers than those with \`${occurrence.text}\`.`;
  return {
    edit: { changes: Object.fromEntries(changes) },
    note: declarations.some(({ kind }) => seeded.has(kind)) ? note : undefined,
  };
}
