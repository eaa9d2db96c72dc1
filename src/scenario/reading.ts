import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { decodeSource } from "../data/text.js";
import { limits } from "../language/limits.js";
import { fail } from "../language/problem.js";
import type { Source } from "../language/source.js";
import { didYouMean } from "../language/suggest.js";
import { systemReason } from "../language/system.js";

/** Gives the text of a scenario or parameter file. An editor has its own, for files that are not saved. */
export type ReadText = (path: string) => string;

/** A regular file's bytes. A device or a pipe could be read for ever. */
export function readSourceBytes(path: string): Uint8Array {
  const status = statSync(path);
  if (!status.isFile() && !status.isDirectory())
    fail("H702", `${basename(path)} is a device, pipe or socket.`, "Give the path of an ordinary file.");
  if (status.size > 4 * limits.sourceLength)
    fail(
      "H105",
      `${basename(path)} is longer than ${limits.sourceLength} characters.`,
      "Keep data in a file of its own and read it with `data`.",
    );
  return readFileSync(path);
}

export const readText: ReadText = (path) => decodeSource(readSourceBytes(path));

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The file at `path`, under the name that messages give it. */
export function openSource(path: string, name: string, read: ReadText, code: "H206" | "H702"): Source {
  try {
    return { name, path, text: read(path) };
  } catch (error) {
    const otherwise = code === "H206" ? "A path is relative to the file that it stands in." : "Check the path.";
    const others = namesIn(dirname(path)).filter((other) => other !== basename(path));
    return fail(code, `${name} cannot be read: ${systemReason(error)}.`, didYouMean(basename(path), others, otherwise));
  }
}

/** One spelling for a file that links, or a drive letter's case, give several. */
export function canonical(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
