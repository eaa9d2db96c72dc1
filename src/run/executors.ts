import { fail } from "../language/problem.js";
import type { Executor } from "./executor.js";
import { cacheFolderOf, jobsOf, type RunOptions } from "./options.js";

/** The executor that the options ask for. Its code is loaded only if there is work. */
export function executorFor(options: RunOptions): Executor {
  const { executor = "local", wait = true } = options;
  const jobs = jobsOf(options);
  if (executor !== "local" && executor !== "slurm")
    fail("H701", `There is no executor "${executor}".`, "Choose local or slurm.");
  if (executor === "local" && !wait) fail("H701", "Only a cluster can work on alone.", "Add `--executor slurm`.");
  const cache = cacheFolderOf(options);
  if (executor === "slurm" && cache === undefined)
    fail(
      "H701",
      "Slurm's results come back through the cache.",
      "Leave out `--no-cache`, or give `--cache` an empty folder.",
    );
  const start = async (): Promise<Executor> =>
    executor === "slurm" && cache !== undefined
      ? new (await import("./slurm/executor.js")).SlurmExecutor(cache, options)
      : new (await import("./threads.js")).ThreadExecutor(jobs);
  let started: Promise<Executor> | undefined;
  return {
    async execute(job) {
      started ??= start();
      return (await started).execute(job);
    },
    close: async () => (await started)?.close(),
  };
}
