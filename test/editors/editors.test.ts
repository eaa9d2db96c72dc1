import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { tokenMatcher } from "chevrotain";
import { strFromU8, unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { tokenize } from "../../grammar/lexer.js";
import * as T from "../../grammar/tokens.js";
import { linksOf } from "../../src/lsp/names/index.js";
import { unitsOf } from "../../src/lsp/recovery.js";
import { readText } from "../../src/scenario/reading.js";
import { corpus } from "../support/corpus.js";
import { folderWith, root, slow } from "../support/scenario.js";

test("the generated pages and grammars are current", () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, "scripts/reference.js"), "--check"], {
    encoding: "utf8",
  });
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: "", stderr: "" });
});

let grammar: textmate.IGrammar;
beforeAll(async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(join(root, "grammar/hamlet.tmLanguage.json"), "utf8")),
  });
  grammar = await registry.loadGrammar("source.hamlet");
});

/** The innermost scope of each character. */
function scopesOf(text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return Array.from({ length: line.length + 1 }, (_, i) =>
      tokens.findLast(({ startIndex }) => startIndex <= i).scopes.at(-1),
    );
  });
}

test.each([
  ["  ‸param φ = 1", "keyword.other"],
  ["  param ‸φ = 1", "variable.other"],
  ["  ‸input = 1", "variable.other"],
  ["  ‸input [k in s] = 1", "variable.other"],
  ["let x = ‸data + 1", "variable.other"],
  ["let ‸to = 1", "variable.other"],
  ["  ‸from: 1", "variable.parameter"],
  ["  vary x from 0 ‸to 1", "keyword.other"],
  ["model ‸M extends A {", "entity.name.type"],
  ["let x = ‸mean(y)", "entity.name.function"],
  ["let x = 1‸..2", "keyword.operator"],
  ["let x = 1..‸t", "variable.language"],
  ["let x = 1e‸-3", "constant.numeric"],
  ['let x = "a \\" ‸# b"', "string.quoted.double"],
  ['text """\n{{ ‸mean(x) }}\n"""', "entity.name.function"],
  ['text """\n\\{{ ‸mean(x) }}\n"""', "string.quoted.triple"],
  ['let x = "never closed\n‸let y = 1', "keyword.other"],
])("%j is %s", (text, scope) => {
  expect(scopesOf(text.replace("‸", ""))[text.indexOf("‸")]).toBe(`${scope}.hamlet`);
});

test.each(corpus)("highlighting agrees with the lexer and the parser on $name", (source) => {
  const scopes = scopesOf(source.text);
  const { tokens, comments } = tokenize({ source, start: 0, end: source.text.length });
  const names = linksOf(unitsOf(source, readText).units)
    .all()
    .filter(({ span, text }) => span.source === source && source.text.startsWith(text, span.start));
  const starts = new Set(names.map(({ span }) => span.start));
  const expected = (token) => {
    if (token.tokenType === T.Comment) return /^comment/;
    if (token.tokenType === T.NumberLiteral) return /^constant.numeric/;
    if (tokenMatcher(token, T.Text)) return /^string/;
    if (!tokenMatcher(token, T.Name)) return /^(?!comment|string)/;
    return starts.has(token.startOffset) ? /^(variable|entity)/ : /^(keyword|storage)/;
  };
  const wrong = [...tokens, ...comments].filter(
    (token) => token.tokenType !== T.Newline && !expected(token).test(scopes[token.startOffset]),
  );
  expect(wrong.map(({ startOffset }) => source.text.slice(startOffset, startOffset + 30))).toEqual([]);
});

test.runIf(slow)("the VS Code extension packs, with all that its manifest names", () => {
  const folder = folderWith();
  const filter = (path) => !["node_modules", "dist"].includes(basename(path));
  for (const part of ["editors/vscode", "grammar", "LICENSE"])
    cpSync(join(root, part), join(folder, part), { recursive: true, filter });
  const cwd = join(folder, "editors/vscode");
  for (const args of [
    ["ci", "--ignore-scripts", "--prefer-offline", "--no-audit"],
    ["run", "package"],
  ]) {
    const { status, stderr } = spawnSync("npm", args, { cwd, encoding: "utf8" });
    expect(status, stderr).toBe(0);
  }
  const files = unzipSync(readFileSync(join(cwd, "hamlet.vsix")));
  const { main, contributes } = JSON.parse(strFromU8(files["extension/package.json"]));
  const named = [main, contributes.grammars[0].path, contributes.languages[0].configuration];
  expect(Object.keys(files)).toEqual(expect.arrayContaining(named.map((path) => path.replace(".", "extension"))));
  expect(Object.keys(files).filter((name) => name.includes("node_modules"))).toEqual([]);
});
