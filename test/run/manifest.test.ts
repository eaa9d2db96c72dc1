import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { projectStatus, runProject, runScenario, verifyProject } from "../../src/index.js";
import { folderWith } from "../support/scenario.js";
import { contentsOf, edit } from "./support.js";

const scenario =
  'let n = 1\ncheck "small": n < 5\nreport "R" {\n  text "{{ n }}"\n  plot line([n, 3, 2], title: "One")\n}';
const faultsOf = ({ diagnostics, scenarios = [] }) =>
  [diagnostics, ...scenarios.map((each) => each.diagnostics)].flat();

async function afterOneRun() {
  const project = folderWith({ "hamlet.yaml": "scenarios: [a.ham, b.ham]\njobs: 1", "a.ham": scenario, "b.ham": "" });
  await runProject({ project });
  const out = join(project, "reports");
  const rewrite = (name, change) => writeFileSync(join(out, name), change(readFileSync(join(out, name), "utf8")));
  return { project, out, rewrite };
}

describe("without its manifest", () => {
  test("a report or an index is taken back, even if it has to change", async () => {
    const { project, out } = await afterOneRun();
    for (const folder of [".", "a"]) rmSync(join(out, folder, ".hamlet-files.json"));
    edit(join(project, "a.ham"), "n = 1", "n = 4");
    expect(faultsOf(await runProject({ project }))).toEqual([]);
    expect((await verifyProject({ project })).exitCode).toBe(0);
  });

  test.each([
    ["a", "README.md", "H702"],
    ["a", "index.html", "H702"],
    ["a", "figures/01-one.svg", "H702"],
    [".", "README.md", "H705"],
  ])("%s keeps a %s that the user wrote or added to", async (folder, name, code) => {
    for (const change of [() => "mine\n", (text) => `${text}mine\n`, (text) => `mine\n${text}`]) {
      const { project, out, rewrite } = await afterOneRun();
      rmSync(join(out, folder, ".hamlet-files.json"));
      rewrite(join(folder, name), change);
      const before = contentsOf(join(out, folder));
      const message = expect.stringContaining(`${join(folder, name)} is in the way`);
      expect(faultsOf(await runProject({ project }))).toMatchObject([{ code, message }]);
      expect(contentsOf(join(out, folder))).toEqual(before);
    }
  });
});

test.each([
  ["a", (text) => `<<<<<<< HEAD\n${text}`, "conflict markers"],
  ["a", () => "null", "no list of files"],
  [".", (text) => `<<<<<<< HEAD\n${text}`, "conflict markers"],
])("a damaged manifest in %s is an error, told once", async (folder, change, cause) => {
  const { project, out, rewrite } = await afterOneRun();
  rewrite(join(folder, ".hamlet-files.json"), change);
  const before = contentsOf(out);
  const runOne = () => runScenario(join(project, "b.ham"), { cache: false, out });
  for (const command of [projectStatus, verifyProject, runProject, runOne]) {
    const result = await command({ project });
    expect([result.exitCode, faultsOf(result)]).toMatchObject([
      2,
      [{ code: "H702", message: expect.stringContaining(cause) }],
    ]);
  }
  expect(contentsOf(out)).toEqual(before);
});
