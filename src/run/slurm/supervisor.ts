import { randomBytes } from "node:crypto";
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fail, HamletError } from "../../language/problem.js";
import { counted } from "../../values/format.js";
import type { Job } from "../executor.js";
import type { RunOptions } from "../options.js";
import { type Range, sizeOf, without } from "../ranges.js";
import { type Batch, BatchFolder } from "./batch.js";
import type { Cluster } from "./cluster.js";
import { isLive, type QueuedJob } from "./commands.js";
import { defaults, partsOf } from "./parts.js";

/** NFS may show a folder as it was up to a minute ago (nfs(5), acdirmax). */
const visibleAfter = 90_000;

/** Reasons for waiting that pass by themselves. */
const ordinary = /^(?:None|Priority|Resources|Dependency|JobArrayTaskLimit|BeginTime|Prolog|Cleaning)$/;

/** One element of one array. */
interface Element {
  readonly batch: Batch;
  readonly index: number;
  readonly ranges: readonly Range[];
  queued?: QueuedJob;
  /** When this run last knew it to be in the queue. */
  liveAt?: number;
}

const elementsOf = (batch: Batch): Element[] => batch.parts.map((ranges, index) => ({ batch, index, ranges }));

/**
 * Sees one task through. All that it knows comes from the cache and the queue, so a later run can take over at any point:
 * whatever is neither in the cache nor with a live job is submitted.
 */
export class Supervisor {
  private readonly folder: BatchFolder;
  private readonly elements: Element[];
  private missing: readonly Range[];
  private readonly told = new Set<string>();

  constructor(
    private readonly job: Job,
    private readonly cluster: Cluster,
    private readonly options: Pick<RunOptions, "wait" | "onNotice">,
  ) {
    this.folder = new BatchFolder(job.cache, job.key);
    this.elements = this.folder.all().flatMap(elementsOf);
    this.missing = job.missing;
  }

  async run(): Promise<void> {
    const { signal } = this.job;
    try {
      while (await this.step()) {
        if (this.options.wait === false) return;
        await setTimeout(Math.min(5000, this.cluster.interval / 4), undefined, { signal });
      }
      const isDone = ({ parts }: Batch) => parts.flat().every(({ to }) => to <= this.job.task.items);
      this.folder.remove(
        this.batches()
          .filter(isDone)
          .map(({ id }) => id),
        { logs: true },
      );
    } catch (error) {
      // While Slurm cannot be reached its jobs may be well, and the next run finds them.
      const isOutage = error instanceof HamletError && error.problem.code === "H707";
      if (signal?.aborted || !isOutage) await this.abandon();
      throw signal?.aborted ? signal.reason : error;
    }
  }

  private batches(): Batch[] {
    return [...new Set(this.elements.map(({ batch }) => batch))];
  }

  private tell(line: string): void {
    if (!this.told.has(line)) this.options.onNotice?.(`${this.job.name}: ${line}`);
    this.told.add(line);
  }

  /** The queue is read before the cache, so a job that is seen to have ended has written all that it will. */
  private async step(): Promise<boolean> {
    const { cache, key, task, signal, deliver } = this.job;
    signal?.throwIfAborted();
    await this.cluster.refresh();
    const now = performance.now();
    for (const element of this.elements) {
      element.queued = this.cluster.jobOf(element.batch, element.index);
      if (!element.queued || !isLive(element.queued)) continue;
      const { array, state, reason } = element.queued;
      if (element.liveAt === undefined) this.tell(`following job ${array}, which was submitted earlier`);
      if (state === "PENDING" && !ordinary.test(reason)) this.tell(`job ${array} is waiting: ${reason}`);
      element.liveAt = now;
    }
    cache.markUsed(`results/${key}`);
    this.missing = cache.collect(key, task.width, this.missing, (range, rows) => deliver(range, rows, true));
    const isAwaited = ({ queued, liveAt = -Infinity }: Element) =>
      queued && (isLive(queued) || (queued.state === "COMPLETED" && now - liveAt < visibleAfter));
    const uncovered = without(
      this.missing,
      this.elements.filter(isAwaited).flatMap(({ ranges }) => ranges),
    );
    if (uncovered.length > 0) await this.submit(uncovered);
    return this.missing.length > 0;
  }

  /** The jobs that were last to have some of `ranges`. It fails if they are not to be tried again. */
  private inquest(ranges: readonly Range[]): Element[] {
    const all = this.elements.filter((element) => sizeOf(without(element.ranges, ranges)) < sizeOf(element.ranges));
    const attempt = all.reduce((most, { batch }) => Math.max(most, batch.attempt), 0);
    const lost = all.filter(({ batch }) => batch.attempt === attempt);
    for (const { batch, index } of lost) {
      const problem = this.folder.problem(batch.id, index);
      if (problem) throw new HamletError(problem);
    }
    if (lost.length === 0) return lost;
    const [{ batch, index, queued }] = lost;
    const log = this.folder.log(batch.id, index);
    const others = lost.length > 1 ? `, as did ${counted(lost.length - 1, "other")}` : "";
    const ending = `${queued ? `job ${queued.array}_${index} ended as ${queued.state}` : "a job left the queue"} with work undone${others}`;
    const evidence = log ? ` Its log, ${this.folder.path(`${batch.id}-${index}.log`)}, ends:\n${log}` : "";
    const { retries = defaults.retries } = this.cluster.settings;
    if (attempt < retries) {
      this.tell(`${ending}; trying again (${attempt + 1} of ${retries}).${evidence}`);
      return lost;
    }
    const help =
      log === undefined
        ? "It left no log. Check that the compute nodes can write to the cache's folder, and can run this Node and this Hamlet."
        : "Mend the cause, or raise `time`, `memory` or `retries` under `slurm:` in hamlet.yaml. The next run goes on from here.";
    return fail("H708", `After ${counted(attempt + 1, "try", "tries")}, ${ending}.${evidence}`, help);
  }

  private async submit(ranges: readonly Range[]): Promise<void> {
    const { key, task, backend, cache, signal } = this.job;
    const { settings } = this.cluster;
    const lost = this.inquest(ranges);
    const fewest = lost.length + lost.filter(({ queued }) => queued?.state === "TIMEOUT").length;
    const parts = partsOf(ranges, task, settings, fewest);
    const size = Math.max(1, await this.cluster.largestArray());
    for (let first = 0; first < parts.length; first += size) {
      const batch: Batch = {
        id: randomBytes(8).toString("hex"),
        parts: parts.slice(first, first + size),
        attempt: lost.length > 0 ? lost[0].batch.attempt + 1 : 0,
        task: { ...task, work: task.work.name },
        backend,
        threads: settings.cores ?? defaults.cores,
      };
      if (!this.folder.write(batch))
        fail("H707", `Slurm's jobs need the cache. ${cache.failure?.message}`, "Choose another folder with `--cache`.");
      this.elements.push(...elementsOf(batch).map((element) => ({ ...element, liveAt: performance.now() })));
      const array = await this.cluster.submit(batch, key, resolve(this.folder.path()), signal).catch(async (error) => {
        // An sbatch that fails may have submitted all the same.
        await this.cluster.cancel(batch).then(
          () => this.folder.remove([batch.id], { logs: true }),
          () => undefined,
        );
        throw error;
      });
      this.tell(`submitted job ${array}, in ${counted(batch.parts.length, "part")}`);
    }
  }

  private async abandon(): Promise<void> {
    const batches = this.batches();
    try {
      for (const batch of batches) await this.cluster.cancel(batch);
      this.folder.remove(
        batches.map(({ id }) => id),
        { logs: false },
      );
      if (batches.length > 0) this.tell("its jobs are cancelled");
    } catch (error) {
      if (!(error instanceof HamletError)) throw error;
      this.tell(`its jobs may still be in the queue. ${error.message}`);
    }
  }
}
