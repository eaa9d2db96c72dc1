import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const benchFolder = fileURLToPath(new URL(".", import.meta.url));

export class Skipped extends Error {}

export function skip(reason) {
  throw new Skipped(reason);
}

const clocks = {
  /** Of the whole process, so V8's compiler and collector threads count too. */
  cpu() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  },
  wall: () => performance.now() / 1e3,
};

/** The least time is the one that other work on the machine disturbed least. */
export async function best(work, { repeats = 5, clock = "cpu" } = {}) {
  let seconds = Infinity;
  let value;
  for (let i = 0; i < repeats; i++) {
    const start = clocks[clock]();
    value = await work();
    seconds = Math.min(seconds, clocks[clock]() - start);
  }
  return { seconds, value };
}

export async function runHamlet(file, options = {}, timing = {}) {
  const { runScenario } = await import("../dist/index.js");
  const path = resolve(benchFolder, "scenarios", file);
  const { seconds, value } = await best(
    () => runScenario(path, { jobs: 1, cache: false, write: false, ...options }),
    timing,
  );
  if (value.exitCode !== 0)
    throw new Error(`${file}: ${value.diagnostics.map(({ message }) => message).join(" ") || "a check failed"}`);
  return { seconds, values: value.values };
}

function output(command, args, options = {}) {
  const { error, status, stdout, stderr } = spawnSync(command, args.map(String), {
    encoding: "utf8",
    maxBuffer: 1 << 30,
    ...options,
  });
  if (error || status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return stdout;
}

const works = (command, ...args) => spawnSync(command, args).status === 0;

export function runC(file, args = []) {
  if (!works("gcc", "--version")) skip("no gcc");
  const folder = join(benchFolder, ".build");
  const program = join(folder, parse(file).name);
  mkdirSync(folder, { recursive: true });
  output("gcc", ["-O3", "-march=native", "-o", program, join(benchFolder, "peers", file), "-lm"]);
  return JSON.parse(output(program, args));
}

export function runPython(file, args = [], { needs = [], input } = {}) {
  const candidates = process.env.HAMLET_PYTHON ? [process.env.HAMLET_PYTHON] : ["python3", "/usr/bin/python3"];
  const python = candidates.find((command) => works(command, "-c", `import ${["sys", ...needs]}`));
  if (!python) skip(`no ${needs.join(" or ") || "Python"}`);
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", NUMBA_NUM_THREADS: "1" };
  return JSON.parse(output(python, [join(benchFolder, "peers", file), ...args], { env, input: JSON.stringify(input) }));
}

export function close(ours, theirs, tolerance = 1e-9) {
  const [a, b] = [ours, theirs].map((side) => (typeof side === "number" ? [side] : Array.from(side)));
  if (a.length !== b.length || a.length === 0) throw new Error(`Hamlet has ${a.length} numbers, the peer ${b.length}.`);
  const at = a.findIndex((x, i) => !(Math.abs(x - b[i]) <= tolerance * Math.max(Math.abs(x), Math.abs(b[i]))));
  if (at >= 0) throw new Error(`Number ${at + 1} is ${a[at]} in Hamlet and ${b[at]} in the peer.`);
}

function meanAndError(sample) {
  const mean = sample.reduce((sum, x) => sum + x, 0) / sample.length;
  const squares = sample.map((x) => (x - mean) ** 2);
  return { mean, squares, error: Math.sqrt(squares.reduce((sum, x) => sum + x, 0)) / sample.length };
}

export function sameMean(ours, theirs) {
  const compare = (what, a, b) => {
    if (!(Math.abs(a.mean - b.mean) <= 4 * Math.hypot(a.error, b.error)))
      throw new Error(`The ${what} is ${a.mean} ± ${a.error} in Hamlet and ${b.mean} ± ${b.error} in the peer.`);
  };
  const [a, b] = [ours, theirs].map((sample) => meanAndError(Array.from(sample)));
  compare("mean", a, b);
  compare("variance", meanAndError(a.squares), meanAndError(b.squares));
}
