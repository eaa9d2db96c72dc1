import type { Backend } from "../engine/index.js";
import type { Task } from "../experiments/task.js";
import { Unavailable } from "../values/evaluate.js";
import type { Cache } from "./cache.js";
import { digest, sha256 } from "./digest.js";
import { bytesOf, numbersOf, textOf } from "./entry.js";
import type { Executor } from "./executor.js";
import { type Range, sizeOf } from "./ranges.js";

/** Raise it whenever a kernel, a random stream or a built-in function would give other numbers than before. */
export const engineVersion = 2;

export interface Progress {
  /** The experiment's name, and the part of it if it has several. */
  readonly task: string;
  /** Items, of those that were not in the cache. */
  readonly done: number;
  readonly total: number;
}

export interface TaskOptions {
  readonly backend: Backend;
  readonly cache: Cache;
  readonly executor: Executor;
  /** The scenario's absolute path. */
  readonly scenario: string;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** A task's key, and the digest of each thing that goes into it. */
export function keyOf({ work, spec }: Task, backend: Backend): { key: string; aspects: Record<string, string> } {
  const parts = { ...spec, engine: [engineVersion, work.name, work.version], "back end": backend };
  const aspects = Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, digest(part)]));
  return { key: digest(aspects), aspects };
}

/** The rows that the cache has of a task, and the ranges that it lacks. */
export function gather(cache: Cache, key: string, { items, width }: Task): { rows: Float64Array; missing: Range[] } {
  const rows = new Float64Array(items * width);
  const missing = cache.collect(key, width, items > 0 ? [{ from: 0, to: items }] : [], (range, found) =>
    rows.set(found, range.from * width),
  );
  cache.markUsed(`results/${key}`);
  return { rows, missing };
}

/** Where the cache keeps the aspects that a scenario's task had when it was last begun. */
export function historyOf(scenario: string, name: string): string {
  return `tasks/${sha256(`${scenario}\0${name}`)}.bin`;
}

export function taskName(experiment: string, part?: string): string {
  return part === undefined ? experiment : `${experiment} (${part})`;
}

export function valueKey(what: unknown, backend: Backend): string {
  return digest([engineVersion, backend, what]);
}

/** Gets each task's rows: from the cache as far as it has them, and from the executor beyond that. */
export class TaskRunner {
  /** The experiments for which something was computed. */
  readonly ran = new Set<string>();
  /** Those that were left with the cluster. */
  readonly submitted = new Set<string>();

  constructor(protected readonly options: TaskOptions) {}

  async run(task: Task, experiment: string, part?: string): Promise<Float64Array> {
    const { backend, cache, executor, scenario, signal, onProgress } = this.options;
    signal?.throwIfAborted();
    const { key, aspects } = keyOf(task, backend);
    const { rows, missing } = gather(cache, key, task);
    const name = taskName(experiment, part);
    const history = JSON.stringify(aspects);
    if (textOf(cache.read(historyOf(scenario, name))) === history) cache.markUsed(historyOf(scenario, name));
    else cache.write(historyOf(scenario, name), Buffer.from(history));
    const total = sizeOf(missing);
    if (total === 0) return rows;
    this.ran.add(experiment);
    let done = 0;
    onProgress?.({ task: name, done, total });
    const deliver = (range: Range, found: Float64Array, stored = false) => {
      rows.set(found, range.from * task.width);
      if (!stored) cache.writeShard(key, range, found);
      done += range.to - range.from;
      onProgress?.({ task: name, done, total });
    };
    await executor.execute({ key, name, task, backend, missing, cache, signal, deliver });
    if (done >= total) return rows;
    this.submitted.add(experiment);
    throw new Unavailable();
  }

  remember(what: unknown, compute: () => Float64Array): Float64Array {
    const { cache, backend } = this.options;
    if (cache.folder === undefined) return compute();
    const key = valueKey(what, backend);
    const kept = cache.readValue(key);
    if (kept) return numbersOf(kept);
    const numbers = compute();
    cache.writeValue(key, bytesOf(numbers));
    return numbers;
  }
}
