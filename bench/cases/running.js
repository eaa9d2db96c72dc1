// The command as a user runs it, from its start to its end, with a cache and a report.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { benchFolder, best, close } from "../harness.js";

const command = join(benchFolder, "..", "dist", "hamlet.js");
const usageAtExit = `data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))`;

function node(args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

async function inNewFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "hamlet-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const often = { repeats: 20, clock: "wall" };

const nothingToDo = () =>
  inNewFolder((folder) => {
    node([command, "init"], folder);
    node([command, "run"], folder);
    return best(() => node([command, "run", "--json"], folder)[0], often);
  });

/** The processor time and peak memory of the whole process, threads included: the least time of three, and the most memory. */
async function sweep(rows) {
  const args = [command, "run", join(benchFolder, "scenarios", "cells.ham"), "--set", `rows=${rows}`, "--json"];
  const runs = [];
  for (let i = 0; i < 3; i++)
    runs.push(await inNewFolder((folder) => node(["--import", usageAtExit, ...args, "--jobs", "2"], folder)));
  const [[{ values }]] = runs;
  close([values.cells, ...values.ends], [1000 * rows, 1, 10], 1e-8);
  return {
    seconds: Math.min(...runs.map(([, usage]) => usage.userCPUTime + usage.systemCPUTime)) / 1e6,
    megabytes: Math.max(...runs.map(([, usage]) => (usage.maxRSS * 1024) / 1e6)),
  };
}

export default [
  {
    title: "a run with nothing to do",
    peer: "8 × node -e 0",
    target: 1,
    ours: nothingToDo,
    theirs: async () => ({ seconds: 8 * (await best(() => node(["-e", "0"]), often)).seconds }),
    agree({ value: { tasks } }) {
      if (tasks.length === 0 || tasks.some(({ status }) => status !== "cached"))
        throw new Error("There was work to do.");
    },
  },
  {
    title: "a million cells, in under 500 MB",
    peer: "11 × 100,000 cells",
    target: 1,
    ours: () => sweep(1000),
    theirs: async () => ({ seconds: 11 * (await sweep(100)).seconds }),
    agree({ megabytes }) {
      const line = `A sweep of a million cells took ${Math.ceil(megabytes)} MB at its peak.`;
      if (megabytes >= 500) throw new Error(line);
      console.error(line);
    },
  },
];
