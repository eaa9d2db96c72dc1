import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, sourceFiles } from "../../scripts/sources.js";
import { codes } from "../../src/language/codes/index.js";

const textOf = (isTable) =>
  sourceFiles()
    .filter((file) => file.startsWith("src/language/codes/") === isTable)
    .map((file) => readFileSync(join(root, file), "utf8"))
    .join("\n");

test("each code is declared once", () => {
  const declared = textOf(true).match(/(?<=^ {2})H\d{3}(?=:)/gm);
  expect(declared.sort()).toEqual(Object.keys(codes).sort());
});

test("each code is raised somewhere", () => {
  const source = textOf(false);
  expect(Object.keys(codes).filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});
