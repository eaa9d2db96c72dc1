#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { toDiagnostic } from "../language/diagnostics.js";
import { HamletError } from "../language/problem.js";
import { version } from "../scenario/installation.js";
import { addDataCommand } from "./data.js";
import { addGraphCommand } from "./graph.js";
import { printDiagnostics, printJson } from "./print.js";
import { addRunCommands } from "./run.js";

const commands = [addRunCommands, addGraphCommand, addDataCommand];

const program = new Command("hamlet")
  .description("Simulate and estimate heterogeneous-agent models of financial markets.")
  .version(version)
  .showHelpAfterError("See `hamlet --help`, or `hamlet COMMAND --help`.")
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
    const diagnostics = [toDiagnostic(error.problem)];
    printDiagnostics(diagnostics);
    if (process.argv.includes("--json")) printJson({ values: {}, checks: [], tasks: [], diagnostics });
    process.exitCode = 2;
  } else throw error;
}
