import { basename } from "node:path";
import type { TableBlock } from "../../report/table.js";
import type { ReportDocument } from "../../values/document.js";
import { series, type Table, tableOf, texts } from "../../values/value.js";
import type { Cache } from "../cache.js";
import type { Files } from "../output.js";
import { draw } from "../perform.js";
import { type ExportFormat, extensionOf } from "./formats.js";
import { toCsv, toJson } from "./text.js";

export function tableOfBlock({ columns }: TableBlock): Table {
  const isNumeric = (cells: readonly unknown[]): cells is number[] => cells.every((cell) => typeof cell === "number");
  const text = (cell: number | string) => (Number.isNaN(cell) ? "" : String(cell));
  return tableOf(
    columns.map(({ heading, cells }) => [heading, isNumeric(cells) ? series(cells) : texts(cells.map(text))]),
  );
}

async function figuresOf(document: ReportDocument, format: "svg" | "png", cache: Cache): Promise<Files> {
  const files = new Map<string, string | Uint8Array>();
  for (const [name, svg] of await draw(document, cache))
    if (name.endsWith(".svg")) {
      const content = format === "svg" ? svg : await (await import("../../report/png.js")).rasterise(String(svg), 3);
      files.set(`figure-${basename(name, ".svg")}.${format}`, content);
    }
  return files;
}

async function tablesOf({ blocks }: ReportDocument, format: ExportFormat): Promise<Files> {
  const { tableToLatex } = await import("../../report/latex.js");
  const render = (block: TableBlock) =>
    format === "latex"
      ? tableToLatex(block)
      : format === "csv"
        ? toCsv(tableOfBlock(block))
        : toJson(tableOfBlock(block), "");
  // A model's table of parameters has a number in the report as well.
  const numbered = blocks.filter(
    (block) => block.kind === "table" || (block.kind === "equations" && block.model.parameters.length > 0),
  );
  const name = (i: number) => `table-${String(i + 1).padStart(2, "0")}.${extensionOf(format)}`;
  return new Map(numbered.flatMap((block, i) => (block.kind === "table" ? [[name(i), render(block)] as const] : [])));
}

/** A report's figures or tables, each a file with the number that it has in the report. */
export function partsOf(document: ReportDocument, format: ExportFormat, cache: Cache): Promise<Files> {
  return format === "svg" || format === "png" ? figuresOf(document, format, cache) : tablesOf(document, format);
}
