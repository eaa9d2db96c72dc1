import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { packageRoot } from "../scenario/installation.js";
import type { Checked, CheckRequest } from "./checker.js";

/** A `let` or a model can be of any size, so checks run in a thread that can be stopped, one at a time. */
export class Checking {
  /** In seconds. */
  patience = 10;
  private worker?: Worker;
  private last: Promise<unknown> = Promise.resolve();

  /** Gives the reason, as a clause, if the check did not finish. */
  check(request: CheckRequest): Promise<Checked | string> {
    const result = this.last.then(() => this.run(request));
    this.last = result;
    return result;
  }

  private async run(request: CheckRequest): Promise<Checked | string> {
    const signal = AbortSignal.timeout(Math.ceil(1000 * this.patience));
    try {
      this.worker ??= new Worker(join(packageRoot, "dist", "hamlet.js"), {
        argv: ["lsp"],
        resourceLimits: { maxOldGenerationSizeMb: 1024 },
      }).on("error", () => undefined);
      this.worker.postMessage(request);
      const [checked] = await once(this.worker, "message", { signal });
      return checked;
    } catch (error) {
      void this.worker?.terminate();
      this.worker = undefined;
      return signal.aborted ? `it takes more than ${this.patience} s` : `it failed (${String(error)})`;
    }
  }
}
