import { isUtf8 } from "node:buffer";
import { randomUUID } from "node:crypto";
import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { resolve, sep } from "node:path";
import { decodeAs, markedEncoding } from "../data/text.js";
import { Diagnostics } from "../language/diagnostics.js";
import { formatScenario } from "../language/format/index.js";
import { fail } from "../language/problem.js";
import { systemReason } from "../language/system.js";
import { loadUnits } from "../scenario/files.js";
import { openSource, readSourceBytes, readText } from "../scenario/reading.js";
import { Cache } from "./cache.js";
import { findProject, isInside, projectFileName, readProject, shown } from "./project/file.js";
import { distinct, scenariosOf } from "./project/scenarios.js";

function encode(text: string, encoding: string): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  if (encoding === "windows-1252") {
    const byteOf = new Map(Array.from({ length: 256 }, (_, byte) => [decodeAs(Uint8Array.of(byte), encoding), byte]));
    return Buffer.from(
      Array.from(text, (character) => (character < "\x80" ? character.charCodeAt(0) : (byteOf.get(character) ?? 0))),
    );
  }
  const isBig = encoding.endsWith("be");
  if (encoding.startsWith("utf-16"))
    return isBig ? Buffer.from(text, "utf16le").swap16() : Buffer.from(text, "utf16le");
  const points = Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0) ?? 0).buffer);
  return isBig ? points.swap32() : points;
}

/** A file's bytes once it is formatted: in its own encoding, with its byte-order mark and its first line's line end. */
export function formatBytes(bytes: Uint8Array, name: string) {
  const encoding = markedEncoding(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  const original = decodeAs(bytes, encoding);
  const { text, diagnostics } = formatScenario(original, name);
  if (diagnostics.length > 0) return { bytes, diagnostics };
  const given = Buffer.from(bytes);
  const startsWith = (start: string) => given.indexOf(encode(start, encoding)) === 0;
  const mark = encoding.startsWith("utf") && startsWith("\uFEFF") ? "\uFEFF" : "";
  const [firstLine] = original.split("\n", 1);
  const lineEnd = startsWith(`${mark}${firstLine}\r`) ? "\r\n" : "\n";
  if (original.includes("\uFFFD") && encoding !== "utf-8")
    fail("H702", `${name} is not sound ${encoding}, so it cannot be written back.`, "Save it as UTF-8.");
  return { bytes: encode(mark + text.replaceAll("\n", lineEnd), encoding), diagnostics };
}

/** Whole or not at all. A link stays a link, and the file keeps its permissions. */
function replaceFile(file: string, bytes: Uint8Array): void {
  const path = realpathSync(file);
  const partial = `${path}.${randomUUID()}.partial`;
  accessSync(path, constants.W_OK);
  try {
    writeFileSync(partial, bytes, { mode: 0o600, flush: true });
    chmodSync(partial, statSync(path).mode);
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Formats a file in place, or with `check` only says whether that would change it. */
export function formatFile(file: string, check: boolean) {
  let before: Uint8Array = new Uint8Array();
  const read = (path: string) => {
    before = readSourceBytes(path);
    return "";
  };
  openSource(resolve(file), file, read, "H702");
  const { bytes, diagnostics } = formatBytes(before, file);
  const changed = Buffer.compare(before, bytes) !== 0;
  try {
    if (changed && !check) replaceFile(file, bytes);
  } catch (error) {
    fail("H702", `${file} cannot be written: ${systemReason(error)}.`, "Mend that; the file is as it was.");
  }
  return { changed, diagnostics };
}

/** The scenarios of the project, and the files of its own that they use. */
export async function projectSources(diagnostics: Diagnostics): Promise<string[]> {
  const folder = findProject(".");
  if (folder === undefined)
    fail(
      "H701",
      `No file is named, and there is no ${projectFileName} here or above.`,
      "Name a .ham file or a folder.",
    );
  const project = readProject(folder, new Cache(undefined), diagnostics);
  const scenarios = project ? await scenariosOf(project, true) : [];
  const ignored = new Diagnostics();
  const paths = scenarios.flatMap((file) => {
    const source = diagnostics.attempt(undefined, () => openSource(resolve(file), file, readText, "H702"));
    const units = source ? loadUnits(source, readText, ignored) : [];
    return units.flatMap(({ source }) => (source.name.startsWith("hamlet:") ? [] : realpathSync(source.path)));
  });
  const root = realpathSync(folder);
  const isOwn = (path: string) => isInside(root, path) && !path.slice(root.length).split(sep).includes("node_modules");
  return distinct(paths.filter(isOwn).map(shown));
}

/** The scenario files in a folder and below it, apart from hidden folders, links and installed packages. */
export async function sourcesIn(folder: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const options = { cwd: folder, absolute: true, ignore: ["**/node_modules/**"], followSymbolicLinks: false };
  return (await glob("**/*.ham", options)).map((path) => resolve(path)).sort();
}
