import { parentPort } from "node:worker_threads";
import { Diagnostics } from "../language/diagnostics.js";
import type { Problem } from "../language/problem.js";
import type { Source } from "../language/source.js";
import { stampOf } from "../run/watch/stamp.js";
import { checkSource } from "../scenario/check.js";
import { readerOf } from "./paths.js";

export interface CheckRequest {
  readonly source: Source;
  readonly unsaved: ReadonlyMap<string, string>;
}

export interface Checked {
  readonly problems: readonly Problem[];
  /** The other files that it tried to read, each with its stamp from before that. */
  readonly inputs: Map<string, string>;
}

function check({ source, unsaved }: CheckRequest): Checked {
  const diagnostics = new Diagnostics();
  const inputs = new Map<string, string>();
  const read = readerOf(unsaved, (path) => inputs.set(path, inputs.get(path) ?? stampOf(path).text));
  diagnostics.attempt(undefined, () => checkSource(source, { read }, diagnostics));
  return { problems: diagnostics.all(), inputs };
}

/** The thread that checks scenarios for the language server. It reads no data and runs no experiment. */
export function serveChecks(): void {
  parentPort?.on("message", (request: CheckRequest) => parentPort?.postMessage(check(request)));
}
