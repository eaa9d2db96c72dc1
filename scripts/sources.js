import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** The TypeScript files of the product, relative to the root and with `/` between their parts. */
export function sourceFiles() {
  const under = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`);
  return ["grammar", "src"]
    .flatMap(under)
    .filter((name) => name.endsWith(".ts"))
    .sort();
}

/** Changes with anything that goes into the bundle. */
export function sourceDigest() {
  const hash = createHash("sha256");
  for (const name of [...sourceFiles(), "package.json", "scripts/build.js"])
    hash.update(`${name}\0`).update(readFileSync(join(root, name)));
  return hash.digest("hex");
}
