import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { parseExpression } from "../../language/parse.js";
import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { systemReason } from "../../language/system.js";
import type { Scenario } from "../../scenario/check.js";
import { documentOf } from "../../scenario/document.js";
import type { Execution } from "../../scenario/execute.js";
import { scenarioName, version } from "../../scenario/installation.js";
import { globalsIn, orderDeclarations } from "../../scenario/order.js";
import { canonical } from "../../scenario/reading.js";
import { tableBlocks } from "../../values/display.js";
import type { Block } from "../../values/document.js";
import type { Term } from "../../values/term.js";
import { describe, isKind, type Value } from "../../values/value.js";
import { Cache } from "../cache.js";
import { OpenScenario } from "../open.js";
import { cacheFolderOf, type ScenarioOptions, type ScenarioResult } from "../options.js";
import { besideEarlier, type Files, writeFolder } from "../output.js";
import { withRunner } from "../perform.js";
import type { ProjectOptions } from "../project/plan.js";
import { inProject } from "../project/run.js";
import { type ExportFormat, exportFormats, extensionOf } from "./formats.js";
import { partsOf, tableOfBlock } from "./report.js";
import { exportedTable, toCsv, toJson } from "./text.js";

export interface ExportOptions extends Omit<ProjectOptions, "files" | "out" | "write" | "wait"> {
  /** Any expression that could follow `let`. Left out, the report's figures or tables. */
  readonly expression?: string;
  /** Left out, it follows from the ending of `out`, or else is CSV, or SVG for charts and reports. */
  readonly format?: ExportFormat;
  /** The file to write or, for several, the folder. Left out, nothing is written. */
  readonly out?: string;
}

export interface ExportResult extends ScenarioResult {
  /** An expression's export, if it is one file. */
  readonly content?: Uint8Array;
  /** The figures or tables of a report or of a section, by file name. */
  readonly files?: Files;
  /** The paths that were written. */
  readonly written?: readonly string[];
}

type Exported = Pick<ExportResult, "content" | "files">;

/** Endings that promise a format which Hamlet does not write. */
const otherEndings = /\.(?:pdf|e?ps|jpe?g|gif|tiff?|webp|xlsx?|ods|docx?|tsv|parquet|dta|mat|rds|html?)$/i;

function formatOf({ format, out = "" }: ExportOptions): ExportFormat | undefined {
  if (format !== undefined && !exportFormats.includes(format))
    fail("H701", `There is no format "${format}".`, `Choose ${listed(exportFormats, "or")}.`);
  if (format === undefined && otherEndings.test(out)) {
    const endings = exportFormats.map((known) => `.${extensionOf(known)}`);
    fail("H701", `Hamlet writes no ${extname(out)} files.`, `End the name with ${listed(endings, "or")}.`);
  }
  return format ?? exportFormats.find((known) => extname(out).toLowerCase() === `.${extensionOf(known)}`);
}

function termOf(text: string, { store, shapes }: Scenario): Term {
  const { namespace, resolver } = store.program;
  const source = { name: "expression", path: namespace.main.source.path, text };
  namespace.adopt(source);
  const term = resolver.whole(parseExpression({ source, start: 0, end: text.length }, store.diagnostics));
  store.attempt(term.span, () => shapes.of(term));
  return term;
}

async function exportTables(
  blocks: readonly Block[],
  label: string,
  format: ExportFormat,
  cache: Cache,
): Promise<Exported> {
  const tables = blocks.filter((block) => block.kind === "table");
  const provenance = { version, scenario: "", experiments: [], data: [], overrides: [] };
  if (format === "latex" && tables.length > 0) {
    const { tableToLatex } = await import("../../report/latex.js");
    return { content: Buffer.from(tables.map(tableToLatex).join("\n")) };
  }
  if ((format === "csv" || format === "json") && tables.length === 1)
    return exportValue(tableOfBlock(tables[0]), label, format, cache);
  return { files: await partsOf({ title: label, blocks, verdicts: [], provenance }, format, cache) };
}

async function exportValue(
  value: Value,
  label: string,
  wanted: ExportFormat | undefined,
  cache: Cache,
): Promise<Exported> {
  const format = wanted ?? (isKind(value, "chart") ? "svg" : "csv");
  const isPicture = format === "svg" || format === "png";
  if (isKind(value, "section")) return exportTables(value.blocks, label, format, cache);
  if (isKind(value, "chart") !== isPicture) {
    const help = isPicture ? "Export a chart, such as `line(…)`, or choose csv, json or latex." : "Choose svg or png.";
    fail("H701", `\`${label}\` is ${describe(value)}, which cannot be written as ${format}.`, help);
  }
  if (isKind(value, "chart")) {
    const { renderChartPng, renderChartSvg } = await import("../../report/figure.js");
    return { content: format === "png" ? await renderChartPng(value) : Buffer.from(await renderChartSvg(value)) };
  }
  if (format === "latex") return exportTables(tableBlocks(value, label), label, format, cache);
  return { content: format === "csv" ? toCsv(exportedTable(value, label)) : toJson(value, label) };
}

/** An expression runs only the experiments that it reads. */
async function produce(execution: Execution, options: ExportOptions, cache: Cache): Promise<Exported | undefined> {
  const { store } = execution.scenario;
  const { expression } = options;
  const format = formatOf(options);
  const hasFailed = () => store.diagnostics.errorCount > 0;
  if (expression === undefined) {
    await execution.settle();
    const document = hasFailed() ? undefined : documentOf(execution);
    return document && !hasFailed() ? { files: await partsOf(document, format ?? "svg", cache) } : undefined;
  }
  const term = termOf(expression, execution.scenario);
  if (!hasFailed()) await execution.settle(orderDeclarations(store, new Set(globalsIn([term]))).keys());
  const value = hasFailed() ? undefined : store.attempt(term.span, () => store.evaluate(term));
  return value === undefined ? undefined : exportValue(value, expression.trim(), format, cache);
}

const behindLinks = (path: string) => resolve(canonical(path));

function requireNoSource(out: string, inputs: Iterable<string>): void {
  const target = behindLinks(out);
  const help = "Choose another with `--out`.";
  if (Array.from(inputs, behindLinks).includes(target)) fail("H702", `${out} is a file that the scenario reads.`, help);
  if (/\.(?:ham|ya?ml)$/i.test(target))
    fail("H702", `${out} names a scenario, project or parameter file, which an export never writes.`, help);
}

async function save({ content, files }: Exported, out: string, source: string): Promise<string[]> {
  if (files) {
    await writeFolder(out, besideEarlier(out, files, source));
    return [...files.keys()].map((name) => join(out, name));
  }
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, content ?? "");
    return [out];
  } catch (error) {
    return fail("H702", `${out} cannot be written: ${systemReason(error)}.`, "Choose another with `--out`.");
  }
}

async function exportFrom(file: string, options: ScenarioOptions, given: ExportOptions): Promise<ExportResult> {
  const open = new OpenScenario(file, options);
  const cache = new Cache(cacheFolderOf(options));
  const made = await withRunner(open, cache, async (runner) => {
    const execution = await open.prepare(runner);
    if (given.out !== undefined) requireNoSource(given.out, open.inputs.keys());
    const exported = execution && (await produce(execution, given, cache));
    if (exported?.files?.size === 0) {
      const help = "Figures are written as svg or png, and tables as csv, json or latex.";
      fail("H701", `${given.expression ?? `The report ${scenarioName(file)}`} has nothing for this format.`, help);
    }
    if (!exported || given.out === undefined) return exported;
    const source = [given.expression?.trim(), basename(file)].filter(Boolean).join(" in ");
    return { ...exported, written: await save(exported, given.out, source) };
  }).catch((error) => void (open.scenario?.store ?? open.diagnostics).absorb(error, undefined));
  if (cache.failure) open.diagnostics.add(cache.failure);
  return { ...open.result(), ...made };
}

/** What `hamlet export` does. */
export function exportScenario(file: string, given: ExportOptions = {}): Promise<ExportResult> {
  return inProject(file, given, (options) => exportFrom(file, options, given));
}
