import { parentPort } from "node:worker_threads";
import { Diagnostics } from "../language/diagnostics.js";
import type { Problem } from "../language/problem.js";
import type { Source } from "../language/source.js";
import { checkSource } from "../scenario/check.js";
import { readerOf } from "./paths.js";

export interface CheckRequest {
  readonly source: Source;
  readonly unsaved: ReadonlyMap<string, string>;
}

export interface Checked {
  readonly problems: readonly Problem[];
  /** The other files that it tried to read. */
  readonly inputs: ReadonlySet<string>;
}

function check({ source, unsaved }: CheckRequest): Checked {
  const diagnostics = new Diagnostics();
  const inputs = new Set<string>();
  diagnostics.attempt(undefined, () => checkSource(source, { read: readerOf(unsaved, inputs) }, diagnostics));
  return { problems: diagnostics.all(), inputs };
}

/** The thread that checks scenarios for the language server. It reads no data and runs no experiment. */
export function serveChecks(): void {
  parentPort?.on("message", (request: CheckRequest) => parentPort?.postMessage(check(request)));
}
