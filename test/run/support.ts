import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { command, folderWith } from "../support/scenario.js";

export const walk = `model Walk {
  param drift = 0 in [-9, 9]
  shock e ~ normal(sd: 1)
  init x = 0
  x[t+1] = x + drift + e
}
`;

/** Its last value is `level * (1 + rho)` after two steps from 0. */
export const decay = `model Decay {
  param rho = 0.5 in [0, 1]
  param level = 1
  init x = 0
  x[t+1] = level + rho * x
}
`;

/** A sweep that is cut into many shards; its time grows with `steps`. */
export const longSweep = (steps) => `${walk}
sweep grid of Walk {
  vary drift in linspace(0, 1, 16)
  steps: ${steps}
  replicates: 64
  measure final = last(x)
}
let finals = grid.final
`;

export function filesIn(folder) {
  if (!existsSync(folder)) return [];
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1)).sort();
}

/** Every file under a folder, with its bytes. */
export function contentsOf(folder) {
  return Object.fromEntries(filesIn(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]));
}

export const shardsIn = (cache) => filesIn(cache).filter((name) => /results.*\.bin$/.test(name));

export function edit(path, from, to) {
  const text = readFileSync(path, "utf8");
  if (!text.includes(from)) throw new Error(`${path} does not hold ${from}`);
  writeFileSync(path, text.replace(from, to));
}

/** The names of the experiments that a scenario's result says were computed. */
export const ran = ({ tasks }) => tasks.filter(({ status }) => status === "ran").map(({ name }) => name);

export const places = (diagnostics) => diagnostics.map(({ code, line, column }) => `${code} ${line}:${column}`);

export async function until(condition, seconds = 300) {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await setTimeout(10)) {
    const found = await condition();
    if (found) return found;
  }
  throw new Error(`It never held that ${condition}`);
}

/** Makes one process of each task wait once it has saved `shards`. `held` names the jobs that wait. */
export function holding(shards) {
  const folder = folderWith();
  const preload = fileURLToPath(new URL("hold.cjs", import.meta.url));
  const notes = () => filesIn(folder).map((name) => join(folder, name));
  return {
    env: { NODE_OPTIONS: `--require=${JSON.stringify(preload)}`, HOLD_AFTER: String(shards), HOLD_FOLDER: folder },
    held: () => notes().flatMap((note) => readFileSync(note, "utf8") || []),
    release() {
      for (const note of notes()) writeFileSync(note, "");
    },
  };
}

/** The built command, left running. */
export function started(args, cwd, env = {}) {
  const child = spawn(process.execPath, [command, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].on("data", (chunk) => {
      output[stream] += chunk;
    });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = new Promise((resolve) => child.on("close", (status, signal) => resolve({ status, signal, ...output })));
  return { child, output, ended };
}
