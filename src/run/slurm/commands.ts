import { execa } from "execa";
import { fail } from "../../language/problem.js";
import type { SlurmSettings } from "../options.js";

/** One element of a job array, as squeue shows it. */
export interface QueuedJob {
  readonly name: string;
  readonly index: number;
  /** The whole array's job id. */
  readonly array: string;
  readonly state: string;
  readonly reason: string;
}

export interface ArrayRequest {
  readonly name: string;
  /** The number of elements. Without it, a plain job. */
  readonly size?: number;
  readonly mostAtOnce: number;
  /** The job ids that have to end first. */
  readonly after: readonly string[];
  readonly folder: string;
  /** The path of each element's log, up to its `-INDEX.log`. */
  readonly log: string;
  readonly environment: Readonly<Record<string, string>>;
}

/** The states of squeue(1) from which a job does not come back. One that Slurm requeues is pending again instead. */
const finalStates = new Set(
  "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT".split(" "),
);

export const isLive = ({ state }: QueuedJob) => !finalStates.has(state);

/** The only shell code, and always the same: paths reach it in the environment. */
const script = `#!/bin/sh
exec "$HAMLET_JOB_NODE" "$HAMLET_JOB_ENTRY" >>"$HAMLET_JOB_LOG-\${SLURM_ARRAY_TASK_ID:-0}.log" 2>&1
`;

/**
 * Where Slurm writes its own remarks, such as a time limit. It expands `%` in the whole path, the working directory
 * included, and not at all after a backslash.
 */
function outputPattern({ log, size }: ArrayRequest): string {
  return log.includes("\\") ? "/dev/null" : `${log.replaceAll("%", "%%")}-${size === undefined ? 0 : "%a"}.log`;
}

/** Variables that would hide jobs from squeue and scancel, or make sbatch block, prompt or go to another cluster. */
const interfering = /^(?:SQUEUE_|SCANCEL_|SLURM_ARRAY_|SBATCH_(?:WAIT|ARRAY_INX|CLUSTERS|ERROR)$)/;

async function call(command: string, args: readonly string[], input = "", more = {}): Promise<string> {
  const inherited = Object.entries(process.env).filter(([name]) => !interfering.test(name));
  const env = { ...Object.fromEntries(inherited), ...more };
  const result = await execa(command, args, { input, env, extendEnv: false, reject: false, timeout: 120_000 });
  if (!result.failed) return result.stdout;
  if (result.code === "ENOENT")
    fail(
      "H707",
      `There is no \`${command}\` on this machine.`,
      "Run this on a cluster's login node, or leave out `--executor slurm`.",
    );
  const reason = result.stderr.trim() || (result.timedOut ? "it did not answer" : "it gave no reason");
  const help =
    command === "sbatch" ? "Check the settings under `slurm:` in hamlet.yaml." : "Check the cluster with `sinfo`.";
  return fail("H707", `\`${command}\` failed: ${reason}`, help);
}

/** The most elements that an array may have, by `scontrol show config`; 0 where arrays are turned off. */
export function largestArrayIn(configuration: string): number {
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(configuration)?.[1] ?? 1001;
  const tasks = /^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)/m.exec(configuration)?.[1] ?? size;
  return Math.min(Number(size), Number(tasks));
}

export async function largestArray(): Promise<number> {
  return largestArrayIn(await call("scontrol", ["show", "config"]));
}

/** This user's jobs whose names start with `prefix`, also those that have lately ended. */
export async function queuedJobs(prefix: string): Promise<QueuedJob[]> {
  const flags = ["--me", "--all", "--array", "--states=all", "--noheader", "--format=%j|%K|%F|%T|%r"];
  const lines = (await call("squeue", flags)).split("\n").filter((line) => line.startsWith(prefix));
  return lines.flatMap((line) => {
    const [name, indices, array, state, reason] = line.split("|");
    // Elements that are cancelled before they start keep one line among them, and count as gone.
    const index = indices === "N/A" ? 0 : Number(indices);
    return Number.isInteger(index) && state !== undefined ? [{ name, index, array, state, reason }] : [];
  });
}

/** Gives the job's id. */
export async function submit(request: ArrayRequest, settings: SlurmSettings): Promise<string> {
  const { name, size, mostAtOnce, after, folder, log, environment } = request;
  const { partition, account, qos, time, memory, cores = 1 } = settings;
  const flags = Object.entries({
    "job-name": name,
    array: size === undefined ? undefined : `0-${size - 1}%${mostAtOnce}`,
    dependency: after.length > 0 ? `afterany:${after.join(":")}` : undefined,
    chdir: folder,
    output: outputPattern(request),
    "open-mode": "append",
    export: "ALL",
    nodes: 1,
    ntasks: 1,
    "cpus-per-task": cores,
    mem: memory,
    partition,
    account,
    qos,
    time,
  }).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}=${value}`]));
  const printed = await call("sbatch", ["--parsable", ...flags], script, { ...environment, HAMLET_JOB_LOG: log });
  return (
    /^(\d+)(?:;.*)?$/m.exec(printed)?.[1] ??
    fail("H707", `\`sbatch\` gave no job id: ${printed}`, "Check `squeue --me`.")
  );
}

/** By name, since Ctrl-C may have stopped sbatch before it gave an id. */
export async function cancel(name: string): Promise<void> {
  await call("scancel", [`--name=${name}`]);
}
