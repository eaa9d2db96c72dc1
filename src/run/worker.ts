import { parentPort } from "node:worker_threads";
import type { Backend } from "../engine/index.js";
import type { Compute, Work } from "../experiments/task.js";
import { works } from "../experiments/works.js";
import { HamletError, type Problem } from "../language/problem.js";
import type { Range } from "./ranges.js";
import { received, type Shared } from "./sharing.js";

export interface Shard extends Range {
  readonly id: number;
  readonly key: string;
  readonly work: string;
  readonly backend: Backend;
  readonly spec: Shared;
}

/** An error's class does not cross threads, so a fault of the user's comes back as data. */
export type ShardResult =
  { readonly rows: Float64Array; readonly milliseconds: number } | { readonly problem: Problem };

/** An item that ended before its shard did. */
export interface Early {
  readonly id: number;
  readonly item: number;
  readonly row: Float64Array;
}

let opened: { key: string; compute: Compute } | undefined;

/** The entry of a worker thread. */
export default function computeShard({ id, key, work, backend, spec, from, to }: Shard): ShardResult {
  try {
    if (opened?.key !== key) opened = { key, compute: (works.get(work) as Work).open(received(spec), backend) };
    const start = performance.now();
    const rows = opened.compute(from, to, (item, row) => parentPort?.postMessage({ id, item, row } satisfies Early));
    return { rows, milliseconds: performance.now() - start };
  } catch (error) {
    if (error instanceof HamletError) return { problem: error.problem };
    throw error;
  }
}
