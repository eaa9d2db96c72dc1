import { dirname, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Diagnostics } from "../../language/diagnostics.js";
import { renderDiagnostic } from "../../language/render.js";
import { projectFileName } from "../project/file.js";
import { planOf, projectFolderOf } from "../project/plan.js";
import { type ProjectResult, type ProjectRunOptions, runProject } from "../project/run.js";
import { LiveServer, type Site } from "./server.js";
import { stampOf } from "./stamp.js";

export interface WatchOptions extends Omit<ProjectRunOptions, "write" | "wait" | "signal"> {
  /** The page's port on 127.0.0.1. Left out, the system picks one; with `false` there is no page. */
  readonly port?: number | false;
  /** Called after each run that a later save did not cut short. */
  onRun?(result: ProjectResult): void;
}

export interface Watcher {
  /** The address of the live page. */
  readonly url?: string;
  /** Settles when the watcher has stopped. */
  readonly closed: Promise<void>;
  close(): Promise<void>;
}

// Polling sees what the system's notifications miss: a network drive, a file that is replaced, one that is yet to exist.
const pollEvery = 150;

/** Tells when a file that the scenarios read, or the list of scenarios, has changed. */
class Lookout {
  private stamps = new Map<string, string>();
  private listing = "";

  constructor(private readonly options: WatchOptions) {}

  /** Starts from how things are now. */
  async reset(): Promise<void> {
    const paths = [...this.stamps.keys(), ...(await this.roots())];
    this.stamps = new Map(paths.map((path) => [path, stampOf(path).text]));
    this.listing = (await this.roots()).join("\0");
  }

  /** A file that a run has come upon may have been saved since the run began. */
  learn(inputs: readonly string[], began: number): void {
    for (const path of inputs.filter((input) => !this.stamps.has(input))) {
      const { text, changedAt } = stampOf(path);
      this.stamps.set(path, changedAt > began && changedAt <= Date.now() ? "unseen" : text);
    }
  }

  async hasChanged(): Promise<boolean> {
    const isEdited = [...this.stamps].some(([path, stamp]) => stampOf(path).text !== stamp);
    return isEdited || this.listing !== (await this.roots()).join("\0");
  }

  private async roots(): Promise<string[]> {
    const { files = [] } = this.options;
    const folder = projectFolderOf(this.options);
    const listed = files.length > 0 ? files : ((await planOf(this.options, new Diagnostics(), false))?.files ?? []);
    return [...(folder === undefined ? [] : [join(folder, projectFileName)]), ...listed.map((file) => resolve(file))];
  }
}

function siteOf({ scenarios, diagnostics, index }: ProjectResult, before: Site): Site {
  const faults = [diagnostics, ...scenarios.map((scenario) => scenario.diagnostics)].flat();
  const errors = faults
    .filter(({ severity }) => severity === "error")
    .map(renderDiagnostic)
    .join("\n\n");
  const first = scenarios.find(({ report }) => report)?.report;
  if (!first) return { ...before, errors };
  return { folder: dirname(first.folder), only: index && scenarios.length > 1 ? undefined : first.name, errors };
}

async function keepRunning(options: WatchOptions, server: LiveServer | undefined, stop: AbortSignal): Promise<void> {
  const lookout = new Lookout(options);
  let site: Site = { errors: "" };
  while (!stop.aborted) {
    await lookout.reset();
    const began = Date.now();
    const superseded = new AbortController();
    const onInputs = (paths: readonly string[]) => lookout.learn(paths, began);
    const onResult: WatchOptions["onResult"] = (result, count) => {
      onInputs(result.inputs);
      options.onResult?.(result, count);
    };
    const watched = { ...options, signal: superseded.signal, onInputs, onResult };
    const running = runProject(watched).then((result) => {
      site = siteOf(result, site);
      server?.show(site);
      options.onRun?.(result);
    });
    let hasCrashed = false;
    running.catch(() => {
      hasCrashed = true;
    });
    do await setTimeout(pollEvery);
    while (!stop.aborted && !hasCrashed && !(await lookout.hasChanged()));
    superseded.abort();
    await running.catch((error) => {
      if (error !== superseded.signal.reason) throw error;
    });
  }
}

/** What `hamlet watch` does: runs now, and again after every save. A save stops the run under way, whose work is kept. */
export async function watchProject(options: WatchOptions = {}): Promise<Watcher> {
  const { port = 0 } = options;
  const server = port === false ? undefined : new LiveServer();
  const url = await server?.listen(Number(port));
  const stop = new AbortController();
  const closed = keepRunning(options, server, stop.signal).finally(() => server?.close());
  return {
    url,
    closed,
    close() {
      stop.abort();
      return closed;
    },
  };
}
