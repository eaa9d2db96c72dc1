import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { initProject, runProject } from "../../src/index.js";
import { decay, edit } from "../run/support.js";
import { folderWith, hamlet, slow } from "../support/scenario.js";

const files = {
  "hamlet.yaml": "version: 1\nscenarios: [s/*.ham]\n",
  "s/a.ham": `${decay}simulate runs of Decay { steps: 2 }\nlet path = runs[1].x\nlet n = 2\ncheck "n is even": n == 2\n`,
  "s/b.ham": 'let word = "b"\n',
};

test("--json is one object, or one a line with its file; the exit status is the worst", () => {
  const folder = folderWith(files);
  const cwd = join(folder, "s");
  const a = {
    values: { path: [0, 1, 1.5], n: 2 },
    checks: [{ kind: "check", label: "n is even", holds: true }],
    tasks: [{ name: "runs", status: "ran" }],
    diagnostics: [],
  };
  expect(hamlet(["run", "a.ham", "--json"], { cwd })).toMatchObject({ status: 0, stdout: `${JSON.stringify(a)}\n` });
  expect([".hamlet", "reports/a/index.html"].map((name) => existsSync(join(folder, name)))).toEqual([true, true]);
  const { status, stdout } = hamlet(["run", "--json", "--set", "n=3"], { cwd });
  const lines = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([status, lines]).toMatchObject([1, [{ file: "a.ham", tasks: [{ status: "cached" }] }, { file: "b.ham" }]]);
});

test("a fault in hamlet.yaml is shown with an excerpt, and in the JSON", () => {
  const { status, stdout, stderr } = hamlet(["check", "--json"], {
    cwd: folderWith({ "hamlet.yaml": "version: 1\njob: 2\n" }),
  });
  expect([status, JSON.parse(stdout).diagnostics]).toMatchObject([2, [{ file: "hamlet.yaml", line: 2, column: 1 }]]);
  expect(stderr).toBe(
    "hamlet.yaml:2:1: error H703: There is no setting `job`.\n 2 | job: 2\n   | ^^^\n  help: Did you mean `jobs`?\n\n",
  );
});

test("a new project runs, and its checks and claims hold", async () => {
  const project = folderWith();
  initProject(project);
  const { scenarios } = await runProject({ project, profile: "quick", jobs: 1, write: false });
  expect(scenarios).toMatchObject([{ diagnostics: [], checks: Array(3).fill({ holds: true }) }]);
});

test.runIf(slow)("a new project verifies, goes stale, exports and prunes", () => {
  const folder = folderWith();
  const cwd = join(folder, "paper");
  const quickly = (...args) => hamlet([...args, "--profile", "quick"], { cwd });
  expect(hamlet(["init", "paper"], { cwd: folder }).status).toBe(0);
  expect(parse(readFileSync(join(cwd, ".github/workflows/hamlet.yml"), "utf8")).jobs.verify.steps.at(-1)).toEqual({
    run: "hamlet verify",
  });
  expect(JSON.parse(quickly("run", "--json").stdout)).toMatchObject({
    diagnostics: [],
    checks: Array(3).fill({ holds: true }),
  });
  expect(quickly("verify").status).toBe(0);
  edit(join(cwd, "scenarios/market.ham"), "Every shock", "Each shock");
  expect(quickly("verify")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("stale: reports/market/README.md"),
  });
  expect(quickly("status").stdout).toContain(
    "the report is stale\n  edited since the last run: scenarios/market.ham\n",
  );
  expect(quickly("export", "scenarios/market.ham", "count(runs.tails)", "--format", "json").stdout).toBe("20\n");
  expect(hamlet(["cache", "prune", "--all"], { cwd }).stdout).toMatch(/^Removed .*\n\.hamlet: 0 B in 0 files\n$/);
});

test("init never overwrites", () => {
  const folder = folderWith({ ".gitignore": "mine" });
  expect(initProject(folder).kept).toEqual([join(folder, ".gitignore")]);
  expect([initProject(folder).written, readFileSync(join(folder, ".gitignore"), "utf8")]).toEqual([[], "mine"]);
});

test.each([
  [["run"], 2, "hamlet init"],
  ...(slow
    ? [
        [["watch"], 2, "hamlet init"],
        [["explain", "H999"], 2, "There is no code H999"],
      ]
    : []),
  [["run", "a.ham", "--jobs", "0"], 2, "from 1 to 1024"],
  [["cache", "prun"], 2, "prun"],
  [["explain", "h703"], 0, "H703: A wrong project or parameter file"],
  [["export", "--help"], 0, "Examples:"],
])("hamlet %j exits %i", (args, expected, words) => {
  const { status, stdout, stderr } = hamlet(args, { cwd: folderWith() });
  expect([status, stdout + stderr]).toEqual([expected, expect.stringContaining(words)]);
});
