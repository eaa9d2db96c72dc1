import { fail } from "../language/problem.js";
import { listed } from "../language/suggest.js";
import { fold } from "../values/columns.js";
import { describe, type Value } from "../values/value.js";
import { gunzip, zipEntries } from "./archive.js";
import { findDateColumn } from "./date-column.js";
import { delimitedGrid } from "./delimited.js";
import { decodeData } from "./encoding.js";
import type { Grid, Notes } from "./grid.js";
import { jsonGrid } from "./json.js";
import { requireWithinLimit } from "./limits.js";
import { isNumber } from "./number.js";
import type { ReadOptions } from "./options.js";
import { quote, startsWith } from "./text.js";

/** The index of what an option picks by name, or by position from 1. */
export function chosen(names: readonly string[], choice: Value, option: string, owner: string): number {
  if (typeof choice !== "string" && typeof choice !== "number")
    return fail("H507", `\`${option}:\` is ${describe(choice)}.`, "Give a name in quotes, or a position from 1.");
  const named = names.findIndex((name) => fold(name) === fold(String(choice)));
  const index = typeof choice === "number" && names[choice - 1] !== undefined ? choice - 1 : named;
  if (index >= 0) return index;
  return fail(
    "H507",
    `${owner} has no ${option.replace("date_", "")} ${typeof choice === "string" ? quote(choice) : choice}.`,
    `It has ${listed(names.map(quote), "and", 40)}.`,
  );
}

async function workbookGrid(bytes: Uint8Array, name: string, options: ReadOptions, notes: Notes): Promise<Grid> {
  const sheets = await (await import("./workbook.js")).workbookSheets(bytes, name);
  const names = sheets.map((sheet) => sheet.name);
  if (options.sheet !== undefined) return sheets[chosen(names, options.sheet, "sheet", name)].grid();
  const all = sheets.map((sheet) => ({ name: sheet.name, grid: sheet.grid() }));
  const numbered = all.filter(({ grid }) => grid.rows.some((row) => row.some(isNumber)));
  const dated = numbered.filter(({ grid }) => findDateColumn(grid, 0) !== undefined);
  const long = dated.filter(({ grid }) => grid.rows.length > 2);
  const [first, ...others] = [long, dated, numbered, all].find(({ length }) => length > 0) ?? [];
  if (!first) return fail("H506", `${name} has no sheets.`, "Save it again.");
  if (others.length > 0)
    notes.warn(
      `${name} has data on several sheets. ${quote(first.name)} was read, and not ${listed(
        others.map((sheet) => quote(sheet.name)),
        "or",
      )}.`,
      `Say which you mean, as in \`sheet: ${quote(first.name)}\`.`,
    );
  return first.grid;
}

function notATable(name: string, what: string, help: string): never {
  return fail("H506", `${name} is ${what}.`, help);
}

const saveAgain = "Open it in the program that made it, and save it as .xlsx or CSV.";

function textGrid(bytes: Uint8Array, name: string, options: ReadOptions, notes: Notes): Grid {
  if (startsWith(bytes, [0xd0, 0xcf, 0x11, 0xe0]))
    notATable(name, "an old .xls workbook, or one with a password", saveAgain);
  const decoded = decodeData(bytes, name, options.encoding, notes);
  // MS-DOS ended a file with Ctrl-Z.
  const text = decoded.text.endsWith("\x1a") ? decoded.text.slice(0, -1) : decoded.text;
  const head = text.slice(0, 4096).trimStart();
  if (!/\S/.test(text)) notATable(name, "empty", "Download or save it again.");
  if (head.includes("\0") || head.startsWith("%PDF")) notATable(name, "not text, a workbook or JSON", saveAgain);
  if (/^<(?:!doctype|html|head|body|table|\?xml)/i.test(head))
    notATable(
      name,
      "a web page or XML, not a table",
      `The provider may have sent a login or error page. If not: ${saveAgain}`,
    );
  if (head.startsWith("version https://git-lfs")) notATable(name, "only a Git LFS pointer", "Run `git lfs pull`.");
  if (/^(?:\{\s*["}]|\[\s*(?:[-\d[\]{"]|null))/.test(head) || (/^[[{]/.test(head) && /\.json$/i.test(name)))
    return jsonGrid(text, name, decoded.encoding, options.table);
  return delimitedGrid(text, name, decoded.encoding, options);
}

/** A file's cells. Its format is told from its bytes, as names mislead. */
export async function openGrid(bytes: Uint8Array, name: string, options: ReadOptions, notes: Notes): Promise<Grid> {
  requireWithinLimit(name, bytes.length, "byte");
  if (!startsWith(bytes, [0x50, 0x4b, 3, 4])) {
    if (options.sheet !== undefined) notes.warn(`${name} is not a workbook, so it has no sheets.`, "Remove `sheet:`.");
    return textGrid(startsWith(bytes, [0x1f, 0x8b]) ? gunzip(bytes, name) : bytes, name, options, notes);
  }
  const entries = zipEntries(bytes, name);
  const names = entries.map((entry) => entry.name);
  if (names.some((entry) => /^xl\/workbook\d*\.xml$/.test(entry))) return workbookGrid(bytes, name, options, notes);
  if (names.some((entry) => entry === "mimetype" || entry === "[Content_Types].xml"))
    notATable(name, "a document, but not an .xlsx workbook", saveAgain);
  if (options.sheet === undefined && entries.length !== 1)
    fail("H507", `${name} holds ${entries.length} files: ${listed(names.map(quote))}.`, "Pick one with `sheet:`.");
  const entry = entries[chosen(names, options.sheet ?? 1, "sheet", name)];
  return textGrid(entry.read(), `${name} (${entry.name})`, options, notes);
}
