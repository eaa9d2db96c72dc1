import type { Backend } from "../engine/index.js";
import type { Task } from "../experiments/task.js";
import type { Cache } from "./cache.js";
import type { Range } from "./ranges.js";

/** The part of a task that is still to be done. */
export interface Job {
  readonly key: string;
  /** For progress and logs. */
  readonly name: string;
  readonly task: Task;
  readonly backend: Backend;
  readonly missing: readonly Range[];
  readonly cache: Cache;
  readonly signal?: AbortSignal;
  /** Takes finished rows, in any order. `stored` says that they are in the cache already. */
  deliver(range: Range, rows: Float64Array, stored?: boolean): void;
}

/** Where jobs are done. Several may be under way at once. */
export interface Executor {
  /** Resolves once every missing item has been delivered or, if the run is not to wait, submitted. */
  execute(job: Job): Promise<void>;
  close(): Promise<void>;
}
