import { expect, test } from "vitest";
import { folderWith, hamlet } from "../support/scenario.js";
import { walk } from "./support.js";

const [steps, replicates] = [20_000, 2000];
const files = {
  "a.ham": `${walk}let n = 1
simulate runs of Walk {
  steps: ${steps}
  replicates: n
  measure final = last(x)
  measure memory = acf(x, 1)
}
let measured = count(runs.final) + count(runs.memory)
let path = count(runs[n].x)
`,
  // Not `resourceUsage().maxRSS`, which starts from the peak of the process that spawned this one.
  "peak.cjs":
    'const fs = require("node:fs"); process.on("exit", () => fs.writeSync(2, fs.readFileSync("/proc/self/status")));',
};

function peakBytes(n) {
  const args = ["run", "a.ham", "--json", "--jobs", "1", "--set", `n=${n}`];
  const { stdout, stderr } = hamlet(args, { cwd: folderWith(files), env: { NODE_OPTIONS: "--require=./peak.cjs" } });
  expect(JSON.parse(stdout).values).toMatchObject({ measured: 2 * n, path: steps + 1 });
  return 1024 * Number(/VmHWM:\s+(\d+) kB/.exec(stderr)[1]);
}

test.runIf(process.platform === "linux")("memory does not grow with replicates times steps", () => {
  // Keeping the paths would take 320 MB. Half of that leaves room for garbage that is yet to be collected.
  expect(peakBytes(replicates) - peakBytes(16)).toBeLessThan((8 * steps * replicates) / 2);
});
