import type { Command } from "commander";
import type { ScenarioResult } from "../run/options.js";
import { checkScenario, runScenario } from "../run/scenario.js";
import { addRunFlags, addScenarioFlags, type Flags, optionsOf } from "./flags.js";
import { jsonOf, printJson, printResult } from "./print.js";
import { ProgressBar } from "./progress.js";

async function forEachScenario(
  files: readonly string[],
  flags: Flags,
  wrote: boolean,
  work: (file: string) => Promise<ScenarioResult>,
) {
  for (const file of files) {
    const result = await work(file);
    printResult(result, { wrote });
    if (flags.json) printJson(jsonOf(result, files.length > 1));
    process.exitCode = Math.max(Number(process.exitCode ?? 0), result.exitCode);
  }
}

export function addRunCommands(program: Command): void {
  addRunFlags(program.command("run"))
    .description("run scenarios and write their reports")
    .argument("<files...>", "scenario files")
    .option("--json", "print one JSON object for each scenario")
    .action((files: string[], flags: Flags) => {
      const bar = new ProgressBar();
      const run = (file: string) =>
        runScenario(file, { ...optionsOf(flags), onProgress: bar.update }).finally(() => bar.clear());
      return forEachScenario(files, flags, true, run);
    });
  addScenarioFlags(program.command("check"))
    .description("report every error, and run nothing")
    .argument("<files...>", "scenario files")
    .option("--json", "print one JSON object for each scenario")
    .action((files: string[], flags: Flags) =>
      forEachScenario(files, flags, false, (file) => checkScenario(file, optionsOf(flags))),
    );
}
