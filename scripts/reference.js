// Writes the files that are generated from declarations and from the grammar. With --check it writes nothing, names those
// that are out of date, and exits with 1 if there are any.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./sources.js";

// Node 20 cannot import TypeScript. The bundle stands inside the package, so that it finds its dependencies.
const folder = mkdtempSync(join(root, "node_modules", ".reference-"));
let files;
try {
  const outfile = join(folder, "files.mjs");
  const entryPoints = [join(root, "scripts", "reference", "files.js")];
  await build({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  ({ files } = await import(pathToFileURL(outfile)));
} finally {
  rmSync(folder, { recursive: true, force: true });
}

const check = process.argv.includes("--check");
for (const [name, text] of Object.entries(files)) {
  const path = join(root, name);
  if (existsSync(path) && readFileSync(path, "utf8").replaceAll("\r\n", "\n") === text) continue;
  console.log(check ? `${name} is out of date: run \`npm run reference\`.` : `wrote ${name}`);
  if (check) process.exitCode = 1;
  else writeFileSync(path, text);
}
