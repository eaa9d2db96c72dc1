import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { makeCacheFolder } from "../data/store.js";
import type { Problem } from "../language/problem.js";
import { systemReason } from "../language/system.js";
import { bytesOf, numbersOf, readEntry, writeEntry } from "./entry.js";
import { type Range, without } from "./ranges.js";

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

  read(name: string): Uint8Array | undefined {
    return this.folder === undefined ? undefined : readEntry(this.path(name), name);
  }

  /** A cache that cannot be written is no reason to stop, so this only says whether it could. */
  write(name: string, payload: Uint8Array): boolean {
    if (this.folder === undefined || this.isReadOnly) return false;
    try {
      makeCacheFolder(this.folder);
      writeEntry(this.path(name), name, payload);
      return true;
    } catch (error) {
      const message = `The cache in ${this.folder} cannot be written: ${systemReason(error)}.`;
      this.failure ??= { code: "H704", message, help: "Make room, or choose another folder with `--cache`." };
      return false;
    }
  }

  /** Notes that an entry or a task's folder is in use, for pruning by age. */
  markUsed(name: string): void {
    if (this.folder === undefined || this.isReadOnly) return;
    try {
      utimesSync(this.path(name), new Date(), new Date());
    } catch {
      // A cache that is read-only still serves.
    }
  }

  /** The ranges for which a task has a shard, sound or not. */
  private shards(key: string): Range[] {
    try {
      const files = this.folder === undefined ? [] : readdirSync(this.path(`results/${key}`));
      const matches = files.map((file) => /^(\d+)-(\d+)\.bin$/.exec(file)).filter((match) => match !== null);
      return matches.map(([, from, to]) => ({ from: Number(from), to: Number(to) }));
    } catch {
      return [];
    }
  }

  /** Hands over the rows that sound shards have of `wanted`, each once, and gives the ranges that are still lacking. */
  collect(
    key: string,
    width: number,
    wanted: readonly Range[],
    take: (range: Range, rows: Float64Array) => void,
  ): Range[] {
    return without(wanted, this.shards(key), ({ from, to }) => {
      const name = `results/${key}/${from}-${to}.bin`;
      const payload = this.read(name);
      if (payload?.length !== 8 * width * (to - from)) return undefined;
      this.touched.add(name);
      const rows = numbersOf(payload);
      return (piece) => take(piece, rows.subarray((piece.from - from) * width, (piece.to - from) * width));
    });
  }

  writeShard(key: string, { from, to }: Range, rows: Float64Array): void {
    const name = `results/${key}/${from}-${to}.bin`;
    this.write(name, bytesOf(rows));
    this.touched.add(name);
  }

  /** A single value, such as a drawn figure. */
  readValue(key: string): Uint8Array | undefined {
    const payload = this.read(`values/${key}.bin`);
    if (payload) this.markUsed(`values/${key}.bin`);
    return payload;
  }

  writeValue(key: string, payload: Uint8Array): void {
    this.write(`values/${key}.bin`, payload);
  }
}
