import { builtins } from "../../src/functions/index.js";
import { lowerModel } from "../../src/graph/lower/index.js";
import { outlineOf } from "../../src/graph/outline.js";
import { Diagnostics } from "../../src/language/diagnostics.js";
import { gatherModel } from "../../src/language/model.js";
import { parse } from "../../src/language/parse.js";
import { renderReport } from "../../src/report/index.js";

/** The outline of the first model in a scenario's text. */
export function outline(text) {
  const diagnostics = new Diagnostics();
  const { declarations } = parse({ name: "a.ham", path: "a.ham", text }, diagnostics);
  const functions = new Map(declarations.filter(({ kind }) => kind === "fn").map((fn) => [fn.name.text, fn]));
  const model = gatherModel(
    declarations.find(({ kind }) => kind === "model"),
    undefined,
    diagnostics,
  );
  const surroundings = { builtins, functionsFor: () => functions, constant: () => undefined };
  const lowered = lowerModel(model, { shocks: "all" }, surroundings, diagnostics);
  if (diagnostics.errorCount > 0) throw new Error(diagnostics.all()[0].message);
  return outlineOf(model, lowered);
}

export function documentOf(blocks, rest = {}) {
  const provenance = { version: "1.2.3", scenario: "a.ham", experiments: [], data: [], overrides: [] };
  return { title: "Title", blocks, verdicts: [], provenance, ...rest };
}

export async function rendered(blocks, rest = {}) {
  const files = await renderReport(documentOf(blocks, rest));
  return { files, html: files.get("index.html"), markdown: files.get("README.md") };
}

/** A prose block from a template literal, whose holes are values. */
export function prose(strings, ...values) {
  const parts = strings.flatMap((markdown, i) => [{ markdown }, ...(i < values.length ? [{ value: values[i] }] : [])]);
  return { kind: "prose", parts };
}
