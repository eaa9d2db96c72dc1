import { resolve } from "node:path";
import type { Executor, Job } from "../executor.js";
import type { RunOptions } from "../options.js";
import { sizeOf } from "../ranges.js";
import { ThreadExecutor } from "../threads.js";
import { Cluster } from "./cluster.js";
import { Supervisor } from "./supervisor.js";

/** Does jobs as Slurm job arrays, whose results come back through the cache. */
export class SlurmExecutor implements Executor {
  private readonly cluster: Cluster;
  private readonly local = new ThreadExecutor(1);
  /** The last job of each key. Scenarios that share a task take turns, so that it is submitted once. */
  private readonly latest = new Map<string, Promise<unknown>>();

  constructor(
    cache: string,
    private readonly options: RunOptions,
  ) {
    this.cluster = new Cluster(resolve(cache), options.slurm ?? {});
  }

  execute(job: Job): Promise<void> {
    const { local_seconds = 0 } = this.cluster.settings;
    if (sizeOf(job.missing) * job.task.cost < local_seconds * 1e9) return this.local.execute(job);
    const before = this.latest.get(job.key) ?? Promise.resolve();
    const done = before.then(() => new Supervisor(job, this.cluster, this.options).run());
    this.latest.set(
      job.key,
      done.catch(() => undefined),
    );
    return done;
  }

  /** After an interruption, this waits until the jobs are cancelled. */
  async close(): Promise<void> {
    await Promise.all(this.latest.values());
  }
}
