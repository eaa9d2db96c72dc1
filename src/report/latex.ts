import { oneLine } from "./markup.js";
import { formatColumn, rowsOf, type TableBlock } from "./table.js";

const commands: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // After `\\`, a bracket or a star would be read as its option.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  "−": "$-$",
  "–": "--",
  "±": "$\\pm$",
  "∞": "$\\infty$",
};

function escapeLatex(content: string): string {
  return oneLine(content).replace(/[\\^~<>|[\]*−–±∞%&#$_{}]/g, (character) => commands[character] ?? `\\${character}`);
}

/** A `table` environment that needs the booktabs package. */
export function tableToLatex(block: TableBlock): string {
  const columns = block.columns.map(formatColumn);
  const row = (cells: readonly string[]) => `    ${cells.map(escapeLatex).join(" & ")} \\\\`;
  const caption = [block.title?.replace(/\.?$/, block.caption ? "." : ""), block.caption].filter(Boolean).join(" ");
  return [
    "\\begin{table}",
    "  \\centering",
    ...(caption ? [`  \\caption{${escapeLatex(caption)}}`] : []),
    `  \\begin{tabular}{${columns.map((column) => (column.numeric ? "r" : "l")).join("")}}`,
    "    \\toprule",
    row(block.columns.map((column) => column.heading)),
    "    \\midrule",
    ...rowsOf(columns, "").map(row),
    "    \\bottomrule",
    "  \\end{tabular}",
    "\\end{table}\n",
  ].join("\n");
}
