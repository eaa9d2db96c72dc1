import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { mkdir, readdir, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { sha256 as hashOf } from "../values/hash.js";
import { dataLimits } from "./limits.js";

export interface Stored {
  readonly bytes: Uint8Array;
  readonly path: string;
}

const mostFiles = 20_000;

/** The hashes of files already looked at, by path, size and time of change, so that many pins cost one pass. */
const knownHashes = new Map<string, string>();

/** The file at `path`, if it is an ordinary one with this hash. */
export async function readIfHash(path: string, sha256: string): Promise<Stored | undefined> {
  try {
    const status = await stat(path);
    if (!status.isFile() || status.size > dataLimits.byte) return undefined;
    const key = `${status.size} ${status.ctimeMs} ${path}`;
    if ((knownHashes.get(key) ?? sha256) !== sha256) return undefined;
    const bytes = await readFile(path);
    knownHashes.set(key, hashOf(bytes));
    return knownHashes.get(key) === sha256 ? { bytes, path } : undefined;
  } catch {
    return undefined;
  }
}

async function filesUnder(folders: readonly string[]): Promise<{ path: string; size: number }[]> {
  const files: { path: string; size: number }[] = [];
  const queue = [...folders];
  const seen = new Set<string>();
  for (const folder of queue) {
    const real = await realpath(folder).catch(() => undefined);
    if (real === undefined || seen.has(real) || files.length + seen.size > mostFiles) continue;
    seen.add(real);
    for (const name of (await readdir(folder).catch(() => [])).sort()) {
      if (name === ".git" || name === "node_modules") continue;
      const path = join(folder, name);
      const status = await stat(path).catch(() => undefined);
      if (status?.isDirectory()) queue.push(path);
      else if (status?.isFile()) files.push({ path, size: status.size });
    }
  }
  return files;
}

/** Looks at the likeliest files first: those of the same name, then of the same type, and small before large. */
export async function findByHash(
  folders: readonly string[],
  sha256: string,
  name: string,
): Promise<Stored | undefined> {
  const rank = (path: string) => (path.endsWith(name) ? 0 : extname(path) === extname(name) ? 1 : 2);
  const files = (await filesUnder(folders)).sort((a, b) => rank(a.path) - rank(b.path) || a.size - b.size);
  for (const { path } of files) {
    const found = await readIfHash(path, sha256);
    if (found) return found;
  }
  return undefined;
}

/** Git ignores a cache that Hamlet has made. A folder that was there is the user's. */
export function makeCacheFolder(folder: string): void {
  if (mkdirSync(folder, { recursive: true })) writeFileSync(join(folder, ".gitignore"), "*\n");
}

/** Writes a file whole or not at all. A cache that cannot be written is no reason to stop. */
export async function keep(cacheFolder: string, path: string, bytes: Uint8Array): Promise<boolean> {
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    makeCacheFolder(cacheFolder);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, bytes);
    await rename(partial, path);
    return true;
  } catch {
    await rm(partial, { force: true }).catch(() => undefined);
    return false;
  }
}
