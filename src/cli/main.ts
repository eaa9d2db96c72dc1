#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { toDiagnostic } from "../language/diagnostics.js";
import { HamletError } from "../language/problem.js";
import { systemReason } from "../language/system.js";
import { version } from "../scenario/installation.js";
import { addCacheCommand } from "./cache.js";
import { addDataCommand } from "./data.js";
import { addExplainCommand } from "./explain.js";
import { addExportCommand } from "./export.js";
import { examples } from "./flags.js";
import { addFormatCommand } from "./fmt.js";
import { addGraphCommand } from "./graph.js";
import { addInitCommand } from "./init.js";
import { addLspCommand } from "./lsp.js";
import { jsonOfFault, printFault, printJson } from "./print.js";
import { addRunCommands } from "./run.js";
import { addStatusCommand } from "./status.js";
import { addWatchCommand } from "./watch.js";

const commands = [
  addInitCommand,
  addRunCommands,
  addStatusCommand,
  addWatchCommand,
  addExportCommand,
  addCacheCommand,
  addExplainCommand,
  addGraphCommand,
  addDataCommand,
  addFormatCommand,
  addLspCommand,
];

const seeHelp = "See `hamlet --help`, or `hamlet COMMAND --help`.";

const program = new Command("hamlet")
  .description("Simulate and estimate heterogeneous-agent models of financial markets.")
  .version(version)
  .showHelpAfterError(seeHelp)
  .addHelpText("after", examples("init my-paper", "run market.ham", "watch --profile quick", "run --help"))
  .exitOverride();
for (const add of commands) add(program);

// A reader such as `head` may leave before the end, and the work goes on without it.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  const message = `The output cannot be written: ${systemReason(error)}.`;
  printFault([toDiagnostic({ code: "H702", message, help: "Mend that, or send it elsewhere." })]);
  process.exit(2);
});

const json = process.argv.includes("--json");

/** Commander has told standard error already. */
function refused({ code, message }: CommanderError): void {
  const cause = code === "commander.help" ? "No command is named." : message.replace(/^error: /, "");
  const problem = { code: "H701", message: cause.charAt(0).toUpperCase() + cause.slice(1), help: seeHelp } as const;
  if (json) printJson(jsonOfFault([toDiagnostic(problem)]));
  process.exitCode = 2;
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) refused(error);
  } else if (error instanceof HamletError) {
    printFault([toDiagnostic(error.problem)], json);
    process.exitCode = 2;
  } else throw error;
}
