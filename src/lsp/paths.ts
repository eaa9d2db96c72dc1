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

/** Reads from `texts` before the disk, and adds each path that it is asked for to `asked`. */
export function readerOf(texts: ReadonlyMap<string, string>, asked?: Set<string>): ReadText {
  return (path) => {
    asked?.add(canonical(path));
    return texts.get(canonical(path)) ?? readText(path);
  };
}
