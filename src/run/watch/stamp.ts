import { statSync } from "node:fs";

/** Its `text` differs once the file has been saved, replaced, made or removed. */
export function stampOf(path: string): { text: string; changedAt: number } {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return { text: `${ino} ${size} ${mtimeMs} ${ctimeMs}`, changedAt: ctimeMs };
  } catch {
    return { text: "absent", changedAt: 0 };
  }
}
