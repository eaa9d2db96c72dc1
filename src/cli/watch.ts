import type { Command } from "commander";
import { addRunFlags, examples, type Flags, filesArgument, optionsOf, wholeNumber } from "./flags.js";
import { interruptibly } from "./interrupt.js";
import { printFault, printProject, say } from "./print.js";
import { narration } from "./run.js";

export function addWatchCommand(program: Command): void {
  addRunFlags(program.command("watch"))
    .description("run again on every save, and show the reports on a page that reloads itself")
    .argument(...filesArgument)
    .option("--port <n>", "the page's port on 127.0.0.1 (default: any that is free)", wholeNumber(0, 65535))
    .option("--no-serve", "serve no page")
    .addHelpText("after", examples("watch --profile quick", "watch market.ham --port 8000"))
    .action((files: string[], { port, serve, ...flags }: Flags & { port?: number; serve: boolean }) =>
      interruptibly(flags, async (signal) => {
        const [{ watchProject }, { projectFolderOf }, { checkProject }] = await Promise.all([
          import("../run/watch/index.js"),
          import("../run/project/plan.js"),
          import("../run/project/run.js"),
        ]);
        if (files.length === 0 && projectFolderOf({}) === undefined) {
          printFault((await checkProject()).diagnostics);
          process.exitCode = 2;
          return;
        }
        const watcher = await watchProject({
          ...optionsOf(flags),
          ...narration("run"),
          files,
          port: serve && port,
          onRun(result) {
            printProject(result, "run");
            say(`Watching for changes${watcher.url ? `; the reports are at ${watcher.url}` : ""}`);
          },
        });
        if (watcher.url) say(`Serving ${watcher.url} until Ctrl-C`);
        signal?.addEventListener("abort", () => void watcher.close());
        await watcher.closed;
      }),
    );
}
