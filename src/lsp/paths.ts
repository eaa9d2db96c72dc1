import { canonical, type ReadText, readText } from "../scenario/reading.js";

/** Reads from `texts` before the disk, and tells `onRead` of each path first. */
export function readerOf(texts: ReadonlyMap<string, string>, onRead?: (path: string) => void): ReadText {
  return (path) => {
    onRead?.(canonical(path));
    return texts.get(canonical(path)) ?? readText(path);
  };
}
