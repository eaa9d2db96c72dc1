import { realpathSync } from "node:fs";
import { type ReadText, readText } from "../scenario/reading.js";

/** One spelling for a file that links, or a drive letter's case, give several. */
export function canonical(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Reads from `texts` before the disk, and tells `onRead` of each path first. */
export function readerOf(texts: ReadonlyMap<string, string>, onRead?: (path: string) => void): ReadText {
  return (path) => {
    onRead?.(canonical(path));
    return texts.get(canonical(path)) ?? readText(path);
  };
}
