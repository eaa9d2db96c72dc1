import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Problem } from "../language/problem.js";
import { systemReason } from "../language/system.js";
import { bytesOf, numbersOf, readEntry, writeEntry } from "./entry.js";

/** The items `from` up to, but without, `to`. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

/**
 * Results by the digest of their meaning. Every entry is written atomically and read against its checksum, so any number
 * of runs may share the folder. Without a folder it keeps nothing.
 */
export class Cache {
  /** The shards that have been read or written. */
  readonly touched = new Set<string>();
  /** Why the cache could not be written, the first time that it could not. */
  failure?: Problem;

  constructor(
    readonly folder: string | undefined,
    private readonly isReadOnly = false,
  ) {}

  /** `name` has `/` between its parts. */
  path(name: string): string {
    return join(this.folder ?? "", "v1", ...name.split("/"));
  }

  read(name: string): Buffer | undefined {
    return this.folder === undefined ? undefined : readEntry(this.path(name), name);
  }

  /** A cache that cannot be written is no reason to stop. */
  write(name: string, payload: Uint8Array): void {
    if (this.folder === undefined || this.isReadOnly) return;
    try {
      if (mkdirSync(this.folder, { recursive: true })) writeFileSync(join(this.folder, ".gitignore"), "*\n");
      writeEntry(this.path(name), name, payload);
    } catch (error) {
      const message = `The cache in ${this.folder} cannot be written: ${systemReason(error)}.`;
      this.failure ??= { code: "H704", message, help: "Make room, or choose another folder with `--cache`." };
    }
  }

  /** Notes that an entry or a task's folder is in use, for pruning by age. */
  markUsed(name: string): void {
    if (this.isReadOnly) return;
    try {
      utimesSync(this.path(name), new Date(), new Date());
    } catch {
      // A cache that is read-only still serves.
    }
  }

  /** The ranges for which a task has a shard, sound or not, in order. */
  shards(key: string): Range[] {
    let files: string[];
    try {
      files = this.folder === undefined ? [] : readdirSync(this.path(`results/${key}`));
    } catch {
      return [];
    }
    const matches = files.flatMap((file) => /^(\d+)-(\d+)\.bin$/.exec(file)?.slice(1).map(Number) ?? []);
    const ranges = Array.from({ length: matches.length / 2 }, (_, i) => ({
      from: matches[2 * i],
      to: matches[2 * i + 1],
    }));
    return ranges.sort((a, b) => a.from - b.from || b.to - a.to);
  }

  readShard(key: string, { from, to }: Range, width: number): Float64Array | undefined {
    const name = `results/${key}/${from}-${to}.bin`;
    const payload = this.read(name);
    if (payload?.length !== 8 * width * (to - from)) return undefined;
    this.touched.add(name);
    return numbersOf(payload);
  }

  writeShard(key: string, { from, to }: Range, rows: Float64Array): void {
    const name = `results/${key}/${from}-${to}.bin`;
    this.write(name, bytesOf(rows));
    this.touched.add(name);
  }

  /** A single value, such as a drawn figure. */
  readValue(key: string): Buffer | undefined {
    const payload = this.read(`values/${key}.bin`);
    if (payload) this.markUsed(`values/${key}.bin`);
    return payload;
  }

  writeValue(key: string, payload: Uint8Array): void {
    this.write(`values/${key}.bin`, payload);
  }
}
