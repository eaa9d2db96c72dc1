import { isMainThread } from "node:worker_threads";
import { type Command, Option } from "commander";
import { examples } from "./flags.js";

export function addLspCommand(program: Command): void {
  program
    .command("lsp")
    .description("serve an editor, by the Language Server Protocol")
    .option("--stdio", "talk over standard input and output, as it always does")
    // Some clients add this, and the protocol's library reads it.
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .addHelpText("after", examples("lsp --stdio"))
    .action(async () => {
      // The server starts this same command in a thread, to do its checks.
      if (isMainThread) (await import("../lsp/server.js")).serve();
      else (await import("../lsp/checker.js")).serveChecks();
    });
}
