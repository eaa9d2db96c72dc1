import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectSound, root, run } from "./support/scenario.js";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), "utf8");

describe.each(pages)("%s", (page) => {
  const examples = Array.from(textOf(page).matchAll(/^```ham\n(.*?)^```/gms), ([, example]) => example);

  test.each(examples.map((example, i) => [i + 1, example]))("example %i runs", async (_, example) => {
    const result = expectSound(await run(example, { write: "verify" }));
    expect(result.diagnostics).toEqual([]);
  });

  test("its links lead somewhere", () => {
    const links = Array.from(
      textOf(page)
        .replace(/```.*?```|`[^`\n]*`/gs, "")
        .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
      ([, link]) => link,
    );
    expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([]);
  });
});

test("the README lists every page", () => {
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
