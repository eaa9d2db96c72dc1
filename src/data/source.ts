import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fail, HamletError } from "../language/problem.js";
import { didYouMean } from "../language/suggest.js";
import { sha256 as hashOf } from "../values/hash.js";
import { byHand, download, isSecure, shown } from "./download.js";
import { requireWithinLimit } from "./limits.js";
import { findByHash, keep, readIfHash } from "./store.js";
import { oneLine, quote } from "./text.js";

export interface SourceRequest {
  /** A path or an address. */
  readonly location: string;
  readonly baseFolder: string;
  readonly sha256?: string;
  /** Downloads are kept in its subfolder `data`, named by their hash. */
  readonly cacheFolder?: string;
  readonly dataFolders: readonly string[];
  readonly offline: boolean;
}

export interface Source {
  readonly bytes: Uint8Array;
  readonly sha256: string;
  /** The last part of the location, the same wherever the bytes were found. */
  readonly name: string;
  readonly path?: string;
}

export function isAddress(location: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(location);
}

/** Everything that can be known to be wrong without touching the disk or the network. */
export function checkLocation(location: string, sha256?: string): void {
  if (sha256 !== undefined && !/^[\da-f]{64}$/i.test(sha256))
    fail(
      "H502",
      `${quote(sha256)} is not a SHA-256 hash, which has 64 hexadecimal digits.`,
      "`hamlet data FILE` prints a file's hash.",
    );
  if (!isAddress(location)) return;
  if (!URL.canParse(location) || !isSecure(new URL(location)))
    fail(
      "H502",
      `${quote(location)} is not an https address.`,
      "Give an address that starts with https://, or a path.",
    );
  const address = new URL(location);
  if (address.username || address.password)
    fail(
      "H502",
      `The address ${shown(address)} holds a user name or password.`,
      "Download the file and give its path.",
    );
  if (sha256 === undefined)
    fail(
      "H502",
      `The address ${shown(address)} needs a \`sha256:\`, so that the data cannot change unnoticed.`,
      'Download the file once; `hamlet data FILE` prints its hash. Then add `sha256: "…"` to the options.',
    );
}

async function readLocal(path: string, location: string): Promise<Uint8Array> {
  const name = oneLine(location);
  try {
    const status = await stat(path);
    if (!status.isFile())
      fail(
        "H501",
        `${name} is ${status.isDirectory() ? "a folder" : "a device, pipe or socket"}, not a file.`,
        "Give the path of a CSV, workbook or JSON file.",
      );
    requireWithinLimit(name, status.size, "byte");
    return await readFile(path);
  } catch (error) {
    if (error instanceof HamletError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "ENOENT" && code !== "ENOTDIR")
      return fail(
        "H501",
        `${name} cannot be read (${code}).`,
        "Check its permissions, and close it in other programs.",
      );
    const neighbours = (await readdir(dirname(path)).catch(() => [])).map(oneLine);
    const help = didYouMean(basename(path), neighbours, `It was looked for at ${oneLine(path)}.`);
    return fail("H501", `There is no data file ${name}.`, help);
  }
}

function requireHash(subject: string, actual: string, pinned: string): void {
  if (actual === pinned) return;
  fail(
    "H503",
    `${subject} is not the pinned file: its sha256 is ${actual}, not ${pinned}.`,
    "If the data were revised and you want the new ones, put the new hash in `sha256:`.",
  );
}

function nameIn({ pathname, hostname }: URL): string {
  const last = pathname.split("/").findLast(Boolean) ?? hostname;
  try {
    return oneLine(decodeURIComponent(last));
  } catch {
    return last;
  }
}

async function fetchPinned(address: URL, sha256: string, request: SourceRequest): Promise<Source> {
  const name = nameIn(address);
  const { cacheFolder } = request;
  const cached = cacheFolder === undefined ? undefined : join(cacheFolder, "data", sha256);
  const found = (cached && (await readIfHash(cached, sha256))) || (await findByHash(request.dataFolders, sha256, name));
  if (found) return { ...found, sha256, name };
  if (request.offline)
    fail(
      "H504",
      `No file in the cache or in HAMLET_DATA has the sha256 of ${shown(address)}, and HAMLET_OFFLINE forbids downloading it.`,
      byHand,
    );
  const bytes = await download(address);
  requireHash(`What ${shown(address)} sent`, hashOf(bytes), sha256);
  return {
    bytes,
    sha256,
    name,
    path: cacheFolder && cached && (await keep(cacheFolder, cached, bytes)) ? cached : undefined,
  };
}

/** A scenario written on Windows has to run elsewhere too. */
export function localPath({ baseFolder, location }: Pick<SourceRequest, "baseFolder" | "location">): string {
  return resolve(baseFolder, location.replaceAll("\\", "/"));
}

/** The bytes of a local file or of a pinned address. */
export async function fetchSource(request: SourceRequest): Promise<Source> {
  const { location } = request;
  checkLocation(location, request.sha256);
  const pinned = request.sha256?.toLowerCase();
  if (pinned !== undefined && isAddress(location)) return fetchPinned(new URL(location), pinned, request);
  const path = localPath(request);
  const bytes = await readLocal(path, location);
  const sha256 = hashOf(bytes);
  requireHash(oneLine(location), sha256, pinned ?? sha256);
  return { bytes, sha256, name: oneLine(basename(path)), path };
}
