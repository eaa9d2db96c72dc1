import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { projectStatus, runProject, runScenario } from "../../src/index.js";
import { expectSound, folderWith, hamlet } from "../support/scenario.js";
import { contentsOf, decay, edit, longSweep, ran, walk } from "./support.js";

const scenario = `use "decay.ham"
${walk}
data d from "d.csv"
simulate walks of Walk {
  steps: 10
  replicates: 5
  measure final = last(x)
}
simulate used of Decay {
  set "values.yaml"
  steps: 2
  measure final = last(x)
}
simulate measured of Walk {
  set drift = mean(d.y)
  steps: 3
  measure final = last(x)
}
simulate later of Walk {
  set drift = mean(used.final)
  steps: 4
  measure final = last(x)
}
let finals = walks.final
let total = sum(used.final) + 0 * sum(measured.final) + 0 * sum(later.final)
report "Edits" { text "The total is {{ total }}." }
`;
const files = { "a.ham": scenario, "decay.ham": decay, "d.csv": "y,z\n1,5\n3,6\n", "values.yaml": "level: 2\n" };

async function afterOneRun() {
  const folder = folderWith(files);
  const options = { jobs: 1, cache: join(folder, "cache"), out: join(folder, "out") };
  const again = async (more = {}) => expectSound(await runScenario(join(folder, "a.ham"), { ...options, ...more }));
  const status = async () =>
    (await projectStatus({ ...options, project: false, files: [join(folder, "a.ham")] })).scenarios[0];
  await again();
  return { folder, again, status, change: (file, from, to) => edit(join(folder, file), from, to) };
}

test.each([
  ["a comment", "a.ham", "simulate walks", "# Five of them.\nsimulate walks", []],
  ["spacing", "a.ham", "x[t+1] = x + drift + e", "\n\tx[t + 1]=x+drift +  e", []],
  [
    "the order of a model's lines",
    "a.ham",
    "init x = 0\n  x[t+1] = x + drift + e",
    "x[t+1] = x + drift + e\ninit x = 0",
    [],
  ],
  ["the order of options", "a.ham", "steps: 10\n  replicates: 5", "replicates: 5\n  steps: 10", []],
  ["prose", "a.ham", "The total is", "It comes to", []],
  ["a comment in a used file", "decay.ham", "model", "# Geometric.\nmodel", []],
  ["a comment in a parameter file", "values.yaml", "level: 2", "version: 1\nlevel: 2.0 # as before", []],
  ["a column that nothing reads", "d.csv", "6", "7", []],
  ["fewer replicates", "a.ham", "replicates: 5", "replicates: 3", []],
  ["a data file", "d.csv", "3", "4", ["measured"]],
  ["a used file", "decay.ham", "rho = 0.5", "rho = 0.25", ["used", "later"]],
  ["a parameter file", "values.yaml", "2", "3", ["used", "later"]],
  ["a parameter that two experiments replace", "a.ham", "drift = 0 in", "drift = 1 in", ["walks"]],
  ["a seed", "a.ham", "steps: 10", "steps: 10\n  seed: 2", ["walks"]],
  ["a result that comes out the same", "values.yaml", "level: 2", "level: 3\nrho: 0", ["used"]],
])("after an edit to %s, only what depends on it runs", async (_, file, from, to, expected) => {
  const { folder, again, change } = await afterOneRun();
  change(file, from, to);
  expect(ran(await again())).toEqual(expected);
  await again({ cache: false, out: join(folder, "fresh") });
  expect(contentsOf(join(folder, "out"))).toEqual(contentsOf(join(folder, "fresh")));
});

test("more replicates reuse those that are done", async () => {
  const { again, change } = await afterOneRun();
  change("a.ham", "replicates: 5", "replicates: 12");
  const totals = new Set();
  const { values } = await again({ onProgress: ({ total }) => totals.add(total) });
  expect([...totals]).toEqual([7]);
  expect(values.finals).toEqual((await again({ cache: false })).values.finals);
});

test("the command's short cut for a run with nothing to do sees every file that is read or written", () => {
  const folder = folderWith(files);
  const run = () => JSON.parse(hamlet(["run", "a.ham", "--json"], { cwd: folder }).stdout);
  expect(run().values.total).toBe(3);
  expect(ran(run())).toEqual([]);
  edit(join(folder, "values.yaml"), "2", "4");
  expect(run().values.total).toBe(6);
  edit(join(folder, "decay.ham"), "0.5", "1.0");
  expect(run().values.total).toBe(8);
  edit(join(folder, "d.csv"), "3", "4");
  expect(ran(run())).toEqual(["measured"]);
  rmSync(join(folder, "reports/a/README.md"));
  expect(ran(run())).toEqual([]);
  expect(readFileSync(join(folder, "reports/a/README.md"), "utf8")).toContain("The total is 8.");
});

describe("status", () => {
  test("names what changed and what waits for it, and writes nothing", async () => {
    const { folder, status, change } = await afterOneRun();
    expect(await status()).toMatchObject({ report: "current", stale: [] });
    change("values.yaml", "2", "3");
    change("a.ham", "steps: 3", "steps: 6\n  seed: 7");
    change("a.ham", "replicates: 5", "replicates: 8");
    const before = contentsOf(folder);
    expect(await status()).toMatchObject({
      report: "unknown",
      tasks: [
        { name: "walks", status: "stale", reason: "5 items are in the cache, and 3 are to do" },
        { name: "used", status: "stale", reason: "its model changed" },
        { name: "measured", status: "stale", reason: "its seed and steps changed" },
        { name: "later", status: "waiting", reason: "it reads used" },
      ],
    });
    expect(contentsOf(folder)).toEqual(before);
  });

  test("names a change in the scenario's words", async () => {
    const project = folderWith({ "hamlet.yaml": "scenarios: [a.ham]\njobs: 1", "a.ham": longSweep(2) });
    await runProject({ project });
    edit(join(project, "a.ham"), "linspace(0, 1", "linspace(0, 2");
    expect((await projectStatus({ project })).scenarios[0].tasks[0].reason).toBe("its parameter values changed");
  });

  test("tells a stale report from a missing one", async () => {
    const { folder, status, change } = await afterOneRun();
    change("a.ham", "The total is", "It comes to");
    expect(await status()).toMatchObject({
      report: "stale",
      stale: expect.arrayContaining([join(folder, "out/a/README.md")]),
    });
    for (const part of ["out", "cache"]) rmSync(join(folder, part), { recursive: true });
    const { report, tasks } = await status();
    expect([report, tasks[0].reason, existsSync(join(folder, "cache"))]).toEqual([
      "missing",
      "it has not been run",
      false,
    ]);
  });
});
