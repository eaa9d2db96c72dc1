import { join, resolve } from "node:path";
import { documentOf } from "../scenario/document.js";
import { build, scenarioName } from "../scenario/installation.js";
import type { ReportDocument } from "../values/document.js";
import type { Cache } from "./cache.js";
import { digest } from "./digest.js";
import { textOf } from "./entry.js";
import { executorFor } from "./executors.js";
import { OpenScenario } from "./open.js";
import { backendOf, reportFolderOf, type ScenarioOptions, type ScenarioResult } from "./options.js";
import { differences, type Files, withManifest, writeFolder } from "./output.js";
import { TaskRunner } from "./tasks.js";

export interface Performance {
  readonly result: ScenarioResult;
  readonly inputs: OpenScenario["inputs"];
  /** The report and its manifest, if it was drawn. */
  readonly files?: Files;
}

/** A figure is kept for this build alone, so that no change to the drawing code can leave one stale. */
export async function draw(document: ReportDocument, cache: Cache): Promise<Files> {
  const { renderReport } = await import("../report/report.js");
  async function remember(what: unknown, compute: () => Promise<string>): Promise<string> {
    const key = digest(["figure", build, what]);
    const kept = textOf(cache.readValue(key));
    const figure = kept ?? (await compute());
    if (kept === undefined) cache.writeValue(key, Buffer.from(figure));
    return figure;
  }
  return renderReport(document, build === undefined ? {} : { remember });
}

/** Lends `work` a task runner, on threads of its own unless the options bring an executor. */
export async function withRunner<Result>(
  { file, options }: OpenScenario,
  cache: Cache,
  work: (runner: TaskRunner) => Promise<Result>,
): Promise<Result> {
  const executor = options.shared ?? executorFor(options);
  try {
    return await work(
      new TaskRunner({ ...options, backend: backendOf(options), cache, executor, scenario: resolve(file) }),
    );
  } finally {
    if (!options.shared) await executor.close();
  }
}

/** Draws the report, and writes or verifies it. There is none after an error. */
export function publish(document: ReportDocument, open: OpenScenario, cache: Cache) {
  return deliver(document, open, cache).catch((error) => void open.diagnostics.absorb(error, undefined));
}

async function deliver(document: ReportDocument, { file, options }: OpenScenario, cache: Cache) {
  const { write = true } = options;
  const { title, verdicts } = document;
  const folder = reportFolderOf(file, options);
  const files = write ? withManifest(await draw(document, cache), { title, verdicts }) : undefined;
  if (files && write === true) await writeFolder(folder, files, { mayBeLink: false });
  const { changed = [], obsolete = [] } = files && write === "verify" ? differences(folder, files) : {};
  const stale = [...changed, ...obsolete].map((name) => join(folder, name));
  return { files, report: { name: scenarioName(file), title, folder, stale } };
}

/** The phases of a run: check, read the data, run the experiments, judge, draw and write. An error stops those after it. */
export async function perform(file: string, options: ScenarioOptions, cache: Cache): Promise<Performance> {
  const open = new OpenScenario(file, options);
  const { diagnostics, inputs } = open;
  return withRunner(open, cache, async (runner) => {
    const execution = await open.prepare(runner);
    options.onInputs?.([...inputs.keys()]);
    await execution?.settle();
    const { ran, submitted } = runner;
    const own = open.scenario?.store.program.own ?? [];
    const tasks = own
      .filter((name) => execution?.experiments.has(name) || submitted.has(name))
      .map((name) => ({ name, status: submitted.has(name) ? "submitted" : ran.has(name) ? "ran" : "cached" }) as const);
    const isWhole = execution && !open.failed && submitted.size === 0;
    if (isWhole) execution.requireSettled();
    const document = isWhole ? documentOf(execution) : undefined;
    const published = document && !open.failed ? await publish(document, open, cache) : undefined;
    if (cache.failure) diagnostics.add(cache.failure);
    return {
      result: open.result({ checks: document?.verdicts, tasks, report: published?.report }),
      inputs,
      files: published?.files,
    };
  });
}
