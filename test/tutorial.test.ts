import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hamlet, root } from "./support/scenario.js";

const page = readFileSync(join(root, "docs", "tutorial.md"), "utf8");
const blocks = Array.from(page.matchAll(/([^\n]*)\n\n```(sh|ham)[^\n]*\n(.*?)^```/gms), ([, lead, kind, body]) => ({
  lead,
  kind,
  body,
}));
const wordsOf = (line) => Array.from(line.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);

test("the tutorial's own blocks and commands lead from an empty folder to a verified report", () => {
  let cwd = folderWith();
  const printed: string[] = [];
  const read = (path) => readFileSync(join(cwd, path), "utf8");
  const command = (...args) => hamlet(args, { cwd, env: { HAMLET_CACHE: undefined } });

  expect(blocks).toHaveLength(page.match(/^```(sh|ham)/gm).length);
  for (const { lead, kind, body } of blocks) {
    if (kind === "ham") {
      const [, verb, path] = lead.match(/^(Save|Add) this (?:as|to) `(.+)`:$/);
      expect(existsSync(join(cwd, path))).toBe(verb === "Add");
      appendFileSync(join(cwd, path), `${body}\n`);
      continue;
    }
    for (const line of body.trim().split("\n")) {
      const [program, ...args] = wordsOf(line);
      if (program === "cd") {
        cwd = join(cwd, args[0]);
        continue;
      }
      const { status, stdout, stderr } = command(...args);
      expect({ program, line, status, stderr }).toMatchObject({ program: "hamlet", status: 0 });
      expect(stderr).not.toMatch(/warning|does not hold/);
      printed.push(stdout + stderr);
    }
  }

  for (const [, path] of page.matchAll(/(?:`(?=reports\/)|--out )([^`\s]+)/g))
    expect(existsSync(join(cwd, path))).toBe(true);
  expect(printed.join("")).toContain("trend.ham: ran truth, fit;");
  expect(read("fit.tex")).toContain("\\toprule");

  // The stand-in file holds the simulated prices, so both estimates agree.
  const beta = (name) => read(`reports/${name}/README.md`).match(/^\| .*beta.*?\| (0\.\d+) \| 0\.\d+ /m)[1];
  expect(beta("own")).toBe(beta("trend"));

  writeFileSync(join(cwd, "scenarios/trend.ham"), read("scenarios/trend.ham").replace("steps: 3000", "steps: 300"));
  const stale = command("verify");
  expect(stale.status).toBe(1);
  expect(stale.stderr).toContain(join("reports", "trend", "index.html"));
});
