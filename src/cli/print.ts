import { join } from "node:path";
import type { Diagnostic } from "../language/diagnostics.js";
import { printable, renderDiagnostic } from "../language/render.js";
import type { ScenarioResult } from "../run/options.js";
import { counted } from "../values/format.js";

/** Messages go to standard error, so that standard output holds only what a program asked for. */
export function say(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) say(`${renderDiagnostic(diagnostic)}\n`);
}

function tally({ diagnostics }: ScenarioResult): string[] {
  return (["error", "warning"] as const).flatMap((kind) => {
    const { length } = diagnostics.filter(({ severity }) => severity === kind);
    return length > 0 ? [counted(length, kind)] : [];
  });
}

/** A scenario's messages, and a line or a few on how it went. */
export function printResult(result: ScenarioResult, { wrote }: { wrote: boolean }): void {
  const { file, tasks, checks, report } = result;
  printDiagnostics(result.diagnostics);
  const names = (status: string) => tasks.filter((task) => task.status === status).map(({ name }) => name);
  const work = ["ran", "cached"].flatMap((status) =>
    names(status).length > 0 ? [`${status} ${names(status).join(", ")}`] : [],
  );
  const verdicts = (["check", "claim"] as const).flatMap((kind) => {
    const all = checks.filter((verdict) => verdict.kind === kind);
    return all.length > 0
      ? [
          `${all.filter(({ holds }) => holds).length} of ${counted(all.length, kind)} ${all.length === 1 ? "holds" : "hold"}`,
        ]
      : [];
  });
  say(`${file}: ${[...work, ...verdicts, ...tally(result)].join("; ") || "no errors"}`);
  for (const { kind, label, holds, evidence } of checks)
    if (!holds) say(`  ${kind === "check" ? "check FAILED" : "claim does not hold"}: ${label} (${evidence})`);
  if (report && wrote) say(`  report: ${join(report.folder, "index.html")}`);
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
