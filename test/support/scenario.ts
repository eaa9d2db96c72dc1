import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { checkScenario, renderDiagnostic, runScenario } from "../../src/index.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const command = join(root, "dist", "hamlet.js");

/** The folder of real market data, where there is one. */
export const dataFolder = process.env.HAMLET_DATA;
export const slow = process.env.HAMLET_SLOW === "1";

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A folder with these files in it, which is gone after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "hamlet-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** Runs a scenario's text from source, on one thread, with no cache and no report. `files` stand beside it. */
export function run(text, { files = {}, ...options } = {}) {
  const folder = folderWith({ ...files, "test.ham": text });
  return runScenario(join(folder, "test.ham"), {
    jobs: 1,
    cache: false,
    write: false,
    out: join(folder, "reports"),
    ...options,
  });
}

export function check(text, { files = {}, ...options } = {}) {
  return checkScenario(join(folderWith({ ...files, "test.ham": text }), "test.ham"), options);
}

/** Fails, showing why, on an error or a check that does not hold. */
export function expectSound(result) {
  const errors = result.diagnostics.filter(({ severity }) => severity === "error");
  expect(errors.map(renderDiagnostic)).toEqual([]);
  expect(result.checks.filter(({ kind, holds }) => kind === "check" && !holds)).toEqual([]);
  return result;
}

/** The `let`s of a scenario that has to run without fault. */
export async function valuesOf(text, options = {}) {
  return expectSound(await run(text, options)).values;
}

/** The built command. */
export function hamlet(args, { env = {}, ...options } = {}) {
  const environment = { ...process.env, HAMLET_OFFLINE: "1", ...env };
  return spawnSync(process.execPath, [command, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: environment,
    ...options,
  });
}
