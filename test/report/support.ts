import { lowerModel } from "../../src/graph/lower/index.js";
import { outlineOf } from "../../src/graph/outline.js";
import { Diagnostics } from "../../src/language/diagnostics.js";
import { gatherModel } from "../../src/language/model.js";
import { parse } from "../../src/language/parse.js";
import { operationArity } from "../../src/math/operations.js";
import { renderReport } from "../../src/report/index.js";

const x = { kind: "numeric", about: "a number" };
const elementwise = Object.keys(operationArity).filter((name) => operationArity[name] === 1);
const builtins = new Map(elementwise.map((name) => [name, { name, operation: name, parameters: { x } }]));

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
  return outlineOf(model, lowerModel(model, { shocks: "all" }, surroundings, diagnostics));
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
