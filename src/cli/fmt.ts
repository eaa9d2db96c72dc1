import { existsSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { Diagnostics } from "../language/diagnostics.js";
import { counted } from "../values/format.js";
import { examples } from "./flags.js";
import { print, printDiagnostics, say } from "./print.js";

async function formatInput(check: boolean): Promise<number> {
  const { formatBytes } = await import("../run/format.js");
  const given = await buffer(process.stdin);
  const { bytes, diagnostics } = formatBytes(given, "standard input");
  printDiagnostics(diagnostics);
  // An editor that filters its text through the command gets it back even after an error.
  if (!check) process.stdout.write(bytes);
  return diagnostics.length > 0 ? 2 : Number(check && !given.equals(bytes));
}

async function formatFiles(named: readonly string[], check: boolean): Promise<number> {
  const { formatFile, projectSources, sourcesIn } = await import("../run/format.js");

  const faults = new Diagnostics();
  const files = named.length === 0 ? await projectSources(faults) : [];
  for (const path of named)
    files.push(
      ...(existsSync(path) && statSync(path).isDirectory()
        ? (await sourcesIn(path)).map((file) => join(path, relative(path, file)))
        : [path]),
    );
  const results = [...new Set(files)].map((file) => {
    const result = faults.attempt(undefined, () => formatFile(file, check));
    printDiagnostics(result?.diagnostics ?? []);
    if (result?.changed) print(file);
    return result;
  });
  printDiagnostics(faults.list());
  const changed = results.filter((result) => result?.changed).length;
  const failed = results.filter((result) => result?.diagnostics.length !== 0).length;
  const summary = `${changed} of ${counted(results.length, "file")} ${check ? "would change" : "changed"}`;
  say(failed > 0 ? `${summary}; ${failed} could not be formatted` : summary);
  return failed + faults.errorCount > 0 ? 2 : Number(check && changed > 0);
}

export function addFormatCommand(program: Command): void {
  program
    .command("fmt")
    .description("put scenarios in the standard layout")
    .argument("[files...]", "files, folders, or - for standard input (default: the project's, and those they use)")
    .option("--check", "change nothing, and exit with 1 if a file would change")
    .addHelpText("after", examples("fmt", "fmt --check scenarios"))
    .action(async (files: string[], { check = false }: { check?: boolean }) => {
      process.exitCode = await (files.join() === "-" ? formatInput(check) : formatFiles(files, check));
    });
}
