#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { toDiagnostic } from "../language/diagnostics.js";
import { HamletError } from "../language/problem.js";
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
import { printFault } from "./print.js";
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

const program = new Command("hamlet")
  .description("Simulate and estimate heterogeneous-agent models of financial markets.")
  .version(version)
  .showHelpAfterError("See `hamlet --help`, or `hamlet COMMAND --help`.")
  .addHelpText("after", examples("init my-paper", "run market.ham", "watch --profile quick", "run --help"))
  .exitOverride();
for (const add of commands) add(program);

// A reader such as `head` may leave before the end.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof HamletError) {
    printFault([toDiagnostic(error.problem)], process.argv.includes("--json"));
    process.exitCode = 2;
  } else throw error;
}
