import { join } from "node:path";
import type { Diagnostic } from "../language/diagnostics.js";
import { printable, renderDiagnostic } from "../language/render.js";
import { tally } from "../report/verdicts.js";
import type { ScenarioResult } from "../run/options.js";
import type { ProjectResult } from "../run/project/run.js";
import { counted } from "../values/format.js";

/** Messages go to standard error, so that standard output holds only what a program asked for. */
export function say(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

const itemsInPiece = 100_000;

/** A long series would not fit in one string. */
function* piecesOf(value: unknown): Generator<string> {
  if (typeof value !== "object" || value === null) yield JSON.stringify(value);
  else if (Array.isArray(value)) {
    yield "[";
    for (let i = 0; i < value.length; i += itemsInPiece)
      yield (i > 0 ? "," : "") + JSON.stringify(value.slice(i, i + itemsInPiece)).slice(1, -1);
    yield "]";
  } else {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    yield "{";
    for (const [i, [name, field]] of fields.entries()) {
      yield `${i > 0 ? "," : ""}${JSON.stringify(name)}:`;
      yield* piecesOf(field);
    }
    yield "}";
  }
}

export function printJson(value: unknown): void {
  let text = "";
  for (const piece of piecesOf(value)) {
    text += piece;
    if (text.length < itemsInPiece) continue;
    process.stdout.write(text);
    text = "";
  }
  process.stdout.write(`${text}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) say(`${renderDiagnostic(diagnostic)}\n`);
}

/** What stopped a command before it came to any scenario. */
export function printFault(diagnostics: readonly Diagnostic[], json = false): void {
  printDiagnostics(diagnostics);
  if (json) printJson(jsonOfFault(diagnostics));
}

export function jsonOfFault(diagnostics: readonly Diagnostic[]) {
  return { values: {}, checks: [], tasks: [], diagnostics };
}

export type Mode = "run" | "check" | "verify";

function faultsOf({ diagnostics }: ScenarioResult): string[] {
  return (["error", "warning"] as const).flatMap((kind) => {
    const { length } = diagnostics.filter(({ severity }) => severity === kind);
    return length > 0 ? [counted(length, kind)] : [];
  });
}

/** A scenario's messages, and a line or a few on how it went. */
export function printResult(result: ScenarioResult, mode: Mode): void {
  const { file, tasks, checks, report } = result;
  printDiagnostics(result.diagnostics);
  const names = (status: string) => tasks.filter((task) => task.status === status).map(({ name }) => name);
  const work = ["ran", "cached", "submitted"].flatMap((status) =>
    names(status).length > 0 ? [`${status} ${names(status).join(", ")}`] : [],
  );
  say(`${file}: ${[...work, tally(checks), ...faultsOf(result)].filter(Boolean).join("; ") || "no errors"}`);
  for (const { kind, label, holds, evidence } of checks)
    if (!holds) say(`  ${kind === "check" ? "check FAILED" : "claim does not hold"}: ${label} (${evidence})`);
  if (report && mode === "run") say(`  report: ${join(report.folder, "index.html")}`);
  for (const path of report?.stale ?? []) say(`  stale: ${path}`);
}

/** What follows the last scenario. */
export function printProject({ scenarios, diagnostics, index }: ProjectResult, mode: Mode): void {
  printDiagnostics(diagnostics);
  if (index && mode === "run" && scenarios.length > 1) say(`index: ${join(index.folder, "index.html")}`);
  for (const path of index?.stale ?? []) say(`stale: ${path}`);
  if (scenarios.some(({ tasks }) => tasks.some(({ status }) => status === "submitted")))
    say("The jobs are with Slurm. Run the same command again to collect them.");
  if (mode !== "verify") return;
  const stale = scenarios.reduce((total, { report }) => total + (report?.stale.length ?? 0), index?.stale.length ?? 0);
  if (stale > 0)
    say(`${counted(stale, "file is", "files are")} not what a run would write. \`hamlet run\` mends that.`);
  else if (scenarios.every(({ report }) => report)) say("The reports are up to date.");
}

/** The object of `--json`. */
export function jsonOf({ file, values, checks, tasks, diagnostics }: ScenarioResult, withFile: boolean) {
  return {
    ...(withFile && { file }),
    values,
    checks: checks.map(({ kind, label, holds }) => ({ kind, label, holds })),
    tasks,
    diagnostics,
  };
}
