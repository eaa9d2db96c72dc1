// Installs and builds whatever is missing or out of date. It may import nothing from node_modules.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, sourceDigest } from "./sources.js";

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const read = (...parts) => (existsSync(join(root, ...parts)) ? readFileSync(join(root, ...parts), "utf8") : undefined);
const { dependencies, devDependencies } = JSON.parse(read("package.json"));
const { packages } = JSON.parse(read("package-lock.json"));
const isInstalled = (name) =>
  JSON.parse(read("node_modules", name, "package.json") ?? "{}").version === packages[`node_modules/${name}`].version;

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled))
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], {
    shell: process.platform === "win32",
  });
if (read("dist", "source-digest") !== sourceDigest()) run(process.execPath, ["scripts/build.js"]);
