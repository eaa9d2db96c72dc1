import { join } from "node:path";
import { expect, test } from "vitest";
import { runScenario } from "../../../src/index.js";
import { expectSound, root, slow } from "../../support/scenario.js";

// From 800 runs of an independent Python implementation, each with three standard errors of its difference from 400 runs.
// The cases are: no medium rule, right, wrong, learning, and Table 2's convergence and divergence rows.
// biome-ignore format: a table
const reference = {
  first_half: [[0.64, 0.09], [20, 4], [0.204, 0.005]],
  away: [[0.73, 0.08], [0.81, 0.07], [0.59, 0.09], [0.56, 0.09], [0.55, 0.09], [0.9, 0.05]],
  away_if_near: [[0.66, 0.14], [0.62, 0.15], [0.34, 0.14], [0.28, 0.14], [0.18, 0.11], [0.84, 0.11]],
  away_if_away: [[0.76, 0.1], [0.93, 0.06], [0.73, 0.1], [0.71, 0.1], [0.76, 0.1], [0.94, 0.06]],
  blown: [[0, 0], [0.15, 0.06], [0, 0], [0, 0], [0, 0], [0, 0]],
  distance: [[45, 8], [57, 13], [36, 8], [36, 8], [35, 7], [260, 41]],
  volatility: [[0.215, 0.004], [0.191, 0.007], [0.138, 0.002], [0.145, 0.003], [0.136, 0.002], [0.158, 0.001]],
  mle_if_near: [[1.848, 0.013], [-0.848, 0.013], [1.19, 0.15], [0, 0.001], [9.88, 0.2]],
  mle_if_away: [[1.878, 0.007], [-0.878, 0.007], [0.72, 0.13], [0, 0.001], [9.89, 0.1]],
  posterior_means: [[0.54, 0.05], [-0.01, 0.02], [3.7, 0.4], [2, 0.4], [2.6, 0.2]],
};

const seeds = 200;
/** The same three standard errors, for this many runs. */
const widening = Math.sqrt((1 / 800 + 1 / seeds) / (1 / 800 + 1 / 400));

test.skipIf(!slow)("the currency market's Monte Carlo study agrees with an independent one", async () => {
  const options = { set: { seeds }, cache: false, write: false };
  const { values } = expectSound(await runScenario(join(root, "scenarios", "fx-horizons.ham"), options));
  const misses = Object.entries(reference).flatMap(([name, cells]) =>
    cells.flatMap(([value, tolerance], i) =>
      Math.abs(values[name][i] - value) <= widening * tolerance ? [] : [`${name}[${i + 1}] is ${values[name][i]}`],
    ),
  );
  expect(misses).toEqual([]);
});
