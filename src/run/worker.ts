import type { Backend } from "../engine/index.js";
import type { Work } from "../experiments/task.js";
import { works } from "../experiments/works.js";
import { HamletError, type Problem } from "../language/problem.js";
import type { Range } from "./ranges.js";
import { received, type Shared } from "./sharing.js";

export interface Shard extends Range {
  readonly key: string;
  readonly work: string;
  readonly backend: Backend;
  readonly spec: Shared;
}

/** An error's class does not cross threads, so a fault of the user's comes back as data. */
export type ShardResult =
  { readonly rows: Float64Array; readonly milliseconds: number } | { readonly problem: Problem };

let opened: { key: string; compute: ReturnType<Work["open"]> } | undefined;

/** The entry of a worker thread. */
export default function computeShard({ key, work, backend, spec, from, to }: Shard): ShardResult {
  try {
    if (opened?.key !== key) opened = { key, compute: (works.get(work) as Work).open(received(spec), backend) };
    const start = performance.now();
    return { rows: opened.compute(from, to), milliseconds: performance.now() - start };
  } catch (error) {
    if (error instanceof HamletError) return { problem: error.problem };
    throw error;
  }
}
