import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { duration, ProgressBar } from "../../src/cli/progress.js";
import { longSweep } from "../run/support.js";
import { command, folderWith, slow } from "../support/scenario.js";

function shown(terminal) {
  const written = [];
  let time = 0;
  const bar = new ProgressBar({ ...terminal, write: (text) => written.push(text) }, () => time);
  for (const done of [0, 10, 50]) {
    time = 1000 * done;
    bar.update({ task: "grid", done, total: 100 });
  }
  bar.clear();
  return written;
}

test("the bar shows the share done and the time left, fits the line, and clears it", () => {
  expect(shown({ isTTY: true }).slice(1)).toEqual([
    "\r\x1b[K[############------------] 50% grid, 50 s left",
    "\r\x1b[K",
  ]);
  expect(shown({ isTTY: true, columns: 11 })[1]).toBe("\r\x1b[K[#########");
  expect(shown({})).toEqual([]);
  expect([0.2, 89, 600, 7500].map(duration)).toEqual(["1 s", "89 s", "10 min", "2 h 5 min"]);
});

test.runIf(slow && process.platform === "linux")("the command draws it on a real terminal", () => {
  // A clock that gains a tenth of a second at each look, so that the bar is due on a machine of any speed.
  const clock = "let time = 0; performance.now = () => (time += 100);";
  const { stdout } = spawnSync(
    "script",
    ["--quiet", "--command", '"$NODE" --require ./clock.cjs "$HAMLET" run a.ham --jobs 1', "/dev/null"],
    {
      cwd: folderWith({ "a.ham": longSweep(100_000), "clock.cjs": clock }),
      env: { ...process.env, NODE: process.execPath, HAMLET: command },
      encoding: "utf8",
    },
  );
  expect(stdout).toMatch(/\[#+-*\] \d+% grid, \d+ s left/);
  expect(stdout).toContain("\r\x1b[Ka.ham: ran grid");
});
