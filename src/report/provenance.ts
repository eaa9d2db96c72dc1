import type { Provenance } from "../values/document.js";
import { code, inline, type Markup, paragraph, text } from "./markup.js";
import { table } from "./table.js";

function listing(headings: readonly string[], rows: readonly Markup[][]): Markup[] {
  const columns = headings.map((heading, i) => ({ heading, cells: rows.map((row) => row[i]) }));
  return rows.length === 0 ? [] : [table(columns, undefined, "listing")];
}

export function provenanceBlocks({ version, scenario, experiments, data, overrides }: Provenance): Markup[] {
  return [
    paragraph(inline(["Written by Hamlet ", text(version), " from ", code(scenario), "."])),
    ...listing(
      ["Experiment", "Model", "Seed", "Size"],
      experiments.map(({ name, model, seed, size }) => [code(name), text(model), text(seed), text(size)]),
    ),
    ...listing(
      ["Data", "Source", "SHA-256"],
      data.map(({ name, source, sha256 }) => [code(name), code(source), code(sha256)]),
    ),
    ...listing(
      ["Replaced for this run", "Value"],
      overrides.map(({ name, value }) => [code(name), code(value)]),
    ),
  ];
}
