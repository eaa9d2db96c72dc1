import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectStatus, runScenario } from "../../src/index.js";
import { command, folderWith, hamlet, slow, writeFiles } from "../support/scenario.js";
import { contentsOf, edit, filesIn, holding, longSweep, shardsIn, started, until, walk } from "./support.js";

const long = { "a.ham": longSweep(slow ? 400_000 : 200_000) };
const outcomeOf = (folder, { stdout }) => ({
  values: JSON.parse(stdout).values,
  report: contentsOf(join(folder, "reports")),
});
const runIn = (folder, ...flags) => outcomeOf(folder, hamlet(["run", "a.ham", "--json", ...flags], { cwd: folder }));
let known = null;
const undisturbed = () => {
  known ??= runIn(folderWith(long), "--jobs", "1", "--no-cache");
  return known;
};

test.for([
  ["SIGKILL", "2"],
  ["SIGINT", "1"],
  ...(slow
    ? [
        ["SIGKILL", "1"],
        ["SIGINT", "2"],
      ]
    : []),
])("after %s part-way, the next run resumes and ends with the same bytes", async ([signal, jobs]) => {
  const folder = folderWith(long);
  const cache = join(folder, ".hamlet");
  const { env, held, release } = holding(1);
  const { child, ended } = started(["run", "a.ham", "--jobs", jobs], folder, env);
  await until(() => held().length > 0);
  child.kill(signal);
  release();
  expect(await ended).toMatchObject({ signal });
  expect(filesIn(join(folder, "reports"))).toEqual([]);
  const { scenarios } = await projectStatus({ files: [join(folder, "a.ham")], project: false, cache });
  expect(scenarios[0].tasks[0].reason).toMatch(/^\d+ items are in the cache/);
  expect(runIn(folder)).toEqual(undisturbed());
});

test.runIf(slow).for(["2", "3", "7"])("%s threads give the bytes of one", (jobs) => {
  expect(runIn(folderWith(long), "--jobs", jobs)).toEqual(undisturbed());
});

test("a signal stops a library run, and its shards are kept", async () => {
  const folder = folderWith(long);
  const stop = new AbortController();
  const onProgress = ({ done }) => done > 0 && stop.abort(new Error("enough"));
  const options = { jobs: 1, cache: join(folder, "cache"), write: false, signal: stop.signal, onProgress };
  await expect(runScenario(join(folder, "a.ham"), options)).rejects.toThrow("enough");
  expect(shardsIn(options.cache)).toHaveLength(1);
});

test("two runs at once both succeed, and leave a sound cache and one whole report", async () => {
  const short = { "a.ham": longSweep(20_000) };
  const folder = folderWith(short);
  const both = await Promise.all([0, 1].map(() => started(["run", "a.ham", "--json", "--jobs", "1"], folder).ended));
  const expected = runIn(folderWith(short));
  expect(both.map((result) => outcomeOf(folder, result))).toEqual([expected, expected]);
  const after = await runScenario(join(folder, "a.ham"), { cache: join(folder, ".hamlet"), write: false });
  expect([after.tasks, after.values]).toEqual([[{ name: "grid", status: "cached" }], expected.values]);
});

test.skipIf(process.platform === "win32")("a full disk leaves the old report whole, and no bad cache", async () => {
  const folder = folderWith({ "a.ham": longSweep(10) });
  const before = runIn(folder).report;
  edit(join(folder, "a.ham"), "steps: 10", "steps: 11");
  const limited = ["-c", 'ulimit -f 2 && exec "$@"', "sh", process.execPath, command, "run", "a.ham"];
  const { status, stderr } = spawnSync("sh", limited, { cwd: folder, encoding: "utf8" });
  expect([status, stderr.match(/H\d+/g).sort()]).toEqual([2, ["H702", "H704"]]);
  expect(contentsOf(join(folder, "reports"))).toEqual(before);
  expect(filesIn(folder).filter((name) => name.endsWith(".partial"))).toEqual([]);
  const options = { jobs: 1, write: false, cache: false };
  const fresh = await runScenario(join(folder, "a.ham"), options);
  expect((await runScenario(join(folder, "a.ham"), { ...options, cache: join(folder, ".hamlet") })).values).toEqual(
    fresh.values,
  );
});

test("a report deletes only its own old files, and overwrites nobody else's", async () => {
  const plots = (...titles) =>
    `${walk}simulate runs of Walk { steps: 5 }\nreport "R" {\n${titles.map((title) => `plot line(runs[1].x, title: "${title}")\n`).join("")}}`;
  const folder = folderWith({ "a.ham": plots("one", "two") });
  const report = join(folder, "out/a");
  const run = (text) => {
    writeFileSync(join(folder, "a.ham"), text);
    return runScenario(join(folder, "a.ham"), { jobs: 1, cache: false, out: join(folder, "out") });
  };
  await run(plots("one", "two"));
  const mine = { "notes.md": "mine", "figures/01-four.svg": "mine", "figures/02-two.svg": "edited" };
  writeFiles(report, mine);
  await run(plots("three"));
  expect(filesIn(join(report, "figures"))).toEqual(["01-four.svg", "01-three.svg", "02-two.svg"]);
  const { exitCode, diagnostics } = await run(plots("four"));
  expect([exitCode, diagnostics[0].message]).toEqual([2, expect.stringContaining("01-four.svg is in the way")]);
  expect(contentsOf(report)).toMatchObject(mine);
  expect(readFileSync(join(report, "README.md"), "utf8")).toContain("three");
});
