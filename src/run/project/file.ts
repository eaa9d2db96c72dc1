import { existsSync, lstatSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Diagnostics } from "../../language/diagnostics.js";
import { fail } from "../../language/problem.js";
import type { Source, Span } from "../../language/source.js";
import { build } from "../../scenario/installation.js";
import { openSource, readText } from "../../scenario/reading.js";
import { type KeyPath, readYaml } from "../../scenario/yaml.js";
import type { Cache } from "../cache.js";
import { digest } from "../digest.js";
import { textOf } from "../entry.js";
import type { LetValue, SlurmSettings } from "../options.js";

export const projectFileName = "hamlet.yaml";

export type Lets = Readonly<Record<string, LetValue>>;

/** What `schema/hamlet.schema.json` admits. */
export interface Settings {
  readonly scenarios?: string | readonly string[];
  readonly out?: string;
  readonly jobs?: number;
  readonly data?: string | readonly string[];
  readonly profiles?: Readonly<Record<string, Readonly<Record<string, LetValue | Lets>> | null>> | null;
  readonly slurm?: SlurmSettings | null;
}

export interface Project {
  /** Absolute. */
  readonly folder: string;
  readonly settings: Settings;
  spanOf(path: KeyPath, part: "key" | "value"): Span | undefined;
}

/** The nearest folder, from `start` upwards, that has a project file. */
export function findProject(start: string): string | undefined {
  const folder = resolve(start);
  if (existsSync(join(folder, projectFileName))) return folder;
  return dirname(folder) === folder ? undefined : findProject(dirname(folder));
}

/** A path as a user in the working directory would write it. */
export function shown(path: string): string {
  return relative(process.cwd(), path) || ".";
}

/** A path that is written in the project file, even on Windows. */
export function within(folder: string, written: string): string {
  return shown(resolve(folder, written.replaceAll("\\", "/")));
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Whether writing to `path` would leave `folder`, by `..` or through a link. */
function leaves(folder: string, path: string): boolean {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) return dirname(path) === path || leaves(folder, dirname(path));
    return !isInside(realpathSync(folder), realpathSync(path));
  } catch (error) {
    // A link that leads nowhere yet may lead anywhere later. Any other fault will stop the writing itself.
    return (error as NodeJS.ErrnoException).code === "ENOENT";
  }
}

export function requireInside(folder: string, path: string, flag: string, span?: () => Span | undefined): void {
  if (!leaves(folder, resolve(path))) return;
  const help = `Keep it inside, or name the folder yourself with \`${flag}\`.`;
  fail("H706", `${path} leads out of the project's folder.`, help, span?.());
}

/** Settings that have met the schema are kept in the cache, so that a run with nothing to do loads neither YAML nor Ajv. */
export function readProject(folder: string, cache: Cache, diagnostics: Diagnostics): Project | undefined {
  const path = join(folder, projectFileName);
  const source: Source = openSource(path, shown(path), readText, "H702");
  const parsed = () => readYaml<Settings>(source, "hamlet", diagnostics);
  const key = digest([projectFileName, build, source.text]);
  const kept = build === undefined ? undefined : textOf(cache.readValue(key));
  const settings: Settings | undefined = kept ? JSON.parse(kept) : parsed()?.content;
  if (!settings) return undefined;
  if (!kept && build !== undefined) cache.writeValue(key, Buffer.from(JSON.stringify(settings)));
  return { folder, settings, spanOf: (keys, part) => parsed()?.spanOf(keys, part) };
}
