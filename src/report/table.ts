import type { Block, TableColumn } from "../values/document.js";
import { counted, formatNumber } from "../values/format.js";
import { code, inline, type Markup, scrolling, text } from "./markup.js";

export type TableBlock = Extract<Block, { kind: "table" }>;

export interface MarkupColumn {
  readonly heading: string | Markup;
  readonly cells: readonly Markup[];
  readonly numeric?: boolean;
}

/** Decimal places that line a column up, or none where its numbers differ too much in size to share any. */
function sharedDigits(numbers: readonly number[]): number | undefined {
  const shown = numbers.filter(Number.isFinite).map((number) => formatNumber(number));
  if (shown.some((numeral) => numeral.includes("e"))) return undefined;
  const needed = shown.reduce((most, numeral) => Math.max(most, numeral.split(".")[1]?.length ?? 0), 0);
  const largest = numbers.filter(Number.isFinite).reduce((most, number) => Math.max(most, Math.abs(number)), 0);
  return Number(largest.toFixed(needed).replace(".", "")) < 1e6 ? needed : undefined;
}

/** A number that has been written out already: "-0.12**", "(0.03)", "< 0.001", "-1 to 2", "0.5 (0.4)". */
const writtenNumber = /^(\(|< )?-?\d[\d.]*(e[-+]?\d+)?(\*{1,3}|\)|%)?( (to |[([])-?\d.*)?$/;

/** A column's cells as a reader sees them. A missing number is a dash. */
export function formatColumn({ cells, digits, write }: TableColumn): { cells: string[]; numeric: boolean } {
  const numbers = cells.filter((cell) => typeof cell === "number");
  const isWhole = numbers.every((number) => Number.isSafeInteger(number) || !Number.isFinite(number));
  const mayBeShares = numbers.length > 1 && !numbers.some((number) => number < 0 || number > 1);
  const places = isWhole && !(mayBeShares && digits !== undefined) ? undefined : (digits ?? sharedDigits(numbers));
  const format = (number: number, row: number) =>
    Number.isNaN(number)
      ? "–"
      : (write?.(number, row, digits) ?? formatNumber(number, places)).replace(/^(\(?)-/, "$1−");
  const filled = cells.filter((cell) => cell !== "");
  const written = filled.filter((cell) => typeof cell === "string" && writtenNumber.test(cell));
  const numeric = numbers.length > 0 || 2 * written.length > filled.length;
  const signed = (cell: string) =>
    numeric && writtenNumber.test(cell) ? cell.replace(/(?<![\w.])-(?=\d)/g, "−") : cell;
  return { cells: cells.map((cell, row) => (typeof cell === "string" ? signed(cell) : format(cell, row))), numeric };
}

/** A short column ends in `empty` cells. */
export function rowsOf<Cell>(columns: readonly { cells: readonly Cell[] }[], empty: Cell): Cell[][] {
  const length = Math.max(0, ...columns.map((column) => column.cells.length));
  return Array.from({ length }, (_, row) => columns.map((column) => column.cells[row] ?? empty));
}

/** A bar ends a cell even inside a code span, unless a backslash stands before it. */
export function pipeRow(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replace(/(?<!\\)\|/g, "\\|")).join(" | ")} |`;
}

export function table(columns: readonly MarkupColumn[], caption?: Markup, className = "data"): Markup {
  if (columns.length === 0) return text("");
  const headings = columns.map(({ heading }) => (typeof heading === "string" ? text(heading) : heading));
  const rows = rowsOf(columns, text(""));
  const htmlRow = (tag: string, cells: readonly Markup[]) =>
    `<tr>${cells.map((cell, i) => `<${tag}${columns[i].numeric ? ' class="number"' : ""}>${cell.html}</${tag}>`).join("")}</tr>`;
  const body = rows.map((row) => htmlRow("td", row)).join("\n");
  const grid = scrolling(`<table><thead>${htmlRow("th", headings)}</thead><tbody>\n${body}\n</tbody></table>`);
  const [head, ...lines] = [headings, ...rows].map((row) => pipeRow(row.map((cell) => cell.markdown)));
  const rule = pipeRow(columns.map((column) => (column.numeric ? "--:" : ":--")));
  return {
    html: `<figure class="${className}">${caption ? `<figcaption>${caption.html}</figcaption>` : ""}${grid}</figure>`,
    markdown: [...(caption ? [caption.markdown, ""] : []), head, rule, ...lines].join("\n"),
  };
}

const mostRows = 1000;

export function dataTable(block: TableBlock, caption: Markup): Markup {
  const columns = block.columns.map((column) => {
    const { cells, numeric } = formatColumn({ ...column, cells: column.cells.slice(0, mostRows) });
    return { heading: column.heading, cells: cells.map(text), numeric };
  });
  const length = Math.max(0, ...block.columns.map(({ cells }) => cells.length));
  if (length <= mostRows) return table(columns, caption);
  const note = `Shown: the first ${counted(mostRows, "row")}, out of ${counted(length, "row")}.`;
  return table(columns, inline([caption, note, code("hamlet export"), "writes them all."], " "));
}
