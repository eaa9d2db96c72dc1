// Bundles the command, the library and the worker into dist/. With --clean it starts from an empty folder; without, it
// leaves the last build's chunks for a while, because a run that is under way may still load them.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { root, sourceDigest } from "./sources.js";

const dist = join(root, "dist");
const keptFor = 20 * 60_000;
const digest = sourceDigest();

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: {
    hamlet: "src/cli/main.ts",
    index: "src/index.ts",
    worker: "src/run/worker.ts",
    job: "src/run/slurm/job.ts",
  },
  outdir: dist,
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // These load files of their own at run time.
  external: ["piscina", "@resvg/resvg-wasm"],
  define: { HAMLET_BUILD: JSON.stringify(digest) },
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  write: false,
}).catch(() => process.exit(1));

if (process.argv.includes("--clean")) rmSync(dist, { recursive: true, force: true });
const isChunk = ({ path }) => Number(dirname(path) !== dist);
for (const { path, contents } of outputFiles.sort((a, b) => isChunk(b) - isChunk(a))) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents, { mode: path.endsWith("hamlet.js") ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}
for (const name of readdirSync(join(dist, "chunks"))) {
  const path = join(dist, "chunks", name);
  if (Date.now() - statSync(path, { throwIfNoEntry: false })?.mtimeMs > keptFor) rmSync(path, { force: true });
}

const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
const flags = [
  "--noEmit",
  "false",
  "--noCheck",
  "--declaration",
  "--emitDeclarationOnly",
  "--rootDir",
  ".",
  "--outDir",
  "dist/types",
];
const { status } = spawnSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: "inherit" });
if (status !== 0 || !existsSync(join(dist, "types", "src", "index.d.ts"))) process.exit(1);
writeFileSync(join(dist, "source-digest"), digest);
