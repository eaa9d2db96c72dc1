import { availableParallelism } from "node:os";
import { delimiter, join } from "node:path";
import { inspect } from "node:util";
import { isTypedArray } from "node:util/types";
import type { Backend } from "../engine/index.js";
import type { Diagnostic } from "../language/diagnostics.js";
import { fail } from "../language/problem.js";
import { scenarioName } from "../scenario/installation.js";
import type { Override } from "../scenario/overrides.js";
import type { Verdict } from "../values/document.js";
import type { Executor } from "./executor.js";
import type { Progress } from "./tasks.js";

/** Text is read as the language, as on the command line. */
export type LetValue = number | string | boolean | readonly number[];

/** As under `slurm:` in `hamlet.yaml`. */
export interface SlurmSettings {
  readonly partition?: string;
  readonly account?: string;
  readonly qos?: string;
  readonly time?: string | number;
  readonly memory?: string | number;
  readonly cores?: number;
  readonly max_jobs?: number;
  readonly seconds_per_job?: number;
  readonly local_seconds?: number;
  readonly retries?: number;
}

/** Relative paths start from the working directory. */
export interface RunOptions {
  /** The folder in which the report gets a folder of its own: `reports` unless given. */
  readonly out?: string;
  /** With `false`, no report is drawn or written. With "verify" it is drawn, and compared with the one on disk. */
  readonly write?: boolean | "verify";
  /** The number of threads: one for each core unless given. */
  readonly jobs?: number;
  /** New values for top-level `let`s. */
  readonly set?: Readonly<Record<string, LetValue>>;
  /** Files to read in place of data sets, by name. */
  readonly data?: Readonly<Record<string, string>>;
  /** The cache's folder, `HAMLET_CACHE` or `.hamlet` unless given, or `false` for none. */
  readonly cache?: string | false;
  readonly backend?: Backend;
  /** Where the work is done: on this machine's threads unless given. */
  readonly executor?: "local" | "slurm";
  readonly slurm?: SlurmSettings;
  /** With `false`, a run on Slurm returns once its jobs are submitted, and a later run collects them. */
  readonly wait?: boolean;
  /** Where to look for pinned data, before the folders of `HAMLET_DATA`. */
  readonly dataFolders?: readonly string[];
  /** Forbids downloads, as `HAMLET_OFFLINE=1` does. */
  readonly offline?: boolean;
  /** Stops the run once the shards under way are saved; the promise is rejected with the signal's reason. */
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Takes a line on what the cluster is doing. */
  onNotice?(line: string): void;
}

/** What a project adds for each of its scenarios. */
export interface ScenarioOptions extends RunOptions {
  /** Shared by the scenarios, and closed by whoever made it. */
  readonly shared?: Executor;
  /** A profile's values. Those of `set` come after them. */
  readonly overrides?: readonly Override[];
  /** Whether `set` and `data` may name what this scenario does not declare. */
  readonly lenient?: boolean;
  /** Takes the paths of the files that the scenario reads, before its experiments start. */
  onInputs?(paths: readonly string[]): void;
}

/** A missing number is `null`, and a date is text such as "1980-01-02". */
export type PlainValue = number | string | null | readonly (number | string | null)[];

export interface ScenarioResult {
  readonly file: string;
  /** Every top-level `let` that is a number, text or series. */
  readonly values: Readonly<Record<string, PlainValue>>;
  readonly checks: readonly Verdict[];
  /** One for each experiment that has its results, or has been left with the cluster. */
  readonly tasks: readonly { readonly name: string; readonly status: "ran" | "cached" | "submitted" }[];
  readonly diagnostics: readonly Diagnostic[];
  /** Absent after an error. `stale` lists the files that "verify" found to differ. */
  readonly report?: {
    readonly name: string;
    readonly title: string;
    readonly folder: string;
    readonly stale: readonly string[];
  };
  /** The paths of the scenario, the files that it uses and its data. */
  readonly inputs: readonly string[];
  /** The names of its `let`s and data sets. Absent after a syntax error. */
  readonly declared?: { readonly lets: readonly string[]; readonly data: readonly string[] };
  /** As the command's: 0 done, 1 a check failed or the report is stale, 2 an error. */
  readonly exitCode: 0 | 1 | 2;
}

export const mostJobs = 1024;

export function jobsOf({ jobs = availableParallelism() }: RunOptions): number {
  if (Number.isInteger(jobs) && jobs >= 1 && jobs <= mostJobs) return jobs;
  return fail(
    "H701",
    `The number of jobs is a whole number from 1 to ${mostJobs}, not ${jobs}.`,
    "Leave it out to use every core.",
  );
}

export function backendOf({ backend = "wasm" }: RunOptions): Backend {
  if (backend === "wasm" || backend === "reference") return backend;
  return fail("H701", `There is no back end "${backend}".`, "Choose wasm or reference.");
}

export function cacheFolderOf({ cache = process.env.HAMLET_CACHE || ".hamlet" }: RunOptions): string | undefined {
  if (cache === false) return undefined;
  if (typeof cache === "string") return cache;
  return fail("H701", `\`cache\` is a folder or false, not ${inspect(cache)}.`, "Leave it out to use the usual one.");
}

export function outFolderOf({ out = "reports" }: RunOptions): string {
  return out;
}

export function reportFolderOf(path: string, options: RunOptions): string {
  const name = scenarioName(path);
  if (/^\.*$/.test(name)) fail("H701", `${path} gives its report no name.`, "Rename the file, to `market.ham` say.");
  return join(outFolderOf(options), name);
}

export function textOfLet(value: LetValue): string {
  if (typeof value === "object") return `[${Array.from(value, textOfLet).join(", ")}]`;
  return typeof value === "number" ? String(value).replace("Infinity", "inf") : String(value);
}

const isNumber = (value: unknown) => typeof value === "number" && !Number.isNaN(value);

function letValueOf(name: string, value: unknown): LetValue {
  const isList = (Array.isArray(value) || isTypedArray(value)) && [...value].every(isNumber);
  if (isList || isNumber(value) || typeof value === "string" || typeof value === "boolean") return value as LetValue;
  const help = "Give a number, true or false, text, or a list of numbers.";
  return fail("H701", `\`set\` gives \`${name}\` the value ${inspect(value)}, which a \`let\` cannot take.`, help);
}

export function overridesOf({ overrides = [], set = {} }: ScenarioOptions): Override[] {
  const given = Object.entries(set).map(([name, value]) => ({
    name,
    text: textOfLet(letValueOf(name, value)),
    origin: "--set",
  }));
  return [...overrides, ...given];
}

/** Where pinned data may come from, by the options and the environment. */
export function dataPlacesOf(options: RunOptions) {
  const { HAMLET_DATA = "", HAMLET_OFFLINE = "" } = process.env;
  return {
    cacheFolder: cacheFolderOf(options),
    dataFolders: [...(options.dataFolders ?? []), ...HAMLET_DATA.split(delimiter).filter(Boolean)],
    offline: options.offline ?? !["", "0"].includes(HAMLET_OFFLINE),
  };
}
