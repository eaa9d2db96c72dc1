import { resolve } from "node:path";
import { fetchSource, isAddress, localPath } from "../data/source.js";
import { decodeSource } from "../data/text.js";
import { Diagnostics } from "../language/diagnostics.js";
import { checkSource, type Scenario } from "../scenario/check.js";
import type { DataServices } from "../scenario/data.js";
import { plainValues } from "../scenario/document.js";
import { Execution } from "../scenario/execute.js";
import { openSource, readSourceBytes } from "../scenario/reading.js";
import { isColumn } from "../values/access.js";
import { cellsOf } from "../values/display.js";
import { Unavailable } from "../values/evaluate.js";
import type { Value } from "../values/value.js";
import { sha256 } from "./digest.js";
import {
  backendOf,
  dataPlacesOf,
  overridesOf,
  type PlainValue,
  type ScenarioOptions,
  type ScenarioResult,
} from "./options.js";
import type { TaskRunner } from "./tasks.js";
import { undeclared } from "./undeclared.js";

function plain(value: Value): PlainValue {
  const cell = (item: Value) => (typeof item === "string" || Number.isFinite(item) ? (item as string | number) : null);
  return isColumn(value) ? cellsOf(value).map(cell) : cell(value);
}

/** A scenario file from its reading to its result: what `run`, `check` and the other commands share. */
export class OpenScenario {
  readonly diagnostics = new Diagnostics();
  /** The hash of every file that was read, by its path. One that could not be read has none. */
  readonly inputs = new Map<string, string | undefined>();
  /** Absent after a syntax error. */
  readonly scenario?: Scenario;

  constructor(
    readonly file: string,
    readonly options: ScenarioOptions,
  ) {
    const read = (path: string) => {
      this.inputs.set(path, undefined);
      const bytes = readSourceBytes(path);
      this.inputs.set(path, sha256(bytes));
      return decodeSource(bytes);
    };
    const source = this.diagnostics.attempt(undefined, () => openSource(resolve(file), file, read, "H702"));
    this.scenario = source && checkSource(source, { read, overrides: overridesOf(options) }, this.diagnostics);
    if (!options.lenient) this.requireDeclared();
  }

  get failed(): boolean {
    return this.diagnostics.errorCount > 0;
  }

  /** The scenario with its data read, if all is well so far. Without a `runner` it runs and downloads nothing. */
  async prepare(
    runner?: Pick<TaskRunner, "run" | "remember">,
    downloads = runner !== undefined,
  ): Promise<Execution | undefined> {
    if (!this.scenario || this.failed) return undefined;
    const execution = new Execution(this.scenario, {
      backend: backendOf(this.options),
      replacements: new Map(Object.entries(this.options.data ?? {})),
      fetch: (request) => this.fetch(request, !downloads),
      run: (task, experiment, part) => runner?.run(task, experiment, part) ?? Promise.reject(new Unavailable()),
      remember: (what, compute) => runner?.remember(what, compute) ?? compute(),
    });
    await execution.prepare();
    return this.failed ? undefined : execution;
  }

  result(rest: Partial<Pick<ScenarioResult, "checks" | "tasks" | "report">> = {}): ScenarioResult {
    const { checks = [], tasks = [], report } = rest;
    const values = this.scenario ? plainValues(this.scenario.store) : [];
    const fallsShort = checks.some(({ kind, holds }) => kind === "check" && !holds) || !!report?.stale.length;
    return {
      file: this.file,
      values: Object.fromEntries(values.map(([name, value]) => [name, plain(value)])),
      checks,
      tasks,
      diagnostics: this.diagnostics.list(),
      report,
      inputs: [...this.inputs.keys()],
      declared: this.declared(),
      exitCode: this.failed ? 2 : fallsShort ? 1 : 0,
    };
  }

  declared(): ScenarioResult["declared"] {
    const program = this.scenario?.store.program;
    const named = (kind: string) =>
      program?.own.filter((key) => program.namespace.declaration(key).kind === kind) ?? [];
    return program && { lets: named("let"), data: named("data") };
  }

  private requireDeclared(): void {
    const declared = this.declared();
    for (const problem of declared ? undeclared(this.options, declared, this.file) : []) this.diagnostics.add(problem);
  }

  private async fetch(request: Parameters<DataServices["fetch"]>[0], checking: boolean) {
    const isLocal = !isAddress(request.location);
    if (isLocal) this.inputs.set(localPath(request), undefined);
    const fetching = fetchSource({ ...request, ...dataPlacesOf(this.options), ...(checking && { offline: true }) });
    const fetched = await (checking && !isLocal ? fetching.catch(() => Promise.reject(new Unavailable())) : fetching);
    if (isLocal && fetched.path) this.inputs.set(fetched.path, fetched.sha256);
    return fetched;
  }
}
