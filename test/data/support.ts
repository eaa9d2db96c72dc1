import { strToU8, zipSync } from "fflate";
import { readTable } from "../../src/data/index.js";
import { HamletError } from "../../src/language/problem.js";
import { columnAt, columnNamed } from "../../src/values/columns.js";
import { formatDate } from "../../src/values/format.js";

export const bytesOf = (file) => (typeof file === "string" ? Buffer.from(file) : file);

/** One column of a file as "date=value" pairs, with all else that was understood. */
export async function read(file, column, options = {}) {
  const result = await readTable(bytesOf(file), "prices.csv", options);
  const { table } = result;
  const values = [...(typeof column === "number" ? columnAt(table, column) : columnNamed(table, column)).values];
  const dates = table.dates && Array.from(table.dates, formatDate);
  const pairs = values.map((value, i) => (dates ? `${dates[i]}=${value}` : value)).join(" ");
  return { ...result, values, dates, pairs, names: table.columns.map(({ name }) => name) };
}

/** "H510: message help", of something that has to be refused. */
export async function refusal(attempt) {
  try {
    const result = await (typeof attempt === "function" ? attempt() : attempt);
    return `not refused: ${result?.pairs}`;
  } catch (error) {
    if (!(error instanceof HamletError)) throw error;
    const { code, message, help } = error.problem;
    return `${code}: ${message} ${help}`;
  }
}

const schema = "http://schemas.openxmlformats.org";

function cellXml(cell, reference) {
  if (cell === null) return "";
  if (typeof cell === "number") return `<c r="${reference}"><v>${cell}</v></c>`;
  if (typeof cell === "string") return `<c r="${reference}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  if (cell.error) return `<c r="${reference}" t="e"><v>${cell.error}</v></c>`;
  return `<c r="${reference}" s="1"><v>${cell.serial}</v></c>`;
}

/** A workbook of sheets by name. A cell is a number, a text, null, `{ serial }` for a date, or `{ error }`. */
export function workbook(sheets, { from1904 = false } = {}) {
  const names = Object.keys(sheets);
  const each = (write) => names.map((name, i) => write(name, i + 1)).join("");
  const rowXml = (row, i) =>
    `<row r="${i + 1}">${row.map((cell, j) => cellXml(cell, String.fromCharCode(65 + j) + (i + 1))).join("")}</row>`;
  const main = `xmlns="${schema}/spreadsheetml/2006/main"`;
  const kinds = `${schema}/officeDocument/2006/relationships`;
  const files = {
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${kinds}"><workbookPr date1904="${Number(from1904)}"/><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="rId${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships xmlns="${schema}/package/2006/relationships">${each((_, i) => `<Relationship Id="rId${i}" Type="${kinds}/worksheet" Target="worksheets/sheet${i}.xml"/>`)}<Relationship Id="rId0" Type="${kinds}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  names.forEach((name, i) => {
    files[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet ${main}><sheetData>${sheets[name].map(rowXml).join("")}</sheetData></worksheet>`;
  });
  return zipped(files);
}

export function zipped(files) {
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return zipSync(Object.fromEntries(entries), { mtime: "2020-01-02" });
}
