import { join } from "node:path";
import type { Diagnostics } from "../../language/diagnostics.js";
import { fail } from "../../language/problem.js";
import { scenarioName } from "../../scenario/installation.js";
import { Cache } from "../cache.js";
import { cacheFolderOf, overridesOf, type RunOptions, reportFolderOf, type ScenarioOptions } from "../options.js";
import { findProject, type Project, projectFileName, readProject, requireInside, within } from "./file.js";
import { Profile } from "./profiles.js";
import { distinct, listOf, requireDistinctNames, scenariosOf } from "./scenarios.js";

/** What is given here comes before what `hamlet.yaml` says. */
export interface ProjectOptions extends RunOptions {
  /** Left out or empty, the scenarios of `hamlet.yaml`. */
  readonly files?: readonly string[];
  /** Where the search for `hamlet.yaml` starts: the working directory unless given. With `false` there is none. */
  readonly project?: string | false;
  readonly profile?: string;
}

/** What a command is to work on, once the flags and the project file are put together. */
export interface Plan {
  readonly project?: Project;
  readonly profile?: Profile;
  readonly files: readonly string[];
  /** Whether the files are the project's own list. */
  readonly isWhole: boolean;
  readonly options: RunOptions;
  optionsFor(file: string): ScenarioOptions;
}

const cacheParts = ["", "data", "v1", ...["results", "values", "runs", "tasks", "slurm"].map((part) => `v1/${part}`)];

export function projectFolderOf({ project = "." }: ProjectOptions): string | undefined {
  return project === false ? undefined : findProject(project);
}

/** The cache that the options name, or else the project's. */
export function projectCacheOf(given: ProjectOptions): string | undefined {
  const folder = projectFolderOf(given);
  if (folder === undefined || given.cache !== undefined || process.env.HAMLET_CACHE) return cacheFolderOf(given);
  const cache = within(folder, ".hamlet");
  for (const part of cacheParts) requireInside(folder, join(cache, part), "--cache");
  return cache;
}

function merged(given: ProjectOptions, { folder, settings }: Project): RunOptions {
  return {
    ...given,
    out: given.out ?? within(folder, settings.out ?? "reports"),
    jobs: given.jobs ?? settings.jobs,
    dataFolders: [...(given.dataFolders ?? []), ...listOf(settings.data).map((path) => within(folder, path))],
    slurm: { ...settings.slurm, ...given.slurm },
  };
}

async function filesOf({ files = [] }: ProjectOptions, project: Project | undefined): Promise<string[]> {
  if (files.length > 0) return distinct(files);
  if (!project) {
    const message = `No scenario is named, and there is no ${projectFileName} in this folder or above it.`;
    fail("H701", message, "Name a .ham file, or start a project with `hamlet init`.");
  }
  const listed = await scenariosOf(project, true);
  const help = 'Add `scenarios: ["scenarios/*.ham"]`, or name a .ham file.';
  return listed.length > 0 ? listed : fail("H703", `${projectFileName} lists no scenarios.`, help);
}

async function makePlan(given: ProjectOptions, diagnostics: Diagnostics, writes: boolean): Promise<Plan | undefined> {
  const folder = projectFolderOf(given);
  const cache = projectCacheOf(given);
  const project = folder === undefined ? undefined : readProject(folder, new Cache(cache, !writes), diagnostics);
  if (folder !== undefined && !project) return undefined;
  const { profile: profileName, ...rest } = given;
  const options = { ...(project ? merged(rest, project) : rest), cache: cache ?? (false as const) };
  // A wrong value of `set` is a fault of the whole command, not of each scenario.
  overridesOf(options);
  const files = await filesOf(given, project);
  const isWhole = !given.files?.length;
  if (writes || isWhole) requireDistinctNames(files);
  if (project && given.out === undefined) {
    requireInside(project.folder, options.out ?? "", "--out", () => project.spanOf(["out"], "value"));
    for (const file of files) requireInside(project.folder, reportFolderOf(file, options), "--out");
  }
  const profile = profileName === undefined ? undefined : new Profile(profileName, project);
  const optionsFor = (file: string) => ({
    ...options,
    overrides: profile?.overridesFor(scenarioName(file)),
    lenient: files.length > 1 && Object.keys({ ...given.set, ...given.data }).length > 0,
  });
  return { project, profile, files, isWhole, options, optionsFor };
}

/** There is no plan after an error, which is in `diagnostics`. `writes` says that the command may write reports. */
export function planOf(given: ProjectOptions, diagnostics: Diagnostics, writes: boolean): Promise<Plan | undefined> {
  return makePlan(given, diagnostics, writes).catch((error) => void diagnostics.absorb(error, undefined));
}
