import { join } from "node:path";
import { HamletError } from "../../language/problem.js";
import { packageRoot } from "../../scenario/installation.js";
import { sha256 } from "../digest.js";
import type { SlurmSettings } from "../options.js";
import type { Batch } from "./batch.js";
import { cancel, isLive, largestArray, type QueuedJob, queuedJobs, submit } from "./commands.js";
import { defaults } from "./parts.js";

/** In milliseconds. squeue(1) asks to be called as seldom as will do. */
const intervals = { shortest: 1000, longest: 30_000, outage: 15 * 60_000 };

/** The queue as one run sees it: the jobs that work for its cache. */
export class Cluster {
  private readonly prefix: string;
  private jobs = new Map<string, QueuedJob>();
  private askedAt = -Infinity;
  private answeredAt?: number;
  private submittedAt = performance.now();
  private largest?: Promise<number>;
  private turn: Promise<unknown> = Promise.resolve();

  /** `cache` is an absolute path. */
  constructor(
    private readonly cache: string,
    readonly settings: SlurmSettings,
  ) {
    this.prefix = `hamlet-${sha256(cache).slice(0, 8)}-`;
  }

  /** How long to wait between looks: longer as the jobs grow older. */
  get interval(): number {
    return Math.min(intervals.longest, Math.max(intervals.shortest, (performance.now() - this.submittedAt) / 10));
  }

  /** Nothing, once Slurm has forgotten the job. */
  jobOf({ id }: Batch, index: number): QueuedJob | undefined {
    return this.jobs.get(`${this.prefix}${id} ${index}`);
  }

  /** One call serves all tasks. A controller that has answered before may be away for a while. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      if (this.answeredAt !== undefined && performance.now() - this.askedAt < this.interval) return;
      this.askedAt = performance.now();
      try {
        this.put(await queuedJobs(this.prefix), new Map());
        this.answeredAt = performance.now();
      } catch (error) {
        if (!(error instanceof HamletError) || performance.now() - (this.answeredAt ?? -Infinity) > intervals.outage)
          throw error;
      }
    });
  }

  largestArray(): Promise<number> {
    this.largest ??= largestArray();
    return this.largest;
  }

  /** Slurm limits only the elements of one array, so an array that would pass `max_jobs` waits for those before it. */
  submit(batch: Batch, key: string, folder: string, signal?: AbortSignal): Promise<string> {
    return this.inTurn(async () => {
      const isArray = (await this.largestArray()) > 0;
      const { max_jobs: mostAtOnce = defaults.max_jobs } = this.settings;
      const live = [...this.jobs.values()].filter(isLive);
      const arrays = [...new Set(live.map(({ array }) => array))].sort((a, b) => Number(a) - Number(b));
      const isFull = live.length + batch.parts.length > mostAtOnce;
      // Among single jobs, each follows the one that holds its place.
      const isSingle = live.length === arrays.length && batch.parts.length === 1;
      const after = !isFull ? [] : isSingle ? arrays.slice(0, arrays.length - mostAtOnce + 1) : arrays;
      const name = this.prefix + batch.id;
      const environment = {
        HAMLET_JOB_NODE: process.execPath,
        HAMLET_JOB_ENTRY: join(packageRoot, "dist", "job.js"),
        HAMLET_JOB: JSON.stringify({ cache: this.cache, key, id: batch.id }),
      };
      const log = join(folder, batch.id);
      const size = isArray ? batch.parts.length : undefined;
      signal?.throwIfAborted();
      const array = await submit({ name, size, mostAtOnce, after, folder, log, environment }, this.settings);
      this.put(
        batch.parts.map((_, index) => ({ name, index, array, state: "PENDING", reason: "None" })),
        this.jobs,
      );
      this.submittedAt = performance.now();
      return array;
    });
  }

  cancel({ id }: Batch): Promise<void> {
    return this.inTurn(() => cancel(this.prefix + id));
  }

  private put(jobs: readonly QueuedJob[], into: Map<string, QueuedJob>): void {
    for (const job of jobs) into.set(`${job.name} ${job.index}`, job);
    this.jobs = into;
  }

  /** One command at a time, so that no answer of squeue's is older than a submission that this run knows of. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }
}
