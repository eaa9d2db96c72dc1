import { join } from "node:path";
import { expect, test } from "vitest";
import { runScenario } from "../../../src/index.js";
import { shardsIn } from "../../run/support.js";
import { folderWith } from "../../support/scenario.js";
import { estimate, truth } from "./support.js";

const lines = ["free rho, sigma", "moments: [acf(y, 1), sd(y)]", "weights: identity", "steps: 60000", "seeds: 24"];
const scenario = `${truth(["rho = 0.6"])}${estimate(lines)}let losses = fit.seeds.J\n`;

test.each([1, 2])("each seed is saved as it ends, and a run on %i threads goes on from there", async (jobs) => {
  const folder = folderWith({ "a.ham": scenario });
  const run = (options) => runScenario(join(folder, "a.ham"), { jobs, write: false, ...options });
  const cache = join(folder, "cache");
  const stop = new AbortController();
  const onProgress = ({ task, done }) => task === "fit (seeds)" && done === 3 && stop.abort(new Error("enough"));
  await expect(run({ cache, signal: stop.signal, onProgress })).rejects.toThrow("enough");
  const sizes = shardsIn(cache).map((name) => /(\d+)-(\d+)\.bin$/.exec(name).slice(1));
  expect(sizes.filter(([from, to]) => to - from === 1).length).toBeGreaterThanOrEqual(3);

  const totals = new Map();
  const resumed = await run({ cache, onProgress: ({ task, total }) => totals.set(task, total) });
  expect(totals.get("fit (seeds)")).toBeLessThanOrEqual(21);
  expect(resumed.values.losses).toEqual((await run({ cache: false })).values.losses);
});
