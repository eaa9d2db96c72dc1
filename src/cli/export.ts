import { type Command, Option } from "commander";
import { fail } from "../language/problem.js";
import { printable } from "../language/render.js";
import { type ExportFormat, exportFormats } from "../run/export/formats.js";
import { addCacheFlags, addScenarioFlags, addWorkFlags, examples, type Flags, nonEmpty, optionsOf } from "./flags.js";
import { interruptibly } from "./interrupt.js";
import { printDiagnostics, say } from "./print.js";
import { ProgressBar } from "./progress.js";
import { narration } from "./run.js";

type ExportFlags = Flags & { readonly format?: ExportFormat };

async function exportAction(file: string, expression: string | undefined, flags: ExportFlags, signal?: AbortSignal) {
  const { out, format } = flags;
  const needsFolder = () =>
    fail(
      "H701",
      "Each figure or table is a file of its own.",
      "Name a folder with `--out`, or one expression to export.",
    );
  if (expression === undefined && out === undefined) needsFolder();
  if (format === "png" && out === undefined && process.stdout.isTTY)
    fail("H701", "A PNG cannot be shown on a terminal.", "Name a file with `--out`.");
  const { exportScenario } = await import("../run/export/index.js");
  const bar = new ProgressBar();
  const result = await exportScenario(file, {
    ...optionsOf(flags),
    ...narration("run", false, bar),
    expression,
    signal,
  });
  const { content, files, written } = result;
  bar.clear();
  printDiagnostics(result.diagnostics);
  if (written) for (const path of written) say(`wrote ${path}`);
  else if (files) needsFolder();
  else if (content) process.stdout.write(process.stdout.isTTY ? printable(Buffer.from(content).toString()) : content);
  process.exitCode = result.exitCode;
}

export function addExportCommand(program: Command): void {
  addWorkFlags(addCacheFlags(addScenarioFlags(program.command("export"))))
    .description("write a result as CSV, JSON or LaTeX, or charts as SVG or PNG")
    .argument("<file>", "a scenario file")
    .argument("[expression]", "a result or any expression (default: all of the report's figures or tables)")
    .addOption(
      new Option("--format <name>", "(default: by the ending of --out, or else csv or svg)").choices(exportFormats),
    )
    .option("-o, --out <path>", "the file to write, or the folder for several (default: standard output)", nonEmpty)
    .addHelpText(
      "after",
      examples(
        "export market.ham runs > runs.csv",
        "export market.ham 'median(runs.tails)' --format json",
        "export market.ham runs --out table.tex",
        "export market.ham 'line(runs[1].p)' --out price.png",
        "export market.ham --format png --out paper/figures",
      ),
    )
    .action((file: string, expression: string | undefined, flags: ExportFlags) =>
      interruptibly(flags, (signal) => exportAction(file, expression, flags, signal)),
    );
}
