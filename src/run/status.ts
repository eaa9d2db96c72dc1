import { resolve } from "node:path";
import type { Backend } from "../engine/index.js";
import type { Task } from "../experiments/task.js";
import { type Diagnostic, Diagnostics } from "../language/diagnostics.js";
import { listed } from "../language/suggest.js";
import { documentOf } from "../scenario/document.js";
import type { Execution } from "../scenario/execute.js";
import { Unavailable } from "../values/evaluate.js";
import { counted } from "../values/format.js";
import { changeOf } from "./aspects.js";
import { Cache } from "./cache.js";
import { numbersOf, textOf } from "./entry.js";
import { OpenScenario } from "./open.js";
import { backendOf, cacheFolderOf, reportFolderOf, type ScenarioOptions } from "./options.js";
import { aboutFolder } from "./output.js";
import { publish } from "./perform.js";
import { shown } from "./project/file.js";
import { type ProjectOptions, planOf } from "./project/plan.js";
import { declaresAll, indexOf, type ProjectResult, projectResult } from "./project/run.js";
import { sizeOf } from "./ranges.js";
import { editedSince, replay } from "./replay.js";
import { gather, historyOf, keyOf, taskName, valueKey } from "./tasks.js";

export interface TaskStatus {
  readonly name: string;
  /** One that is "waiting" reads a stale one, so only a run can tell whether it has to be redone. */
  readonly status: "cached" | "stale" | "waiting";
  readonly reason?: string;
}

export interface ScenarioStatus {
  readonly file: string;
  readonly tasks: readonly TaskStatus[];
  /** It is "unknown" while something that it shows has yet to be computed. */
  readonly report: "current" | "stale" | "missing" | "unknown";
  /** The report's files that a run would change. */
  readonly stale: readonly string[];
  /** The scenario, used, parameter and data files that differ from those of the last run. */
  readonly edited: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  readonly exitCode: 0 | 2;
}

/** Stands in for the task runner: it gives what the cache has, and notes why it lacks the rest. */
class Inspector {
  readonly reasons = new Map<string, string>();
  /** A report's own computations are short, and needed to tell whether it is current. */
  mayCompute = false;

  constructor(
    private readonly scenario: string,
    private readonly cache: Cache,
    private readonly backend: Backend,
  ) {}

  async run(task: Task, experiment: string, part?: string): Promise<Float64Array> {
    const { key, aspects } = keyOf(task, this.backend);
    const { rows, missing } = gather(this.cache, key, task);
    if (missing.length === 0) return rows;
    const history = this.cache.read(historyOf(this.scenario, taskName(experiment, part)));
    const before = new Map(Object.entries(JSON.parse(textOf(history) ?? "{}")));
    const changed = Object.keys(aspects).filter((name) => before.get(name) !== aspects[name]);
    const left = sizeOf(missing);
    const reason =
      left < task.items
        ? `${counted(task.items - left, "item is", "items are")} in the cache, and ${counted(left, "is", "are")} to do`
        : !history
          ? "it has not been run"
          : changed.length > 0
            ? changeOf(changed)
            : "its results are not in the cache";
    if (!this.reasons.has(experiment)) this.reasons.set(experiment, part === undefined ? reason : `${part}: ${reason}`);
    throw new Unavailable();
  }

  remember(what: unknown, compute: () => Float64Array): Float64Array {
    const kept = this.cache.readValue(valueKey(what, this.backend));
    if (kept) return numbersOf(kept);
    if (this.mayCompute) return compute();
    throw new Unavailable();
  }
}

function tasksOf({ scenario: { store, order } }: Execution, reasons: ReadonlyMap<string, string>): TaskStatus[] {
  const { program } = store;
  const awaited = new Map<string, string[]>();
  for (const [key, reads] of order) {
    const lacking = reads.filter((read) => !store.has(read));
    const isCause = (read: string) => program.definition(read).kind === "experiment" || !awaited.get(read)?.length;
    awaited.set(key, [...new Set(lacking.flatMap((read) => (isCause(read) ? [read] : (awaited.get(read) ?? []))))]);
  }
  return program.own
    .filter((name) => program.definition(name).kind === "experiment")
    .map((name): TaskStatus => {
      const causes = awaited.get(name) ?? [];
      if (store.has(name)) return { name, status: "cached" };
      if (causes.length > 0) return { name, status: "waiting", reason: `it reads ${listed(causes)}` };
      return { name, status: "stale", reason: reasons.get(name) ?? "its results are not in the cache" };
    });
}

async function statusOf(file: string, given: ScenarioOptions): Promise<ScenarioStatus> {
  const options = { ...given, write: "verify" as const };
  const cache = new Cache(cacheFolderOf(options), true);
  const known = replay(file, options, cache);
  if (known) {
    const tasks = known.tasks.map(({ name }) => ({ name, status: "cached" as const }));
    return { file, tasks, report: "current", stale: [], edited: [], diagnostics: known.diagnostics, exitCode: 0 };
  }
  const open = new OpenScenario(file, options);
  const inspector = new Inspector(resolve(file), cache, backendOf(options));
  const execution = await open.prepare(inspector, false);
  await execution?.settle();
  const isWhole =
    execution && !open.failed && [...execution.scenario.order.keys()].every((key) => execution.scenario.store.has(key));
  inspector.mayCompute = true;
  const document = isWhole ? documentOf(execution) : undefined;
  const stale = document && !open.failed ? (await publish(document, open, cache))?.report.stale : undefined;
  const exists = open.diagnostics.attempt(undefined, () => aboutFolder(reportFolderOf(file, options))) !== undefined;
  return {
    file,
    tasks: execution && !open.failed ? tasksOf(execution, inspector.reasons) : [],
    report: !exists ? "missing" : !stale ? "unknown" : stale.length > 0 ? "stale" : "current",
    stale: exists ? (stale ?? []) : [],
    edited: editedSince(file, cache, open.inputs).map(shown),
    diagnostics: open.diagnostics.list(),
    exitCode: open.failed ? 2 : 0,
  };
}

/** What `hamlet status` does: says what a run would redo, and why. It runs no experiment and writes nothing. */
export async function projectStatus(given: ProjectOptions = {}): Promise<ProjectResult<ScenarioStatus>> {
  const diagnostics = new Diagnostics();
  const plan = await planOf(given, diagnostics, false);
  const scenarios: ScenarioStatus[] = [];
  if (plan && (await declaresAll(plan, diagnostics)))
    for (const file of plan.files) scenarios.push(await statusOf(file, plan.optionsFor(file)));
  // The index is drawn from the reports, so it can be judged only once they are current.
  const index =
    plan && scenarios.length > 0 && scenarios.every(({ report }) => report === "current")
      ? await indexOf({ ...plan, options: { ...plan.options, write: "verify" } }, [], diagnostics)
      : undefined;
  const result = projectResult(scenarios, diagnostics, index);
  return result.exitCode === 1 ? { ...result, exitCode: 0 } : result;
}
