import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, expectSound, folderWith, root, run } from "../support/scenario.js";
import { settings } from "./settings.js";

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

  // The tutorial's fragments build on each other, and have a test of their own.
  const fragments =
    page === "docs/tutorial.md"
      ? []
      : Array.from(textOf(page).matchAll(/^```ham fragment\n(.*?)^```/gms), ([, fragment]) => fragment);

  test.each(fragments.map((fragment, i) => [i + 1, fragment]))(
    "fragment %i runs in its setting",
    async (number, fragment) => {
      const { around = "HERE", files, checkOnly } = settings[page][number - 1];
      expectSound(
        await (checkOnly ? check : run)(
          around.replace("HERE", () => fragment),
          { files },
        ),
      );
    },
  );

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

test("the library's example runs", () => {
  const [, program] = /^```js\n(.*?)^```/ms.exec(textOf("docs/library.md"));
  const cwd = folderWith({ "main.mjs": program, "market.ham": "let replicates = 1", "node_modules/keep": "" });
  symlinkSync(root, join(cwd, "node_modules", "hamlet-sim"));
  expect(execFileSync(process.execPath, ["main.mjs"], { cwd, encoding: "utf8", env: {} })).toBe(
    "{ replicates: 50 } [] 0\n",
  );
});
