import { type Diagnostic, DiagnosticSeverity, type PublishDiagnosticsParams } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { codes } from "../language/codes/index.js";
import { limits } from "../language/limits.js";
import type { Problem } from "../language/problem.js";
import { positionOf, type Source, type Span } from "../language/source.js";
import { stampOf } from "../run/watch/stamp.js";
import type { Checked } from "./checker.js";
import type { Checking } from "./checking.js";
import { namedFiles } from "./navigation.js";
import { readerOf } from "./paths.js";
import { unitsOf } from "./recovery.js";
import { pathOf, rangeOf, type Workspace } from "./workspace.js";

/** Milliseconds: the pause in typing that starts a check, and the time between two looks at a used file. */
const pause = 100;
const interval = 500;

/** Keeps the diagnostics of the open files up to date. */
export class Reporter {
  private readonly waiting = new Set<string>();
  private readonly inputs = new Map<string, Checked["inputs"]>();
  private timer?: NodeJS.Timeout;
  private busy = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly checking: Checking,
    private readonly documentAt: (uri: string) => TextDocument | undefined,
    private readonly publish: (params: PublishDiagnosticsParams) => void,
  ) {
    setInterval(() => this.look(), interval).unref();
  }

  /** A file was opened, edited or closed. A check under way does not yet know its inputs, so all open files follow. */
  changed(uri: string): void {
    this.waiting.add(uri);
    if (!this.inputs.has(uri)) this.inputs.set(uri, new Map());
    if (this.busy) for (const other of this.inputs.keys()) this.waiting.add(other);
    this.touched(pathOf(uri));
  }

  private touched(path: string): void {
    for (const [uri, inputs] of this.inputs) if (inputs.has(path)) this.waiting.add(uri);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.drain(), pause);
  }

  private async drain(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    for (const uri of this.waiting) {
      this.waiting.delete(uri);
      const version = this.documentAt(uri)?.version;
      const diagnostics = version === undefined ? [] : await this.diagnose(uri);
      if (version === undefined) this.inputs.delete(uri);
      if (!this.waiting.has(uri)) this.publish({ uri, version, diagnostics });
    }
    this.busy = false;
  }

  /** Not every editor tells of changes on the disk, and none does outside its own folders. */
  private look(): void {
    for (const inputs of this.inputs.values())
      for (const [path, stamp] of inputs) {
        const { text } = stampOf(path);
        inputs.set(path, text);
        if (text !== stamp) this.touched(path);
      }
  }

  private async diagnose(uri: string): Promise<Diagnostic[]> {
    const unsaved = this.workspace.unsaved();
    const source = this.workspace.source(pathOf(uri), unsaved);
    if (!source) return [];
    const checked = await this.checking.check({ source, unsaved });
    const top = { source, start: 0, end: 0 };
    if (typeof checked === "string") {
      const message = `This file is not checked as you type, because ${checked}.\nRun \`hamlet check\` on it.`;
      return [{ range: rangeOf(top), severity: DiagnosticSeverity.Information, source: "hamlet", message }];
    }
    this.inputs.set(uri, checked.inputs);
    const isWarning = ({ code }: Problem) => Number(!!codes[code].warning);
    const isHere = ({ span }: Problem) => !span || span.source.path === source.path;
    const shown = checked.problems.filter((problem) => isHere(problem) || !isWarning(problem));
    const entrances = shown.every(isHere) ? undefined : entrancesOf(source, unsaved);
    return shown
      .sort((a, b) => isWarning(a) - isWarning(b))
      .slice(0, limits.diagnostics)
      .map((problem) => {
        const { code, message, help, span = top } = problem;
        const severity = isWarning(problem) ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error;
        const diagnostic = { code, severity, source: "hamlet", message: `${message}\n${help}`, range: rangeOf(span) };
        if (isHere(problem)) return diagnostic;
        return {
          ...diagnostic,
          range: rangeOf(entrances?.get(span.source.path) ?? top),
          message: `In ${span.source.name}, line ${positionOf(span.source, span.start).line}: ${diagnostic.message}`,
          relatedInformation: [{ location: this.workspace.locationOf(span), message }],
        };
      });
  }
}

/** For each file that `source` brings in, directly or not, the text that does so. */
function entrancesOf(source: Source, unsaved: ReadonlyMap<string, string>): Map<string, Span> {
  const [main] = unitsOf(source, readerOf(unsaved)).units;
  return new Map(
    namedFiles(main).flatMap(({ span, path, unit }) => {
      const reached = new Set(unit ? [unit] : []);
      for (const { uses } of reached) for (const further of uses) reached.add(further);
      return [path, ...[...reached].map((each) => each.source.path)].map((each) => [each, span] as const);
    }),
  );
}
