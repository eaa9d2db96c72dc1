import type { Command } from "commander";
import { checkProject, type ProjectResult, type ProjectRunOptions, runProject } from "../run/project/run.js";
import { addRunFlags, addScenarioFlags, examples, type Flags, filesArgument, optionsOf } from "./flags.js";
import { interruptibly } from "./interrupt.js";
import { jsonOf, type Mode, printFault, printJson, printProject, printResult, say } from "./print.js";
import { ProgressBar } from "./progress.js";

/** The options that show a run as it goes. */
export function narration(mode: Mode, json = false, bar = new ProgressBar()): ProjectRunOptions {
  return {
    onProgress: bar.update,
    onNotice(line) {
      bar.clear();
      say(line);
    },
    onResult(result, scenarios) {
      bar.clear();
      printResult(result, mode);
      if (json) printJson(jsonOf(result, scenarios > 1));
    },
  };
}

function action(mode: Mode, work: (options: ProjectRunOptions) => Promise<ProjectResult>) {
  return (files: string[], flags: Flags) =>
    interruptibly(flags, async (signal) => {
      const result = await work({ ...optionsOf(flags), ...narration(mode, flags.json), files, signal });
      if (result.scenarios.length === 0) printFault(result.diagnostics, flags.json);
      else printProject(result, mode);
      process.exitCode = result.exitCode;
    });
}

export function addRunCommands(program: Command): void {
  const json = ["--json", "print one JSON object for each scenario"] as const;
  addRunFlags(program.command("run"))
    .description("run scenarios and write their reports")
    .argument(...filesArgument)
    .option("--no-wait", "with Slurm: submit and return; run again to collect")
    .option(...json)
    .addHelpText(
      "after",
      examples(
        "run",
        "run --profile quick",
        "run market.ham --set replicates=50 --data prices=dax.csv",
        "run --executor slurm --no-wait",
      ),
    )
    .action(action("run", runProject));
  addScenarioFlags(program.command("check"))
    .description("report every error, and run nothing")
    .argument(...filesArgument)
    .option(...json)
    .addHelpText("after", examples("check", "check market.ham --json"))
    .action(action("check", checkProject));
  addRunFlags(program.command("verify"))
    .description("name the report files that are not what a run would write, and exit 1 if there are any")
    .argument(...filesArgument)
    .option(...json)
    .addHelpText("after", examples("verify", "verify --no-cache --profile paper"))
    .action(action("verify", (options) => runProject({ ...options, write: "verify" })));
}
