import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { build } from "../scenario/installation.js";
import type { Cache } from "./cache.js";
import { digest, sha256 } from "./digest.js";
import { textOf } from "./entry.js";
import { backendOf, overridesOf, type ScenarioOptions, type ScenarioResult } from "./options.js";
import type { Performance } from "./perform.js";

// A run in which no byte that it reads or writes has changed since the last is answered from that one's record, before
// the compiler is even loaded.

interface RunRecord {
  /** Everything but files that the run depends on. */
  readonly request: string;
  /** The hash of each file that was read or written. */
  readonly files: readonly (readonly [path: string, hash: string | undefined])[];
  /** The size and time of each shard, so that a pruned or damaged one is still computed again. */
  readonly shards: readonly (readonly [name: string, stamp: string])[];
  readonly result: ScenarioResult;
}

const mostValues = 200_000;

const nameOf = (file: string) => `runs/${sha256(resolve(file))}.bin`;

function requestOf(file: string, options: ScenarioOptions): string {
  const { out, data, lenient } = options;
  return digest([build, process.cwd(), file, out, data, lenient, overridesOf(options), backendOf(options)]);
}

function stampOf(path: string): string {
  const { size, mtimeMs } = statSync(path);
  return `${size} ${mtimeMs}`;
}

function lastRun(file: string, cache: Cache): RunRecord | undefined {
  const text = textOf(cache.read(nameOf(file)));
  return text === undefined ? undefined : JSON.parse(text);
}

/** The files that the last run read and that have other bytes now. */
export function editedSince(file: string, cache: Cache, inputs: Performance["inputs"]): string[] {
  const before = new Map(lastRun(file, cache)?.files);
  return [...inputs].filter(([path, hash]) => before.has(path) && before.get(path) !== hash).map(([path]) => path);
}

export function replay(file: string, options: ScenarioOptions, cache: Cache): ScenarioResult | undefined {
  const last = build === undefined || options.write === false ? undefined : lastRun(file, cache);
  if (!last) return undefined;
  try {
    const { request, files, shards, result } = last;
    const isSame =
      request === requestOf(file, options) &&
      files.every(([path, hash]) => statSync(path).isFile() && sha256(readFileSync(path)) === hash) &&
      shards.every(([name, stamp]) => stampOf(cache.path(name)) === stamp);
    if (!isSame) return undefined;
    for (const name of new Set([nameOf(file), ...shards.map(([shard]) => dirname(shard))])) cache.markUsed(name);
    return { ...result, tasks: result.tasks.map(({ name }) => ({ name, status: "cached" })) };
  } catch {
    return undefined;
  }
}

export function record(
  file: string,
  options: ScenarioOptions,
  cache: Cache,
  { result, inputs, files }: Performance,
): void {
  const { report, values } = result;
  const size = Object.values(values).reduce(
    (total: number, value) => total + (Array.isArray(value) ? value.length : 1),
    0,
  );
  if (
    build === undefined ||
    cache.folder === undefined ||
    cache.failure ||
    !files ||
    !report ||
    report.stale.length > 0 ||
    size > mostValues
  )
    return;
  const written = Array.from(files, ([name, content]) => [join(report.folder, name), sha256(content)] as const);
  try {
    const shards = Array.from(cache.touched, (name) => [name, stampOf(cache.path(name))] as const);
    const made: RunRecord = { request: requestOf(file, options), files: [...inputs, ...written], shards, result };
    cache.write(nameOf(file), Buffer.from(JSON.stringify(made)));
  } catch {
    // A shard has been pruned meanwhile, so the next run has work to do.
  }
}
