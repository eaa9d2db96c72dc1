// Installs the last commit into empty folders, from its tarball and from its git URL, and uses it as a user would.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./sources.js";

const scratch = mkdtempSync(join(tmpdir(), "hamlet-package-"));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const scenario = `use "hamlet:piecewise"
simulate runs of StochasticMarket { steps: 500, replicates: 20000, measure distortion = mean(abs(P)) }
let n = count(runs.distortion)
`;

const program = `import { runScenario, type ScenarioResult } from "hamlet-sim";
const result: ScenarioResult = await runScenario("shipped.ham", { jobs: 2, cache: false });
// @ts-expect-error
const wrong: string = result.exitCode;
console.log(JSON.stringify([wrong, result.values.n]));
`;

function tryInstall(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", source);
  const hamlet = (...args) => run(folder, join(folder, "node_modules", ".bin", "hamlet"), ...args);
  for (const command of ["init", "run", "verify"]) hamlet(command);
  writeFileSync(join(folder, "shipped.ham"), scenario);
  hamlet("export", "shipped.ham", "line(runs[1].P)", "--out", "figure.png");
  assert.ok(existsSync(join(folder, "figure.png")));
  writeFileSync(join(folder, "program.ts"), program);
  run(
    folder,
    join(root, "node_modules", ".bin", "tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "program.ts",
  );
  assert.deepEqual(JSON.parse(run(folder, process.execPath, "program.js")), [0, 20000]);
  console.log(`Installed from the ${name}: the command, the shipped models and the typed library work.`);
}

try {
  const clone = join(scratch, "clone");
  run(scratch, "git", "clone", "--quiet", root, clone);
  symlinkSync(join(root, "node_modules"), join(clone, "node_modules"));
  const [{ filename, files }] = JSON.parse(run(clone, "npm", "pack", "--json", "--silent"));
  const strays = files
    .map(({ path }) => path)
    .filter((path) => /^(test|bench|reports)\/|\.test\.|\.(csv|tsv|xlsx)$/.test(path));
  assert.deepEqual(strays, [], "The package holds no data set and no test.");
  tryInstall("tarball", join(clone, filename));
  tryInstall("git URL", `git+${pathToFileURL(clone)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
