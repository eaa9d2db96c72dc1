// What a Slurm job runs: one part of one batch. It skips what the cache has, so Slurm may requeue it at any time.
import { hostname } from "node:os";
import { setTimeout } from "node:timers/promises";
import { works } from "../../experiments/works.js";
import { HamletError } from "../../language/problem.js";
import { Cache } from "../cache.js";
import { type Range, sizeOf } from "../ranges.js";
import { keyOf } from "../tasks.js";
import { ThreadExecutor } from "../threads.js";
import { type Batch, BatchFolder } from "./batch.js";

const { HAMLET_JOB = "{}", SLURM_ARRAY_TASK_ID = "0" } = process.env;
const { cache: cacheFolder, key, id }: Record<string, string> = JSON.parse(HAMLET_JOB);
const index = Number(SLURM_ARRAY_TASK_ID);
const cache = new Cache(cacheFolder);
const folder = new BatchFolder(cache, key);

function quit(reason: string): never {
  process.stderr.write(`${reason}\n`);
  process.exit(1);
}

/** On NFS, a file from another machine may take a minute to appear. */
async function orders(): Promise<Batch> {
  for (let waited = 0; waited < 75; waited++) {
    const batch = folder.read(id);
    if (batch) return batch;
    await setTimeout(1000);
  }
  return quit(`${hostname()} cannot read ${folder.path(`${id}.bin`)}. The cache must be on a shared file system.`);
}

const { parts, task: sent, backend, threads } = await orders();
const work = works.get(sent.work);
if (!work || keyOf({ ...sent, work }, backend).key !== key)
  quit("Another release of Hamlet submitted this job, and this one would give other numbers.");
const missing = cache.collect(key, sent.width, parts[index], () => {});
process.stderr.write(`${hostname()}: ${sizeOf(missing)} of ${sizeOf(parts[index])} items to do\n`);

function deliver(range: Range, rows: Float64Array): void {
  cache.writeShard(key, range, rows);
  if (cache.failure) quit(cache.failure.message);
}

const executor = new ThreadExecutor(threads);
try {
  if (missing.length > 0)
    await executor.execute({ key, name: id, task: { ...sent, work }, backend, missing, cache, deliver });
} catch (error) {
  if (!(error instanceof HamletError)) throw error;
  folder.writeProblem(id, index, error.problem);
  quit(error.message);
}
await executor.close();
