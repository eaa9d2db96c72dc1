import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { dataFolder, expectSound, folderWith, root, run, slow, valuesOf } from "../support/scenario.js";

const reference = JSON.parse(readFileSync(join(root, "test/experiments/fixtures/franke-westerhoff.json"), "utf8"));
const text = readFileSync(join(root, "test", "acceptance", "moments.ham"), "utf8");
const options = { data: { sp500: join(dataFolder ?? "", "sp500_daily_1927_2019.csv") } };
const market = text.slice(text.indexOf("data sp500"), text.indexOf("estimate fit"));
const moments = ["acf(r, 1)", "mean(abs(r))", "hill(abs(r), tail: 0.05)"].concat(
  [1, 5, 10, 25, 50, 100].map((lag) => `acf(abs(r), ${lag})`),
);

/** The variants that the reference simulated. */
const variants = [
  ["fw_2012", "FW", ""],
  ["fw_plus_annual_units", "FWPlus", ""],
  ["fw_plus_percent_units", "FWPlus", "set mu_p = 0.01 / 100 * 250\nset sigma_p = 0.157 / 100 * sqrt(250)"],
];

function expectWithin(found, wanted, margins) {
  expect(found).toHaveLength(wanted.length);
  for (const [i, value] of wanted.entries())
    expect(Math.abs(found[i] - value), `number ${i + 1}: ${found[i]} against ${value}`).toBeLessThan(margins[i]);
}

describe.skipIf(!dataFolder)("the S&P 500", () => {
  test.skipIf(!slow)("moments.ham", async () => {
    const { checks, diagnostics } = expectSound(await run(text, options));
    expect(checks).toHaveLength(4);
    expect(diagnostics.filter(({ code }) => code !== "H437")).toEqual([]);
  });

  test("has the reference's moments, shape and unit-root tests", async () => {
    const { found } = await valuesOf(
      `${market}
      let r = returns
      let fixed = adf(log(sp500.Close), trend: "trend", lags: 5)
      let chosen = adf(log(sp500.Close), trend: "trend")
      let found = [count(r), ${moments}, kurtosis(r), skewness(r), fixed.stat, fixed.p, chosen.stat, chosen.p, chosen.lags]`,
      options,
    );
    const { sp500 } = reference;
    const tests = [sp500.adf_log_price_trend_5_lags, sp500.adf_log_price_trend_aic].flatMap(Object.values);
    const wanted = [sp500.returns, ...sp500.moments, sp500.kurtosis, sp500.skewness, ...tests];
    expectWithin(found, wanted, Array(wanted.length).fill(1e-9));
  });

  test.skipIf(!slow)("gives the reference's bootstrap errors and median losses", async () => {
    const estimates = variants.map(
      ([name, model, settings]) => `estimate ${name} of ${model} {
        method: msm
        ${settings}
        observe r = returns
        moments: [${moments}]
        weights: day_bootstrap(draws: 5000)
        steps: 68660
        seeds: 201
        coverage_runs: 1
      }
      let ${name}_J = quantile(${name}.seeds.J, [0.3, 0.7])`,
    );
    const found = await valuesOf(
      `use "hamlet:franke-westerhoff"\n${market}${estimates.join("\n")}\nlet errors = fw_2012.moments.se`,
      { ...options, cache: folderWith() },
    );
    // A standard deviation of 5000 draws has an error of 1%, on either side, and the reference is rounded.
    const { day_bootstrap_sd: wanted } = reference.sp500;
    expectWithin(
      found.errors,
      wanted,
      wanted.map((sd) => 4 * Math.SQRT2 * 0.01 * sd + 5e-5),
    );
    // The reference does not say how many seeds its median is of. This is three errors of a median of 60.
    for (const [name] of variants) {
      expect(reference[name].median_J_at_68660_steps).toBeGreaterThan(found[`${name}_J`][0]);
      expect(reference[name].median_J_at_68660_steps).toBeLessThan(found[`${name}_J`][1]);
    }
  });
});

test.each(variants)("%s simulates as the reference does", async (name, model, settings) => {
  const runs = slow ? 2000 : 300;
  const each = (statistic) => moments.map((_, i) => `${statistic}(runs.m${i})`);
  const found = await valuesOf(`use "hamlet:franke-westerhoff"
    simulate runs of ${model} {
      ${settings}
      steps: 6866
      replicates: ${runs}
      ${moments.map((moment, i) => `measure m${i} = ${moment}`).join("\n")}
      measure excess = kurtosis(r) - 3
      measure p_value = adf(p, trend: "trend", lags: 5).p
    }
    let means = [${each("mean")}]
    let sds = [${each("sd")}]
    let shapes = [${each("kurtosis")}]
    let excess = [mean(runs.excess), sd(runs.excess)]
    let rejected = [mean(runs.p_value < 0.1), mean(runs.p_value < 0.05)]`);
  const wanted = reference[name];
  const fourErrors = 4 * Math.sqrt(1 / runs + 1 / wanted.runs);
  const shares = Object.values(wanted.adf_trend_5_lags_rejected).map(Number);
  expectWithin(
    found.means,
    wanted.mean_moments,
    wanted.sd_moments.map((sd) => fourErrors * sd),
  );
  expectWithin(
    found.sds,
    wanted.sd_moments,
    wanted.sd_moments.map((sd, i) => (fourErrors * sd * Math.sqrt(found.shapes[i] - 1)) / 2),
  );
  expectWithin([found.excess[0]], [wanted.mean_excess_kurtosis], [fourErrors * found.excess[1] + 0.005]);
  expectWithin(
    found.rejected,
    shares,
    shares.map((share) => fourErrors * Math.sqrt(share * (1 - share))),
  );
});
