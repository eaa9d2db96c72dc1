import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  checkProject,
  exportScenario,
  projectStatus,
  runProject,
  runScenario,
  verifyProject,
} from "../../src/index.js";
import { folderWith, writeFiles } from "../support/scenario.js";
import { contentsOf, edit, filesIn, places } from "./support.js";

const settings = `version: 1
scenarios:
  - s/b.ham
  - s/*.ham
  - "!s/draft*"
out: site/pages
jobs: 1
profiles:
  quick:
    n: 2
    b: { n: 3, name: two words, lags: [1, 5] }
`;
const scenarios = {
  "s/a.ham": 'let n = 10\nclaim "a is large": n > 5\n',
  "s/b.ham": 'let n = 20\nlet name = "b"\nlet lags = [0]\ncheck "b is positive": n > 0\n',
  "s/draft.ham": "not yet",
};
const projectWith = (text = settings) => folderWith({ ...scenarios, "hamlet.yaml": text });
const valuesIn = ({ scenarios: all }) => all.map(({ values }) => values);

test("a project is found from a folder within it, and its paths start from its own", async () => {
  const folder = projectWith();
  const result = await runProject({ project: join(folder, "s") });
  expect([result.exitCode, result.scenarios.map(({ file }) => basename(file))]).toEqual([0, ["b.ham", "a.ham"]]);
  expect(filesIn(folder)).toEqual(expect.arrayContaining(["site/pages/a/index.html", "site/pages/index.html"]));
});

test("saved on Windows, it reads the same", async () => {
  const windows = `\ufeff${settings.replace("s/b", "s\\b").replace("s/*", "s\\*").replace("e/p", "e\\p").replaceAll("\n", "\r\n")}`;
  const reports = [];
  for (const text of [settings, windows, Buffer.from(windows, "utf16le")]) {
    const folder = projectWith(text);
    await runProject({ project: folder, profile: "quick" });
    reports.push(contentsOf(join(folder, "site/pages")));
  }
  expect(Object.keys(reports[0])).toHaveLength(9);
  expect(reports).toEqual([reports[0], reports[0], reports[0]]);
});

test("a profile replaces lets, a scenario's own part comes before it, and --set before both", async () => {
  const options = { project: projectWith(), profile: "quick", write: false };
  expect(valuesIn(await runProject(options))).toEqual([{ n: 3, name: "two words", lags: [1, 5] }, { n: 2 }]);
  const set = { n: 7, name: "c" };
  expect(valuesIn(await runProject({ ...options, set }))).toEqual([{ ...set, lags: [1, 5] }, { n: 7 }]);
});

test.each([
  [{ set: { nmae: 1 } }, "Did you mean `name`?"],
  [{ data: { d: "d.csv" } }, "Declare it first."],
  [{ profile: "quik" }, "Did you mean `quick`?"],
  [{ profile: "constructor" }, "Choose quick."],
  [{ files: ["x/a.ham", "y/A.ham"] }, "Rename one of them."],
  [{ executor: "slurm", cache: false }, "Leave out `--no-cache`"],
])("%j stops the run before anything is written", async (options, help) => {
  const folder = projectWith();
  const { exitCode, diagnostics } = await runProject({ project: folder, ...options });
  expect([exitCode, diagnostics]).toMatchObject([2, [{ code: "H701", help: expect.stringContaining(help) }]]);
  expect(existsSync(join(folder, "site"))).toBe(false);
});

test.each([
  ["version: 1", "version: 2", ["H703 1:10"]],
  ["out: site/pages\njobs: 1", "outt: x\njobs: many", ["H703 6:1", "H703 7:7"]],
  ["s/*.ham", "*.ham", ["H703 4:5"]],
  ["s/*.ham", "t/*.ham", ["H703 4:5"]],
  ["n: 2", "m: 2", ["H703 10:5"]],
  ["n: 2", "n:", ["H703 10:5"]],
  ["b: {", "c: {", ["H703 11:5"]],
  ["[1, 5]", "[1, x]", ["H703 11:43"]],
  ["jobs: 1", "slurm: { partition: a b, time: soon }", ["H703 7:21", "H703 7:32"]],
])("%j changed to %j is an error with its place", async (from, to, expected) => {
  const { diagnostics } = await checkProject({ project: projectWith(settings.replace(from, to)), profile: "quick" });
  expect(places(diagnostics)).toEqual(expected);
  expect(diagnostics[0].excerpt).toContain(to.split("\n")[0]);
});

test("a wrong name in a profile's part for one scenario is an error whenever that scenario is named", async () => {
  const project = projectWith(settings.replace("n: 3", "nn: 3"));
  const options = { project, profile: "quick" };
  const [a, b] = [join(project, "s/a.ham"), join(project, "s/b.ham")];
  expect(places((await runProject({ ...options, files: [b] })).diagnostics)).toEqual(["H703 11:10"]);
  expect(places((await exportScenario(b, { ...options, expression: "n" })).diagnostics)).toEqual(["H703 11:10"]);
  expect((await runProject({ ...options, files: [a] })).exitCode).toBe(0);
});

describe("a project cannot write outside its folder", () => {
  const refused = async (project, outside) => {
    const { diagnostics } = await runProject({ project });
    expect([diagnostics.map(({ code }) => code), filesIn(outside)]).toEqual([["H706"], []]);
  };

  test.each(["../NAME", "s\\..\\..\\NAME", "PATH"])("with out: %s", async (out) => {
    const outside = folderWith();
    const project = projectWith(
      settings.replace("site/pages", out.replace("NAME", basename(outside)).replace("PATH", outside)),
    );
    await refused(project, outside);
    expect((await runProject({ project, out: outside })).exitCode).toBe(0);
  });

  test.each(["site", "site/pages/a", ".hamlet", ".hamlet/v1"])("through a link at %s", async (link) => {
    const [project, outside] = [projectWith(), folderWith()];
    writeFiles(project, { [join(link, "..", "kept")]: "" });
    symlinkSync(outside, join(project, link));
    await refused(project, outside);
  });
});

describe("the index", () => {
  const indexIn = (folder) => readFileSync(join(folder, "site/pages/README.md"), "utf8");

  test.each([
    ["runProject", (project, file) => runProject({ project, files: [file] })],
    ["runScenario", (project, file) => runScenario(file, { cache: false, out: join(project, "site/pages") })],
  ])("is right after %s of one file", async (_, runOne) => {
    const project = projectWith();
    await runProject({ project });
    expect(indexIn(project)).toMatch(/b is positive.*a is large/s);
    edit(join(project, "s/a.ham"), "a is large", "a is big");
    await runOne(project, join(project, "s/a.ham"));
    writeFiles(project, { "other.ham": "let k = 1" });
    await runOne(project, join(project, "other.ham"));
    expect(indexIn(project)).toMatch(/b is positive.*a is big/s);
    expect((await verifyProject({ project })).exitCode).toBe(0);
  });

  test("drops a scenario that has left the project, and verify and status notice", async () => {
    const project = projectWith();
    await runProject({ project });
    rmSync(join(project, "s/a.ham"));
    expect(await verifyProject({ project })).toMatchObject({ exitCode: 1, index: { stale: { length: 3 } } });
    expect(await projectStatus({ project })).toMatchObject({ exitCode: 0, index: { stale: { length: 3 } } });
    await runProject({ project });
    expect(indexIn(project)).not.toContain("a is large");
  });

  test("gives way to a page of the user's", async () => {
    const project = projectWith();
    writeFiles(project, { "site/pages/README.md": "mine" });
    expect(await runProject({ project })).toMatchObject({ exitCode: 0, diagnostics: [{ code: "H705" }] });
    expect([indexIn(project), (await verifyProject({ project })).exitCode]).toEqual(["mine", 0]);
  });
});

test("verify names the files that differ, and writes no report", async () => {
  const project = projectWith();
  expect([(await verifyProject({ project })).exitCode, existsSync(join(project, "site"))]).toEqual([1, false]);
  await runProject({ project });
  edit(join(project, "site/pages/a/README.md"), "large", "small");
  const before = contentsOf(join(project, "site"));
  const { exitCode, scenarios: results } = await verifyProject({ project });
  expect([exitCode, results.flatMap(({ report }) => report.stale)]).toEqual([
    1,
    [expect.stringMatching(/a.README\.md$/)],
  ]);
  expect(contentsOf(join(project, "site"))).toEqual(before);
});
