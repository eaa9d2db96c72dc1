import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Piscina } from "piscina";
import type { Compute, Finished } from "../experiments/task.js";
import { HamletError } from "../language/problem.js";
import { packageRoot } from "../scenario/installation.js";
import type { Executor, Job } from "./executor.js";
import { type Range, sizeOf, without } from "./ranges.js";
import { type Shared, share } from "./sharing.js";
import type { Early, Shard, ShardResult } from "./worker.js";

/** In milliseconds. Less work than `alone` is done before a thread would have started, and `thread` is worth one more. */
const durations = { alone: 120, thread: 300, shortest: 40, longest: 1000 };
const mostNumbersInShard = 2 ** 17;

/** A job as it is being cut into shards. */
interface Cutting {
  readonly job: Job;
  readonly left: Range[];
  /** The milliseconds that an item takes: a guess, until a shard has been timed. */
  cost: number;
  /** The milliseconds that its shards have taken in all, and the least for an item. */
  readonly timed: { total: number; least: number };
  underWay: number;
  compute?: Compute;
  spec?: Shared;
  resolve(): void;
  reject(error: unknown): void;
}

/** Shards shrink towards the end, so that the threads finish together (Polychronopoulos and Kuck 1987). */
function nextShard({ job: { task }, left, cost, timed }: Cutting, threads: number): Range {
  const items = sizeOf(left);
  const { shortest, longest } = durations;
  const time =
    timed.total > 0
      ? Math.min(longest, Math.max(shortest, (items * cost) / (threads === 1 ? 1 : 2 * threads)))
      : shortest;
  const grain = Math.min(task.grain ?? 1, cost > shortest ? Math.ceil(items / threads) : Infinity);
  const size = grain * Math.max(1, Math.floor(Math.min(time / cost, mostNumbersInShard / task.width) / grain));
  const [first] = left;
  const to = Math.min(first.to, first.from + size);
  if (to === first.to) left.shift();
  else left[0] = { from: to, to: first.to };
  return { from: first.from, to };
}

/** Each thread's first shards are slow with compiling, so the guess stands for a while, and then the best time. */
function timeLeft({ job: { task }, left, timed }: Cutting): number {
  return sizeOf(left) * (timed.total > 4 * durations.longest ? timed.least : task.cost / 1e6);
}

/** Does jobs on this machine: in this thread while there is little to do, and otherwise on up to `threads` workers. */
export class ThreadExecutor implements Executor {
  private readonly queue: Cutting[] = [];
  private running = 0;
  /** By the ids of the shards that workers have. */
  private readonly listeners = new Map<number, Finished>();
  private sent = 0;
  private pool?: Promise<Piscina<Shard, ShardResult>>;
  /** Each thread costs its start and some memory, so there are only as many as the work has called for. */
  private inUse = 1;
  private spent = 0;

  constructor(private readonly threads: number) {}

  execute(job: Job): Promise<void> {
    return new Promise((resolve, reject) => {
      this.queue.push({
        job,
        left: [...job.missing],
        cost: job.task.cost / 1e6,
        timed: { total: 0, least: Infinity },
        underWay: 0,
        resolve,
        reject,
      });
      this.fill();
    });
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private fill(): void {
    const waiting = this.queue.reduce((total, cutting) => total + timeLeft(cutting), 0);
    const isWorthThreads = waiting > durations.alone || this.spent > 4 * durations.alone;
    const worthwhile = isWorthThreads ? Math.max(2, Math.ceil(waiting / durations.thread)) : 1;
    if (this.queue.length > 0) this.inUse = Math.min(this.threads, Math.max(this.inUse, worthwhile));
    if (this.inUse > 1) this.pool ??= this.start();
    while (this.queue.length > 0 && this.running < this.inUse) {
      const [cutting] = this.queue;
      const range = nextShard(cutting, this.inUse);
      if (cutting.left.length === 0) this.queue.shift();
      void this.complete(cutting, range);
    }
  }

  private async start(): Promise<Piscina<Shard, ShardResult>> {
    const { Piscina } = await import("piscina");
    const pool = new Piscina<Shard, ShardResult>({
      filename: join(packageRoot, "dist", "worker.js"),
      minThreads: this.inUse,
      idleTimeout: Infinity,
      maxThreads: this.threads,
      // A kernel's garbage dies young, and by default each thread would let 48 MB of it gather.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    });
    pool.on("message", ({ id, item, row }: Early) => this.listeners.get(id)?.(item, row));
    return pool;
  }

  private async complete(cutting: Cutting, range: Range): Promise<void> {
    this.running++;
    cutting.underWay++;
    const { job } = cutting;
    const early: Range[] = [];
    const finished: Finished = (item, row) => {
      early.push({ from: item, to: item + 1 });
      job.deliver({ from: item, to: item + 1 }, row);
      job.signal?.throwIfAborted();
    };
    try {
      const result = await (this.pool
        ? this.elsewhere(await this.pool, cutting, range, finished)
        : this.here(cutting, range, finished));
      if ("problem" in result) throw new HamletError(result.problem);
      cutting.cost = Math.max(1e-6, result.milliseconds / (range.to - range.from));
      cutting.timed.least = Math.min(cutting.timed.least, cutting.cost);
      cutting.timed.total += result.milliseconds;
      this.spent += result.milliseconds;
      const offset = (item: number) => (item - range.from) * job.task.width;
      for (const rest of without([range], early))
        job.deliver(rest, result.rows.subarray(offset(rest.from), offset(rest.to)));
      job.signal?.throwIfAborted();
      if (--cutting.underWay === 0 && cutting.left.length === 0) cutting.resolve();
    } catch (error) {
      if (this.queue.includes(cutting)) this.queue.splice(this.queue.indexOf(cutting), 1);
      cutting.reject(error);
    }
    this.running--;
    this.fill();
  }

  private async here(cutting: Cutting, { from, to }: Range, finished: Finished): Promise<ShardResult> {
    // Lets signals and other tasks in between shards.
    await setImmediate();
    const { task, backend } = cutting.job;
    cutting.compute ??= task.work.open(task.spec, backend);
    const start = performance.now();
    const rows = cutting.compute(from, to, finished);
    return { rows, milliseconds: performance.now() - start };
  }

  private elsewhere(
    pool: Piscina<Shard, ShardResult>,
    cutting: Cutting,
    range: Range,
    finished: Finished,
  ): Promise<ShardResult> {
    const { key, task, backend } = cutting.job;
    cutting.spec ??= share(task.spec);
    const shard = { ...range, id: this.sent++, key, work: task.work.name, backend, spec: cutting.spec };
    return new Promise<ShardResult>((resolve, reject) => {
      this.listeners.set(shard.id, (item, row) => {
        try {
          finished(item, row);
        } catch (error) {
          reject(error);
        }
      });
      pool.run(shard).then(resolve, reject);
    }).finally(() => this.listeners.delete(shard.id));
  }
}
