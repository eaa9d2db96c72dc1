import { type Dirent, lstatSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fail } from "../language/problem.js";
import { systemReason } from "../language/system.js";
import { type ProjectOptions, projectCacheOf } from "./project/plan.js";

export type CacheOptions = Pick<ProjectOptions, "project"> & { readonly cache?: string };

export interface PruneOptions extends CacheOptions {
  /** Removes what has not been used for this many days: 30, unless `maxSize` or `all` is given. */
  readonly olderThan?: number;
  /** Removes what was used longest ago, until no more than this many bytes are left. */
  readonly maxSize?: number;
  readonly all?: boolean;
  /** Downloads stay without it, since their address may have gone. */
  readonly downloads?: boolean;
}

export interface Amount {
  readonly files: number;
  readonly bytes: number;
}

export interface CacheSize extends Amount {
  readonly folder: string;
  /** Experiments' rows; figures and other values; downloaded data; and the records of runs and cluster jobs. */
  readonly parts: Readonly<Record<Part, Amount>>;
}

type Part = "results" | "values" | "downloads" | "records";

/** What goes or stays as one: a task's folder, or a file. */
interface Holding {
  readonly part: Part;
  readonly folder?: string;
  readonly files: readonly string[];
  readonly bytes: number;
  readonly usedAt: number;
}

// A file is Hamlet's only if it has such a name in such a place. No link is followed.
const named = (pattern: string) => new RegExp(`^(?:${pattern})(?:\\.[\\da-f-]{36}\\.partial)?$`);
const digest = "[\\da-f]{64}";
const places: readonly { part: Part; path: string; name: RegExp; inside?: RegExp }[] = [
  { part: "results", path: "v1/results", name: named(digest), inside: named("\\d+-\\d+\\.bin") },
  { part: "values", path: "v1/values", name: named(`${digest}\\.bin`) },
  { part: "records", path: "v1/runs", name: named(`${digest}\\.bin`) },
  { part: "records", path: "v1/tasks", name: named(`${digest}\\.bin`) },
  {
    part: "records",
    path: "v1/slurm",
    name: named(digest),
    inside: named("[\\da-f]{16}(?:-\\d+)?\\.(?:bin|log)"),
  },
  { part: "downloads", path: "data", name: named(digest) },
];

const day = 86_400_000;

function entriesIn(root: string, path: string): Dirent[] {
  try {
    const parts = path.split("/");
    const isPlain = parts.every((_, i) => lstatSync(join(root, ...parts.slice(0, i + 1))).isDirectory());
    return isPlain ? readdirSync(join(root, path), { withFileTypes: true }) : [];
  } catch {
    return [];
  }
}

function holding(part: Part, files: readonly string[], folder?: string): Holding {
  const statusOf = (path: string) => lstatSync(path, { throwIfNoEntry: false });
  const bytes = files.reduce((total, file) => total + (statusOf(file)?.size ?? 0), 0);
  return { part, folder, files, bytes, usedAt: statusOf(folder ?? files[0])?.mtimeMs ?? 0 };
}

function holdingsIn(root: string): Holding[] {
  return places.flatMap(({ part, path, name, inside }) =>
    entriesIn(root, path)
      .filter((entry) => name.test(entry.name) && (inside ? entry.isDirectory() : entry.isFile()))
      .map((entry) => {
        const place = join(root, path, entry.name);
        if (!inside) return holding(part, [place]);
        const files = entriesIn(root, `${path}/${entry.name}`).filter(
          (file) => file.isFile() && inside.test(file.name),
        );
        return holding(
          part,
          files.map((file) => join(place, file.name)),
          place,
        );
      }),
  );
}

function amountOf(holdings: readonly Holding[]): Amount {
  return {
    files: holdings.reduce((total, { files }) => total + files.length, 0),
    bytes: holdings.reduce((total, { bytes }) => total + bytes, 0),
  };
}

/** What `hamlet cache size` shows. */
export function cacheSize(options: CacheOptions = {}): CacheSize {
  const folder = projectCacheOf(options) ?? "";
  const holdings = holdingsIn(folder);
  const of = (wanted: Part) => amountOf(holdings.filter(({ part }) => part === wanted));
  const parts = { results: of("results"), values: of("values"), downloads: of("downloads"), records: of("records") };
  return { folder, ...amountOf(holdings), parts };
}

function remove({ files, folder }: Holding): void {
  try {
    for (const file of files) rmSync(file, { force: true });
    if (folder !== undefined && readdirSync(folder).length === 0) rmdirSync(folder);
  } catch (error) {
    // A run may be using the folder, or another prune may have taken it.
    if (["ENOENT", "ENOTEMPTY"].includes((error as NodeJS.ErrnoException).code ?? "")) return;
    fail("H702", `${folder ?? files[0]} cannot be removed: ${systemReason(error)}.`, "Check its permissions.");
  }
}

/** What `hamlet cache prune` does. */
export function pruneCache(options: PruneOptions = {}): { readonly removed: Amount; readonly left: CacheSize } {
  const { all, downloads, maxSize = Infinity, olderThan = options.maxSize === undefined ? 30 : Infinity } = options;
  if (!(olderThan >= 0 && maxSize >= 0)) fail("H701", "An age or a size is a number, zero or more.", "Leave it out.");
  const holdings = holdingsIn(projectCacheOf(options) ?? "").sort((a, b) => a.usedAt - b.usedAt);
  let { bytes } = amountOf(holdings);
  const removed: Holding[] = [];
  for (const next of holdings) {
    const isDue = all || bytes > maxSize || Date.now() - next.usedAt >= olderThan * day;
    if (!isDue || (next.part === "downloads" && !downloads)) continue;
    remove(next);
    removed.push(next);
    bytes -= next.bytes;
  }
  return { removed: amountOf(removed), left: cacheSize(options) };
}
