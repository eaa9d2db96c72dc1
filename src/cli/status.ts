import type { Command } from "commander";
import type { ScenarioStatus } from "../run/status.js";
import {
  addPlaceFlags,
  addScenarioFlags,
  backendOption,
  examples,
  type Flags,
  filesArgument,
  optionsOf,
} from "./flags.js";
import { print, printDiagnostics, printFault, printJson, say } from "./print.js";

const verdicts = {
  current: "up to date",
  stale: "the report is stale",
  missing: "there is no report yet",
  unknown: "it needs a run",
};

const staleLines = (paths: readonly string[]) => paths.map((path) => `  stale: ${path}`);

function linesOf({ file, report, tasks, edited, stale, exitCode }: ScenarioStatus): string[] {
  return [
    `${file}: ${exitCode === 0 ? verdicts[report] : "it has errors"}`,
    ...edited.map((path) => `  edited since the last run: ${path}`),
    ...tasks.map(({ name, status, reason }) => `  ${name}: ${status}${reason ? `; ${reason}` : ""}`),
    ...staleLines(stale),
  ];
}

export function addStatusCommand(program: Command): void {
  addPlaceFlags(addScenarioFlags(program.command("status")))
    .description("say what a run would redo, and why")
    .argument(...filesArgument)
    .addOption(backendOption())
    .option("--json", "print one JSON object for each scenario")
    .addHelpText("after", examples("status", "status market.ham --profile paper"))
    .action(async (files: string[], flags: Flags) => {
      const { projectStatus } = await import("../run/status.js");
      const { scenarios, diagnostics, index, exitCode } = await projectStatus({ ...optionsOf(flags), files });
      if (scenarios.length === 0) printFault(diagnostics, flags.json);
      for (const scenario of scenarios) {
        const { exitCode: _, ...status } = scenario;
        printDiagnostics(status.diagnostics);
        if (flags.json) printJson(status);
        else print(linesOf(scenario).join("\n"));
      }
      if (scenarios.length > 0) printDiagnostics(diagnostics);
      if (index?.stale.length)
        (flags.json ? say : print)(["the index is stale", ...staleLines(index.stale)].join("\n"));
      process.exitCode = exitCode;
    });
}
