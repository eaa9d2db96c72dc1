import { resolve } from "node:path";
import { type Diagnostic, Diagnostics } from "../../language/diagnostics.js";
import { scenarioName } from "../../scenario/installation.js";
import { executorFor } from "../executors.js";
import { outFolderOf, type ScenarioOptions, type ScenarioResult } from "../options.js";
import { checkScenario, performed, replayed } from "../scenario.js";
import { undeclared } from "../undeclared.js";
import { within } from "./file.js";
import { type IndexResult, listedReports, updateIndex } from "./overview.js";
import { type Plan, type ProjectOptions, planOf } from "./plan.js";
import { scenariosOf } from "./scenarios.js";

export interface ProjectRunOptions extends ProjectOptions {
  /** Called as each scenario ends, in their order. */
  onResult?(result: ScenarioResult, scenarios: number): void;
}

export interface ProjectResult<Each = ScenarioResult> {
  readonly scenarios: readonly Each[];
  /** What is wrong with the project or the options. A scenario's faults are in its own result. */
  readonly diagnostics: readonly Diagnostic[];
  /** The page that lists the reports, if there is one. `stale` lists the files that "verify" found to differ. */
  readonly index?: { readonly folder: string; readonly stale: readonly string[] };
  /** The highest of the scenarios', the index's and the project's. */
  readonly exitCode: 0 | 1 | 2;
}

export function projectResult<Each extends { readonly exitCode: 0 | 1 | 2 }>(
  scenarios: readonly Each[],
  diagnostics: Diagnostics,
  index?: IndexResult,
): ProjectResult<Each> {
  if (index?.problem) diagnostics.add(index.problem);
  const own = diagnostics.errorCount > 0 ? 2 : index?.stale.length ? 1 : 0;
  return {
    scenarios,
    diagnostics: diagnostics.list(),
    index: index && !index.problem ? index : undefined,
    exitCode: Math.max(own, ...scenarios.map(({ exitCode }) => exitCode)) as 0 | 1 | 2,
  };
}

/** Before anything runs: whether each name of `set`, `data` and the profile is declared by some scenario. */
export async function declaresAll(
  { files, options, optionsFor, profile, isWhole }: Plan,
  diagnostics: Diagnostics,
  known: readonly (ScenarioResult | undefined)[] = [],
): Promise<boolean> {
  const hasFlags = optionsFor(files[0]).lenient;
  if (!hasFlags && !profile) return true;
  const lets = new Map<string, readonly string[]>();
  const data: string[] = [];
  for (const [i, file] of files.entries()) {
    const declared =
      known[i]?.declared ?? new (await import("../open.js")).OpenScenario(file, optionsFor(file)).declared();
    // After a syntax error nobody knows what the file declares, so it goes on to report that error.
    if (!declared) return true;
    lets.set(scenarioName(file), declared.lets);
    data.push(...declared.data);
  }
  const all = { lets: [...new Set([...lets.values()].flat())], data: [...new Set(data)] };
  for (const problem of hasFlags ? undeclared(options, all, "any of the scenarios") : []) diagnostics.add(problem);
  for (const problem of profile?.unused(lets, isWhole) ?? []) diagnostics.add(problem);
  return diagnostics.errorCount === 0;
}

/** A project's own folder lists the project's scenarios. Any other lists what has been run into it. */
async function updatedIndex({ project, files, isWhole, options }: Plan, results: readonly ScenarioResult[]) {
  const { write = true } = options;
  const out = outFolderOf(options);
  if (!write) return undefined;
  const listed = listedReports(out);
  if (!listed && files.length < 2) return undefined;
  if (isWhole) return updateIndex(out, files.map(scenarioName), results, write);
  const isOwn = project && resolve(out) === resolve(within(project.folder, project.settings.out ?? "reports"));
  const own = isOwn ? await scenariosOf(project, false) : [];
  if (own.length > 0)
    return listed || own.length > 1 ? updateIndex(out, own.map(scenarioName), results, write) : undefined;
  const added = files.map(scenarioName).filter((name) => !listed?.includes(name));
  return updateIndex(out, added.length > 0 ? [...(listed ?? []), ...added].sort() : (listed ?? []), results, write);
}

/** Writes or verifies the index. A damaged manifest stops that, and is told once. */
export function indexOf(plan: Plan, results: readonly ScenarioResult[], diagnostics: Diagnostics) {
  const told = results.flatMap((result) => result.diagnostics.map(({ message }) => message));
  return updatedIndex(plan, results).catch((error) => {
    if (!told.includes(error.message)) diagnostics.absorb(error, undefined);
    return undefined;
  });
}

/** What `hamlet run` does. The scenarios share one executor. */
export async function runProject(given: ProjectRunOptions = {}): Promise<ProjectResult> {
  const diagnostics = new Diagnostics();
  const plan = await planOf(given, diagnostics, true);
  const shared = plan && diagnostics.attempt(undefined, () => executorFor(plan.options));
  if (!plan || !shared) return projectResult([], diagnostics);
  const { files, optionsFor } = plan;
  const known = files.map((file) => replayed(file, optionsFor(file)));
  if (!(await declaresAll(plan, diagnostics, known))) return projectResult([], diagnostics);
  const start = async (file: string, i: number) => known[i] ?? performed(file, { ...optionsFor(file), shared });
  // One machine takes the scenarios in turn, which bounds its memory. A cluster takes them all at once.
  const started = given.executor === "slurm" ? files.map(start) : [];
  void Promise.allSettled(started);
  const results: ScenarioResult[] = [];
  try {
    for (const [i, file] of files.entries()) {
      results.push(await (started[i] ?? start(file, i)));
      given.onResult?.(results[i], files.length);
    }
  } catch (error) {
    // The reports that were written before an interruption stand, so the index has to agree with them.
    if (results.length > 0) await indexOf(plan, results, diagnostics);
    throw error;
  } finally {
    await shared.close();
  }
  return projectResult(results, diagnostics, await indexOf(plan, results, diagnostics));
}

/** What `hamlet verify` does: a run that writes no report, and names the files that differ from what it would write. */
export function verifyProject(given: Omit<ProjectRunOptions, "write"> = {}): Promise<ProjectResult> {
  return runProject({ ...given, write: "verify" });
}

/** What `hamlet check` does. */
export async function checkProject(given: ProjectRunOptions = {}): Promise<ProjectResult> {
  const diagnostics = new Diagnostics();
  const plan = await planOf(given, diagnostics, false);
  const results: ScenarioResult[] = [];
  if (plan && (await declaresAll(plan, diagnostics)))
    for (const [i, file] of plan.files.entries()) {
      results.push(await checkScenario(file, plan.optionsFor(file)));
      given.onResult?.(results[i], plan.files.length);
    }
  return projectResult(results, diagnostics);
}

/** Does `work` on one file under the project's settings. A fault of the project's takes the place of its result. */
export async function inProject<Result extends ScenarioResult>(
  file: string,
  given: Omit<ProjectOptions, "files">,
  work: (options: ScenarioOptions) => Promise<Result>,
): Promise<Result | ScenarioResult> {
  const diagnostics = new Diagnostics();
  const plan = await planOf({ ...given, files: [file], out: "." }, diagnostics, false);
  if (plan && (await declaresAll(plan, diagnostics))) return work(plan.optionsFor(file));
  return { file, values: {}, checks: [], tasks: [], inputs: [], diagnostics: diagnostics.list(), exitCode: 2 };
}
