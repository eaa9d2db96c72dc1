import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fail } from "../language/problem.js";
import { systemReason } from "../language/system.js";
import { sha256 } from "./digest.js";
import { isRecognised } from "./recognise.js";

export type Files = ReadonlyMap<string, string | Uint8Array>;

/** Lists what Hamlet wrote in a folder, so that it never replaces or deletes anything else. */
export const manifestName = ".hamlet-files.json";

const stagingPrefix = ".hamlet-staging-";
const plainName = /^(?:figures\/)?[^./\\][^/\\]*$/;
const staleAfter = { lock: 3000, staging: 60_000 };

function readIfThere(path: string): Buffer | undefined {
  try {
    return lstatSync(path).isFile() ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

function parsed(content: Buffer): { readonly files?: unknown; readonly about?: unknown } {
  try {
    return Object(JSON.parse(String(content)));
  } catch {
    return {};
  }
}

function readManifest(folder: string): { readonly files: object; readonly about: unknown } | undefined {
  const path = join(folder, manifestName);
  const content = readIfThere(path);
  if (!content) return undefined;
  const { files, about } = parsed(content);
  if (typeof files === "object" && files !== null) return { files, about };
  const cause = /^<{7} /m.test(String(content)) ? "it holds a merge's conflict markers" : "it is no list of files";
  const help =
    "Restore it from git, where either side of a merge will do. Or delete it, and Hamlet's figures beside it.";
  return fail("H702", `${path} is damaged: ${cause}.`, help);
}

/** The files that the last run wrote, with their hashes. Nothing if there is no manifest. */
function manifestIn(folder: string): Map<string, unknown> | undefined {
  const manifest = readManifest(folder);
  return manifest && new Map(Object.entries(manifest.files).filter(([name]) => plainName.test(name)));
}

/** What the manifest says of a folder's contents, unchecked. */
export function aboutFolder(folder: string): unknown {
  return readManifest(folder)?.about;
}

/** `files` and their manifest, which comes first. The functions below take files in this form. */
export function withManifest(files: Files, about?: unknown): Files {
  const hashes = Object.fromEntries(Array.from(files, ([name, content]) => [name, sha256(content)]));
  return new Map([[manifestName, `${JSON.stringify({ version: 1, files: hashes, about }, null, 2)}\n`], ...files]);
}

/** `files`, under a manifest that also keeps the files of other types that were exported from `source` before. */
export function besideEarlier(folder: string, files: Files, source: string): Files {
  const about = aboutFolder(folder);
  const { exported } = Object(about);
  if (about !== undefined && exported !== source) {
    const held = typeof exported === "string" ? `the export of ${exported}` : "a report or an index of reports";
    fail("H702", `${folder} holds ${held}, which this would replace.`, "Choose another folder with `--out`.");
  }
  const types = new Set(Array.from(files.keys(), (name) => extname(name)));
  const earlier = [...(manifestIn(folder)?.keys() ?? [])].flatMap((name) => {
    const content = types.has(extname(name)) ? undefined : readIfThere(join(folder, name));
    return content ? [[name, content] as const] : [];
  });
  return withManifest(new Map([...earlier, ...files]), { exported: source });
}

/** What writing `files` would change. A file that the user has edited since Hamlet wrote it is not obsolete. */
export function differences(folder: string, files: Files): { changed: string[]; obsolete: string[] } {
  const changed = [...files].filter(
    ([name, content]) => !readIfThere(join(folder, name))?.equals(Buffer.from(content)),
  );
  const obsolete = [...(manifestIn(folder) ?? [])].filter(([name, hash]) => {
    const content = files.has(name) ? undefined : readIfThere(join(folder, name));
    return content && sha256(content) === hash;
  });
  return { changed: changed.map(([name]) => name), obsolete: obsolete.map(([name]) => name) };
}

export function requireOwn(folder: string, changed: readonly string[]): void {
  const listed = manifestIn(folder);
  const isOwn = (name: string) =>
    listed ? listed.has(name) : isRecognised(name, String(readIfThere(join(folder, name)) ?? ""));
  const statusOf = (name: string) => lstatSync(join(folder, name), { throwIfNoEntry: false });
  const foreign = changed.find((name) => name !== manifestName && statusOf(name) && !isOwn(name));
  const link = changed.map(dirname).find((name) => name !== "." && statusOf(name)?.isSymbolicLink());
  if (foreign ?? link)
    fail(
      "H702",
      `${join(folder, foreign ?? link ?? "")} is in the way, and Hamlet cannot tell that it wrote it.`,
      "Move it, or choose another folder with `--out`.",
    );
}

function ageOf(path: string): number {
  return Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** What a killed run left behind. */
function sweepStaging(folder: string): void {
  for (const name of readdirSync(folder).filter((other) => other.startsWith(stagingPrefix))) {
    const isAbandoned =
      !isRunning(Number.parseInt(name.slice(stagingPrefix.length), 10)) ||
      ageOf(join(folder, name)) > staleAfter.staging;
    if (isAbandoned) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** Two runs take turns, so that the folder holds one's report or the other's. */
async function exclusively(folder: string, work: () => void): Promise<void> {
  const lock = join(folder, ".hamlet-lock");
  while (mkdirSync(lock, { recursive: true }) === undefined)
    if (Math.abs(ageOf(lock)) > staleAfter.lock) rmSync(lock, { recursive: true, force: true });
    else await setTimeout(20);
  try {
    work();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}

function replace(folder: string, files: Files): void {
  sweepStaging(folder);
  const { changed, obsolete } = differences(folder, files);
  requireOwn(folder, changed);
  const staging = mkdtempSync(join(folder, `${stagingPrefix}${process.pid}-`));
  try {
    for (const [i, name] of changed.entries()) {
      writeFileSync(join(staging, String(i)), files.get(name) ?? "");
      mkdirSync(dirname(join(folder, name)), { recursive: true });
    }
    for (const name of obsolete) rmSync(join(folder, name));
    for (const [i, name] of changed.entries()) renameSync(join(staging, String(i)), join(folder, name));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Brings a folder up to date. Nothing in it changes until every new file is on the disk. */
export async function writeFolder(folder: string, files: Files, { mayBeLink = true } = {}): Promise<void> {
  try {
    if (!mayBeLink && lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink())
      fail("H702", `${folder} is a link, and could lead anywhere.`, "Remove it, and name the folder with `--out`.");
    mkdirSync(folder, { recursive: true });
    await exclusively(folder, () => replace(folder, files));
  } catch (error) {
    fail(
      "H702",
      `Nothing can be written to ${folder}: ${systemReason(error)}.`,
      "Mend that, or choose another folder with `--out`.",
    );
  }
}
