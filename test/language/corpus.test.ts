import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renderDiagnostic, runScenario } from "../../src/index.js";

const folder = join(import.meta.dirname, "corpus");

// A program's first line lists the codes that its author means it to raise. The file beside it holds the messages.
test.each(readdirSync(folder).filter((name) => name.endsWith(".ham")))("%s", async (name) => {
  const file = join(folder, name);
  const { diagnostics } = await runScenario(file, { jobs: 1, cache: false, write: false });
  const messages = diagnostics.map(renderDiagnostic).join("\n\n").replaceAll(join(folder, "/"), "");
  await expect(`${messages}\n`).toMatchFileSnapshot(file.replace(/ham$/, "txt"));
  const [, ...intended] = readFileSync(file, "utf8").split("\n")[0].split(" ");
  expect(diagnostics.map(({ code }) => code)).toEqual(intended);
  for (const diagnostic of diagnostics)
    expect(diagnostic).toMatchObject({ line: expect.any(Number), help: expect.stringMatching(/\S/) });
});
