import type { Command } from "commander";
import type { ColumnDescription, Description } from "../data/describe.js";
import { dataOptions, type ReadOptions } from "../data/options.js";
import { Diagnostics } from "../language/diagnostics.js";
import { printable } from "../language/render.js";
import type { Parameter } from "../language/signature.js";
import { listed } from "../language/suggest.js";
import { dataPlacesOf } from "../run/options.js";
import { planOf } from "../run/project/plan.js";
import { coerce } from "../values/coerce.js";
import { counted } from "../values/format.js";
import { series, texts, type Value } from "../values/value.js";
import { examples } from "./flags.js";

const flagged = Object.entries<Parameter>(dataOptions).filter(([name]) => name !== "where");
const flagOf = (name: string) => `--${name.replace("_", "-")}`;
const isNumeral = (text: string) => /^-?\d+(?:\.\d+)?$/.test(text);

function flagValue(name: string, { kind }: Parameter, given: readonly string[]): Value {
  if (name === "missing" && given.length > 1) return given.every(isNumeral) ? series(given.map(Number)) : texts(given);
  const last = given[given.length - 1];
  return kind !== "text" && isNumeral(last) ? Number(last) : last;
}

function optionsOf(flags: Readonly<Record<string, string[] | undefined>>): ReadOptions {
  const entries = flagged.flatMap(([name, parameter]) => {
    const given = flags[name.replace(/_(.)/, (_, letter: string) => letter.toUpperCase())];
    return given ? [[name, coerce(flagValue(name, parameter, given), parameter, `\`${flagOf(name)}\``)]] : [];
  });
  return Object.fromEntries(entries);
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, i) => rows.reduce((most, row) => Math.max(most, Math.min(row[i].length, 40)), 0));
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd());
}

function facts({
  format,
  encoding,
  separator,
  header,
  wide,
  rows,
  dates,
  skipped,
  stacked,
  sha256,
}: Description): string[][] {
  const all = [["Format", [format, encoding, separator && `separator: ${separator}`].filter(Boolean).join(", ")]];
  if (format !== "json") all.push(["Header", `${header ?? "none"}${wide ? ", with dates across the top" : ""}`]);
  all.push(["Rows", counted(rows, "row")]);
  if (dates) {
    const longest = dates.gaps.map(({ after, before }) => `${after} to ${before}`).join(", ");
    all.push(
      ["Dates", `"${dates.column}", ${dates.written}${dates.newestFirst ? ", newest first in the file" : ""}`],
      ["Span", `${dates.first} to ${dates.last}, ${dates.frequency}`],
      [
        "Gaps",
        dates.gapCount === 0
          ? "none"
          : `${dates.gapCount}${dates.gapCount > dates.gaps.length ? ", the longest" : ""}: ${longest}`,
      ],
    );
  } else all.push(["Dates", "none found, so the rows keep the file's order"]);
  for (const { place, rows, why } of skipped.slice(0, 20))
    all.push(["Skipped", `${place} (${counted(rows, "row")}): ${why}`]);
  for (const { name, values } of stacked)
    all.push([
      "Series",
      `by "${name}": ${listed(
        values.map((value) => `"${value}"`),
        "and",
        40,
      )}`,
    ]);
  return [...all, ["sha256", sha256]];
}

function columnRow({ name, kind, present, missing, zeros, first, last }: ColumnDescription, index: number): string[] {
  return [index + 1, name, kind, present, missing, zeros, first?.value, last?.value].map((cell) => String(cell ?? ""));
}

function render(description: Description): string {
  const { origin, columns, warnings, declaration } = description;
  const heading = ["#", "Column", "Kind", "Present", "Missing", "Zeros", "First", "Last"];
  const problems = [...warnings, ...columns.flatMap(({ problem }) => problem ?? [])];
  const lines = [
    origin,
    ...aligned(facts(description)),
    "",
    ...aligned([heading, ...columns.map(columnRow)]),
    ...problems.flatMap(({ code, message, help }) => ["", `${code}: ${message}`, `  ${help}`]),
    "",
    ...declaration.split("\n"),
  ];
  return lines.map(printable).join("\n");
}

/** JSON escapes only the first 32 control characters. */
function asJson(description: Description): string {
  return JSON.stringify(description, (_, value: unknown) => (typeof value === "string" ? printable(value) : value));
}

export function addDataCommand(program: Command): void {
  const command = program
    .command("data")
    .description("show what Hamlet understands of a data file, and the declaration that reads it")
    .argument("<file>", "a CSV, workbook or JSON file, or an address with --sha256")
    .addHelpText("after", examples("data prices.csv", "data rates.csv --dates dmy --decimal ,"));
  for (const [name, { about }] of flagged)
    command.option(`${flagOf(name)} <value>`, about, (value: string, earlier: string[] = []) => [...earlier, value]);
  command.option("--json", "print one JSON object").action(async (location: string, flags) => {
    const [{ fetchSource, isAddress }, { describeSource }] = await Promise.all([
      import("../data/source.js"),
      import("../data/describe.js"),
    ]);
    const options = optionsOf(flags);
    const wanted = { files: [location], out: "." };
    const plan = isAddress(location) ? await planOf(wanted, new Diagnostics(), false) : undefined;
    const source = await fetchSource({
      location,
      baseFolder: process.cwd(),
      sha256: options.sha256,
      ...dataPlacesOf(plan?.project ? plan.options : { cache: process.env.HAMLET_CACHE || false }),
    });
    const description = await describeSource(source, location, options);
    process.stdout.write(`${flags.json ? asJson(description) : render(description)}\n`);
  });
}
