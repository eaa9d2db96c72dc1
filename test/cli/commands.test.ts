import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { graphScenario, initProject, runProject } from "../../src/index.js";
import { decay, edit, started } from "../run/support.js";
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

test.each([
  [["run", "a.ham", "--jobs", "0", "--json"], "from 1 to 1024"],
  [["check", "--json", "--fast"], "Unknown option '--fast'"],
])("hamlet %j still prints its object", (args, words) => {
  const { status, stdout } = hamlet(args, { cwd: folderWith() });
  const diagnostics = [{ severity: "error", code: "H701", message: expect.stringContaining(words) }];
  expect([status, JSON.parse(stdout)]).toMatchObject([2, { values: {}, checks: [], tasks: [], diagnostics }]);
});

test("a run goes on when the reader of its messages has left", async () => {
  const cwd = folderWith(files);
  const { child, ended } = started(["run"], cwd);
  child.stderr.destroy();
  expect([(await ended).status, existsSync(join(cwd, "reports/index.html"))]).toEqual([0, true]);
});

test.runIf(existsSync("/dev/full"))("output to a full disk is an error with a message", () => {
  const full = openSync("/dev/full", "w");
  onTestFinished(() => closeSync(full));
  const { status, stderr } = hamlet(["explain"], { stdio: ["ignore", full, "pipe"] });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error H702: .*the disk is full/)]);
});

test("hamlet data finds a pinned address in the project's data folders", () => {
  const body = "y\n1\n2\n";
  const cwd = folderWith({ "hamlet.yaml": "data: store\n", "store/copy.csv": body });
  const hash = createHash("sha256").update(body).digest("hex");
  const { status, stdout } = hamlet(["data", "https://data.invalid/y.csv", "--sha256", hash, "--json"], { cwd });
  expect([status, JSON.parse(stdout).rows]).toEqual([0, 2]);
});

test("the library gives the graph of an unknown model as a diagnostic", async () => {
  const result = await graphScenario(join(folderWith({ "a.ham": decay }), "a.ham"), { model: "Decai", project: false });
  expect(result).toMatchObject({ exitCode: 2, diagnostics: [{ help: "Did you mean `Decay`?" }] });
});

test("a series that --json prints in pieces is whole", () => {
  const cwd = folderWith({ "a.ham": 'let long = 1..250000\nlet word = "a \\"b\\""' });
  const values = { long: Array.from({ length: 250_000 }, (_, i) => i + 1), word: 'a "b"' };
  const expected = `${JSON.stringify({ values, checks: [], tasks: [], diagnostics: [] })}\n`;
  expect(hamlet(["check", "a.ham", "--json"], { cwd }).stdout === expected).toBe(true);
});
