import type { Task } from "../../experiments/task.js";
import type { SlurmSettings } from "../options.js";
import { inParts, type Range, sizeOf } from "../ranges.js";

export const defaults = { cores: 1, max_jobs: 100, retries: 3, seconds_per_job: 30 };

const mostParts = 10_000;

/** A time limit in any of sbatch's forms: M, M:S, H:M:S, D-H, D-H:M or D-H:M:S. Zero is no limit. */
export function secondsIn(time: string | number): number {
  const [days, clock] = String(time).includes("-") ? String(time).split("-") : [undefined, String(time)];
  const fields = clock.split(":").map(Number);
  const [hours, minutes = 0, seconds = 0] = days !== undefined || fields.length === 3 ? fields : [0, ...fields];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds || Infinity;
}

/**
 * Shares items among jobs: as many as may run at once, as long as each is worth its start, and more if they would not
 * end within half the time limit. The task's cost is a guess, so a job that runs out of time has saved what it did.
 */
export function partsOf(ranges: readonly Range[], task: Task, given: SlurmSettings, fewest: number): Range[][] {
  const { cores = defaults.cores, max_jobs = defaults.max_jobs, seconds_per_job = defaults.seconds_per_job } = given;
  const items = sizeOf(ranges);
  const seconds = (items * task.cost) / 1e9 / cores;
  const worthwhile = Math.min(max_jobs, Math.ceil(seconds / seconds_per_job));
  const inTime = Math.ceil((2 * seconds) / secondsIn(given.time ?? 0));
  const size = Math.ceil(items / Math.min(mostParts, Math.max(1, fewest, worthwhile, inTime)));
  const { grain = 1 } = task;
  return inParts(ranges, size > grain ? grain * Math.ceil(size / grain) : size);
}
