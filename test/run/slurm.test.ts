import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { largestArrayIn } from "../../src/run/slurm/commands.js";
import { partsOf, secondsIn } from "../../src/run/slurm/parts.js";
import { folderWith, hamlet, writeFiles } from "../support/scenario.js";
import { contentsOf, edit, filesIn, holding, longSweep, shardsIn, started, until, walk } from "./support.js";

test("time limits are read as sbatch(1) lists them", () => {
  const forms = [90, "2:30", "1:02:03", "1-2", "1-2:03", "1-2:03:04", "0"];
  expect(forms.map(secondsIn)).toEqual([5400, 150, 3723, 93_600, 93_780, 93_784, Infinity]);
});

test("the largest array is the lesser of two settings", () => {
  expect(largestArrayIn("MaxArraySize = 1001\nSchedulerParameters = (null)")).toBe(1001);
  expect(largestArrayIn("MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=1000")).toBe(1000);
  expect(largestArrayIn("MaxArraySize            = 0")).toBe(0);
});

test("work is shared among as many jobs as are worth it, allowed, or needed to end in time", () => {
  const count = (items, settings) => partsOf([{ from: 0, to: items }], { cost: 1e9 }, settings, 0).length;
  expect([count(10, {}), count(600, {}), count(600, { cores: 4 }), count(600, { max_jobs: 3 })]).toEqual([1, 20, 5, 3]);
  expect(count(600, { max_jobs: 3, time: 2 })).toBe(10);
});

test("a machine without Slurm is told so", () => {
  const folder = folderWith({ "a.ham": longSweep(1) });
  const { status, stderr } = hamlet(["run", "a.ham", "--executor", "slurm"], { cwd: folder, env: { PATH: folder } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("H707: There is no `squeue` on this machine.")]);
});

// scripts/slurm.sh starts the cluster, whose arrays hold three jobs.
describe.runIf(process.env.HAMLET_SLURM === "1")("on a cluster", { timeout: 240_000 }, () => {
  const slurm = (command, ...args) => execFileSync(command, args, { encoding: "utf8" }).split("\n").filter(Boolean);
  const queue = (...flags) => slurm("squeue", "--noheader", "--array", "--format=%i", ...flags);
  const onSlurm = ["run", "--executor", "slurm"];
  const reportsIn = (folder) => contentsOf(join(folder, "reports"));

  function projectWith(scenario, settings = "") {
    const folder = join(folderWith(), `it's a "project" $(touch x) 100%j; é`);
    writeFiles(folder, { "a.ham": scenario, "hamlet.yaml": `scenarios: a.ham\nslurm: { ${settings} }\n` });
    return folder;
  }

  function locally(scenario, jobs) {
    const folder = projectWith(scenario);
    expect(hamlet(["run", "--jobs", jobs], { cwd: folder }).status).toBe(0);
    return reportsIn(folder);
  }

  const estimation = `${walk}
simulate truth of Walk {
  set drift = 0.3
  steps: 500
  seed: 5
}
estimate fit of Walk {
  method: msm
  observe x = truth[1].x
  free drift
  moments: [mean(diff(x)), sd(diff(x))]
  steps: 600000
  seeds: 8
}
`;

  const sampling = `model Level {
  param rho = 0.5 in [0, 1]
  shock e ~ normal(sd: 1)
  init x = 0
  x[t+1] = rho * x + e
}
simulate truth of Level { steps: 200 }
estimate posterior of Level {
  method: mcmc
  observe x = truth[1].x
  free rho
  chains: 2
  draws: 2000
}
`;

  test.each([
    ["a sweep", longSweep(2_000_000), "grid", 1],
    ["a simulated-moments estimation", estimation, "fit \\(seeds\\)", 0],
    ["a posterior", sampling, "posterior[^:]*", 0],
  ])(
    "%s has the same bytes on one thread, two and Slurm, though jobs are cancelled",
    async (_, scenario, name, saved) => {
      const expected = locally(scenario, "1");
      expect(locally(scenario, "2")).toEqual(expected);
      const folder = projectWith(
        scenario,
        "partition: main, account: lab, time: 10, memory: 500M, max_jobs: 4, seconds_per_job: 0.05",
      );
      const { env, held } = holding(saved);
      const { child, ended } = started(onSlurm, folder, env);
      const victims = new Set();
      await until(() => {
        for (const job of held().filter((job) => !victims.has(job))) {
          victims.add(job);
          slurm("scancel", job);
        }
        return child.exitCode !== null;
      }, 200);
      const { status, stderr } = await ended;
      const reported = [...stderr.matchAll(/job (\S+) ended as CANCELLED/g)].map(([, job]) => job);
      expect([status, new Set(reported)]).toEqual([0, victims]);
      expect(stderr).toMatch(new RegExp(`${name}: job \\S+ ended as CANCELLED`));
      expect(reportsIn(folder)).toEqual(expected);
      expect(filesIn(join(folder, ".hamlet/v1/slurm"))).toEqual([]);
    },
  );

  test("a requeued job goes on from what it had saved", async () => {
    const folder = projectWith(longSweep(400_000));
    const { env, held } = holding(1);
    const { output, ended } = started(onSlurm, folder, env);
    const job = await until(() => held()[0]);
    const first = join(folder, ".hamlet", shardsIn(join(folder, ".hamlet"))[0]);
    const savedAt = statSync(first).mtimeMs;
    slurm("scontrol", "requeue", job);
    await until(() => queue("--states=pending").length > 0);
    await setTimeout(3000);
    expect(output.stderr).not.toContain("trying again");
    // Slurm may refuse so early a restart. Then Hamlet submits the rest anew, and no item is done twice either.
    slurm("scontrol", "update", `JobId=${job}`, "StartTime=now");
    expect((await ended).status).toBe(0);
    const shards = shardsIn(join(folder, ".hamlet"));
    const sizes = shards.map((name) => /(\d+)-(\d+)\.bin$/.exec(name)).map(([, from, to]) => to - from);
    expect(sizes.reduce((total, size) => total + size)).toBe(1024);
    expect(statSync(first).mtimeMs).toBe(savedAt);
  });

  test("jobs outlive the run, are not submitted twice, keep to max_jobs and are collected later", async () => {
    const scenario = `${longSweep(1000)}simulate runs of Walk {\nsteps: 1000\nreplicates: 64\nmeasure final = last(x)\n}\n`;
    const folder = projectWith(scenario, "partition: closed, max_jobs: 2, cores: 2, seconds_per_job: 1e-6");
    const detached = () =>
      hamlet([...onSlurm, "--no-wait", "--json"], { cwd: folder, env: { SQUEUE_PARTITION: "main" } });
    expect(JSON.parse(detached().stdout).tasks.map(({ status }) => status)).toEqual(["submitted", "submitted"]);
    const submitted = queue().sort();
    expect(submitted).toHaveLength(4);
    expect(queue("--format=%E").filter((line) => line.startsWith("afterany"))).toHaveLength(2);
    const follower = started(onSlurm, folder);
    await until(() => follower.output.stderr.includes("submitted earlier"));
    follower.child.kill("SIGHUP");
    await follower.ended;
    expect([detached().status, queue().sort(), reportsIn(folder)]).toEqual([0, submitted, {}]);
    for (const array of new Set(queue("--format=%F"))) slurm("scontrol", "update", `JobId=${array}`, "Partition=main");
    await until(() => queue().length === 0);
    expect(JSON.parse(detached().stdout).tasks.map(({ status }) => status)).toEqual(["cached", "cached"]);
    expect(reportsIn(folder)).toEqual(locally(scenario, "1"));
  });

  test("a backslash in the path is no obstacle, and short tasks may stay on the login node", () => {
    const folder = join(folderWith(), "back\\slash");
    writeFiles(folder, { "a.ham": longSweep(10), "hamlet.yaml": "scenarios: a.ham\n" });
    expect(hamlet(onSlurm, { cwd: folder })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("submitted job"),
    });
    const here = hamlet(onSlurm, { cwd: projectWith(longSweep(10), "local_seconds: 1") });
    expect(here).toMatchObject({ status: 0, stderr: expect.not.stringContaining("submitted job") });
  });

  test("Ctrl-C cancels the jobs", async () => {
    const folder = projectWith(longSweep(1000), "partition: closed, max_jobs: 7, seconds_per_job: 1e-6");
    const { child, ended } = started(onSlurm, folder);
    await until(() => queue().length === 7);
    expect(new Set(queue("--format=%F")).size).toBe(3);
    child.kill("SIGINT");
    expect([(await ended).status, queue()]).toEqual([130, []]);
  });

  test("a job that keeps failing is tried a bounded number of times, and its log is shown", () => {
    const folder = projectWith(longSweep(10), "retries: 1");
    writeFiles(folder, {
      "../broken.cjs": 'if (process.env.SLURM_JOB_ID) { console.error("the node is broken"); process.exit(1); }',
    });
    const env = { NODE_OPTIONS: `--require=${join(folder, "../broken.cjs")}` };
    const { status, stderr } = hamlet(onSlurm, { cwd: folder, env });
    expect([status, stderr.match(/submitted job/g).length]).toEqual([2, 2]);
    expect(stderr).toMatch(/H708: After 2 tries, job \d+_0 ended as FAILED.*the node is broken/s);
  });

  test("a refusal is Slurm's own message, and a fault of the scenario is not tried again", () => {
    const folder = projectWith(
      longSweep(10).replace("last(x)", "if last(x) > 0 then diff(x) else 0"),
      "partition: absent",
    );
    expect(hamlet(onSlurm, { cwd: folder }).stderr).toMatch(/H707: `sbatch` failed: .*invalid partition/s);
    edit(join(folder, "hamlet.yaml"), "absent", "main");
    const { status, stderr } = hamlet(onSlurm, { cwd: folder });
    expect([status, stderr.match(/submitted job|H\d+/g)]).toEqual([2, ["submitted job", "H601"]]);
  });
});
