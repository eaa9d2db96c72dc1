import readWorkbook from "read-excel-file/universal";
import { formatDate } from "../values/format.js";
import { damaged } from "./archive.js";
import { day } from "./calendar.js";
import type { Cell, Grid } from "./grid.js";
import { oneLine } from "./text.js";

const dayZero = Date.UTC(1899, 11, 30);

function dateCell(date: Date): string {
  const time = 1000 * Math.round(date.getTime() / 1000);
  if (Number.isNaN(time)) return "#VALUE!";
  const serial = (time - dayZero) / day;
  if (serial >= 0 && serial < 1) return new Date(time).toISOString().slice(11, 19);
  // Excel counts a 29 February 1900 that never was.
  return formatDate(serial >= 1 && serial < 60 ? time + day : time);
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return dateCell(value);
  return typeof value === "number" && Number.isFinite(value) ? value : String(value ?? "");
}

export async function workbookSheets(bytes: Uint8Array, name: string): Promise<{ name: string; grid(): Grid }[]> {
  const sheets = await readWorkbook(new Uint8Array(bytes).buffer).catch(() => damaged(name));
  return sheets.map(({ sheet, data }) => ({
    name: oneLine(sheet),
    grid: () => ({
      origin: sheets.length > 1 ? `${name} (sheet "${oneLine(sheet)}")` : name,
      rows: data.map((row) => row.map(cellOf)),
      place: (row) => `row ${row + 1}`,
      pointIsDecimal: false,
      format: "workbook",
    }),
  }));
}
