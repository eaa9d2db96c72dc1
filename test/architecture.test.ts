import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { root, sourceFiles } from "../scripts/sources.js";

// A folder imports only from the layers below its own. Biome checks that files form no cycle.
const layers = [
  ["cli"],
  ["lsp"],
  ["index.ts"],
  ["run"],
  ["scenario"],
  ["experiments"],
  ["report", "functions"],
  ["data", "estimate", "dynamics"],
  ["stats", "engine", "values"],
  ["graph"],
  ["language", "math"],
];

// The parser builds the language's syntax tree, so the two are one part.
const partOf = (file) => (file.startsWith("grammar/") ? "language" : file.split("/")[1].replace(/\.js$/, ".ts"));
const depthOf = (part) => layers.findIndex((layer) => layer.includes(part));
const sources = sourceFiles().map((file) => ({ file, text: readFileSync(join(root, file), "utf8") }));

test("imports run one way, from the shells towards the language", () => {
  const upward = sources.flatMap(({ file, text }) =>
    Array.from(text.matchAll(/(?:from |import\()"(\.[^"]+)"/g), ([, path]) => posix.join(posix.dirname(file), path))
      .filter((target) => partOf(target) !== partOf(file) && depthOf(partOf(target)) <= depthOf(partOf(file)))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
  expect(sources.filter(({ file }) => depthOf(partOf(file)) < 0).map(({ file }) => file)).toEqual([]);
});

test("numerical methods do no input or output", () => {
  const numerical = ["stats", "estimate", "dynamics", "engine", "graph", "math", "values", "language"];
  const offending = sources.filter(
    ({ file, text }) =>
      numerical.includes(partOf(file)) && /"node:(fs|net|http|child_process)|console\.|process\.std/.test(text),
  );
  expect(offending.map(({ file }) => file)).toEqual([]);
});

test("no source uses a function whose last bit may differ between machines", () => {
  const inexact =
    /\bMath\.(exp|expm1|log|log1p|log2|log10|pow|sin|cos|tan|tanh|sinh|cosh|atan|atan2|asin|acos|cbrt|hypot|random)\b|toLocale|localeCompare/;
  const code = (text) => text.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
  expect(sources.filter(({ text }) => inexact.test(code(text))).map(({ file }) => file)).toEqual([]);
});
