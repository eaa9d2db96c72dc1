import type { CodeTable } from "./entry.js";

export const dataCodes = {
  H501: {
    title: "A data file cannot be read",
    explanation: "A path is relative to the scenario file that names it, and must lead to an ordinary file.",
  },
  H502: {
    title: "An address that is not pinned",
    explanation:
      "An address must start with https:// and have a `sha256:` of 64 hexadecimal digits, so that a report always rests on the same bytes.",
  },
  H503: {
    title: "A file with another hash",
    explanation: "The file is not the one that `sha256:` pins. Providers revise their data; nothing was kept of it.",
  },
  H504: {
    title: "A download failed or is forbidden",
    explanation:
      "A pinned file is looked for in the cache and in the folders of HAMLET_DATA, and only then downloaded. HAMLET_OFFLINE=1 forbids the download.",
  },
  H505: {
    title: "A data file that is too large",
    explanation: "A data file is read into memory whole, so its bytes, lines and cells are limited.",
  },
  H506: {
    title: "A file that holds no table",
    explanation:
      "Hamlet reads delimited text, .xlsx workbooks and JSON, plain or packed with zip or gzip. This file is something else, or is empty or damaged.",
  },
  H507: {
    title: "A data option that does not fit",
    explanation: "The option has a value that it cannot take, or names a sheet, table or column that the file lacks.",
  },
  H508: {
    title: "A row that does not fit its table",
    explanation:
      "A row has more cells than the header or a quote that never closes, so its values could land in the wrong columns.",
  },
  H509: {
    title: "A date that cannot be read",
    explanation: "Every row of a dated table needs a real date, written in the same way as the others.",
  },
  H510: {
    title: "Data that can be read in two ways",
    explanation:
      "01/02/2024 is a day in January or in February, and 1.234 is near one or near a thousand. Where nothing in the file decides, Hamlet does not guess; the message names the option that does.",
  },
  H511: {
    title: "A cell that is not a number",
    explanation: "A column of numbers holds something else. If it stands for a missing value, name it in `missing:`.",
  },
  H512: {
    title: "A date that occurs twice",
    explanation:
      "A dated table has one row for each date. A long table stacks several series, of which `where:` picks one; `duplicates:` settles rows that were merely repeated.",
  },
  H513: {
    title: "No rows are left",
    explanation: "A range of dates, a `where:` condition or a join keeps none of the rows.",
  },
  H514: {
    title: "Dates are needed",
    explanation: "Ranges, resampling and joins work by date, and this table or series has none.",
  },
  H515: {
    title: "Data that were read on an assumption",
    explanation:
      "The file was read, but a row was short or left out, or there was a choice of sheets, encodings or clocks. The message says what was assumed.",
    warning: true,
  },
} as const satisfies CodeTable;
