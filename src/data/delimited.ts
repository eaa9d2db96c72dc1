import { fail } from "../language/problem.js";
import type { Grid } from "./grid.js";
import { once } from "./lazy.js";
import { dataLimits, requireWithinLimit } from "./limits.js";
import type { ReadOptions } from "./options.js";
import { detectSeparator, none, separatorNames, separatorOf, split } from "./separator.js";

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let i = text.indexOf(character); i >= 0; i = text.indexOf(character, i + 1)) count++;
  return count;
}

/** Excel, given a file with another separator than its own, saves each whole line as one quoted cell. */
function unwrapped(text: string): string {
  const lines = text.slice(0, 100_000).split("\n", 50).slice(0, -1);
  const wrapped = /^"((?:[^"\n]|"")*)";*$/gm;
  const holdsCells = (line: string) =>
    /^"(?:[^"]|"")*";*$/.test(line) && /^"(?:"")?\d+[-/.]\d+[-/.]\d+[^,;]*[,;]/.test(line);
  if (2 * lines.filter(holdsCells).length < Math.max(lines.length, 1)) return text;
  return text.replace(wrapped, (_, line: string) => line.replaceAll('""', '"'));
}

export function delimitedGrid(content: string, name: string, encoding: string, options: ReadOptions): Grid {
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(content);
  const lineCount = occurrences(content, "\n");
  requireWithinLimit(name, lineCount, "line");
  // The `sep=` line stays as an empty one, so that line numbers are the file's.
  const text = unwrapped(declared ? content.slice(declared[0].length - 1) : content).replace(
    /^(?:#(?![A-Z]+[/!])[^\n]*\n)+/,
    (comments) => comments.replaceAll('"', "'"),
  );
  const given = options.separator ?? declared?.[1];
  const separator = given === undefined ? detectSeparator(text, name, options.decimal) : separatorOf(given);
  if (text.length > dataLimits.cell && separator !== " ")
    requireWithinLimit(name, lineCount + occurrences(text, separator), "cell");
  const { data: rows, errors } = split(text, separator);
  const lines = once(() => {
    let line = 1;
    return Int32Array.from(rows, (row) => {
      const own = line;
      line += row.reduce((count, cell) => count + occurrences(cell, "\n"), 1);
      return own;
    });
  });
  const lineOf = (row: number) => (rows.length === lineCount + 1 ? row + 1 : lines()[row]);
  const swallowing = errors.find(
    ({ row = 0 }) => rows[row]?.some((cell) => cell.includes("\n")) || row === rows.length - 1,
  );
  if (swallowing)
    fail(
      "H508",
      `${name}, line ${lineOf(swallowing.row ?? 0)}: a quote (") opens a cell and does not close it.`,
      'Close it, or double it ("") if it belongs to the text. If the file was cut short, download it again.',
    );
  return {
    origin: name,
    rows,
    place: (row) => `line ${lineOf(row)}`,
    rowOn: (line) => lines().findIndex((start) => start >= line),
    // A comma file that meant thousands by the point would have to quote its numbers.
    pointIsDecimal: [",", " ", none].includes(separator) && !/"-?\d{1,3}\.\d{3}"/.test(text.slice(0, 100_000)),
    format: "text",
    encoding,
    separator: separatorNames.get(separator) ?? separator,
  };
}
