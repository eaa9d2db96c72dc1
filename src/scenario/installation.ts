import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Set by the bundler. */
declare const HAMLET_BUILD: string | undefined;

function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) || dirname(folder) === folder ? folder : findRoot(dirname(folder));
}

/** The folder that Hamlet is installed in. */
export const packageRoot = findRoot(dirname(fileURLToPath(import.meta.url)));

export const version: string = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")).version;

/** A digest of the source that this bundle was built from. Unbundled, there is none. */
export const build = typeof HAMLET_BUILD === "string" ? HAMLET_BUILD : undefined;

/** What a scenario's report is filed under. */
export function scenarioName(path: string): string {
  return basename(path, extname(path));
}
