import type { Flags } from "./flags.js";
import { say } from "./print.js";

/**
 * On a cluster, Ctrl-C cancels the jobs first, and a second one ends the process. On this machine it ends the process at
 * once: every write is atomic, and a handler would have to wait for whatever the main thread is computing.
 */
export async function interruptibly({ executor }: Flags, work: (signal?: AbortSignal) => Promise<void>): Promise<void> {
  if (executor !== "slurm") return work();
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  process.once("SIGINT", interrupt);
  try {
    await work(interruption.signal);
  } catch (error) {
    if (error !== interruption.signal.reason) throw error;
    say("Interrupted. What was finished is in the cache.");
    process.exitCode = 130;
  } finally {
    process.off("SIGINT", interrupt);
  }
}
