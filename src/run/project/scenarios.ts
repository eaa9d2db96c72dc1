import { resolve } from "node:path";
import { fail } from "../../language/problem.js";
import { scenarioName } from "../../scenario/installation.js";
import { type Project, projectFileName, within } from "./file.js";

export function listOf(paths: string | readonly string[] = []): string[] {
  return [paths].flat().map((path) => path.replaceAll("\\", "/"));
}

/** Each file once, in the order given. */
export function distinct(files: readonly string[]): string[] {
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

/** The project's scenario files, in the order listed, and by name within a pattern. */
export async function scenariosOf({ folder, settings, spanOf }: Project, mustMatch: boolean): Promise<string[]> {
  const entries = listOf(settings.scenarios);
  const isExclusion = (entry: string) => entry.startsWith("!");
  const ignore = ["**/node_modules/**", ...entries.filter(isExclusion).map((entry) => entry.slice(1))];
  const files: string[] = [];
  for (const [i, entry] of entries.entries()) {
    if (isExclusion(entry)) continue;
    if (!/[*?{]/.test(entry)) {
      files.push(entry);
      continue;
    }
    const { globSync } = await import("tinyglobby");
    const found = globSync(entry, { cwd: folder, ignore, expandDirectories: false }).sort();
    if (found.length === 0 && mustMatch) {
      const help = `A pattern is relative to ${projectFileName}.`;
      fail("H703", `No file matches "${entry}".`, help, spanOf(["scenarios", i], "value"));
    }
    files.push(...found);
  }
  return distinct(files.map((file) => within(folder, file)));
}

/** Names that differ only in case are one folder on Windows and macOS. */
export function requireDistinctNames(files: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const file of files) {
    const name = scenarioName(file).normalize("NFC").toLowerCase();
    const other = seen.get(name);
    if (other) fail("H701", `${other} and ${file} would both write the report \`${name}\`.`, "Rename one of them.");
    seen.set(name, file);
  }
}
