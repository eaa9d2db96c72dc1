import { describe, expect, test } from "vitest";
import { check, run } from "../../support/scenario.js";
import { autoregression, estimate, expectNear, truth } from "./support.js";

const written = `${autoregression}let series = sin((1..200)^2) + 0.5 * sin(1..200)\n`;
const quick = "weights: block_bootstrap(draws: 100)";
const said = ({ diagnostics }) => diagnostics.map(({ code, message }) => `${code} ${message}`);

describe("before anything runs", () => {
  test.each([
    [["moments: [sd(x)]"], /^H431 .*`x`, which is not observed/],
    [["moments: [sd(y) / sigma]"], /^H431 .*`sigma`, which is not observed/],
    [["moments: [sd(series)]"], /^H431 .*reads no variable/],
    [["moments: [abs(y)]"], /^H431 .*whole series/],
    [["moments: [adf(y)]"], /^H431 .*not a number/],
    [["moments: []"], /^H431 There are no moments/],
    [["moments: [log(-sd(y))]"], /^H431 .*no value in the data.*`log`/],
    [["moments: [acf(y, 500)]"], /^H605/],
    [["moments: sd(y)", "observe z = series"], /^H411 .*no variable `z`/],
    [["moments: sd(y)", "observe x = series[1..9]"], /^H604/],
    [["moments: sd(y)", "free each rho"], /^H411 `free each`/],
    [["moments: sd(y)", "weights: [1, 2]"], /^H432 2 weights cannot serve 1 moment/],
    [["moments: sd(y)", 'weights: "best"'], /^H432 The weights cannot be text/],
    [["moments: [sd(y), mean(y)]", "weights: [[1, 2], [0, 1]]"], /^H432 .*not symmetric/],
    [["moments: [sd(y), mean(y)]", "weights: [[1, 2], [2, 1]]"], /^H432 .*worse fit/],
    [["moments: [sd(y), mean(y)]", "weights: [1, -1]"], /^H432 .*worse fit/],
    [["moments: sd(y)", "weights: block_bootstrap(length: 150)"], /^H432 Blocks of 150/],
    [["moments: sd(y)", "weights: day_bootstrap", "bootstrap: day_bootstrap"], /^H432 .*already/],
    [["moments: acf(y, 1..3)", "weights: day_bootstrap(draws: 3)"], /^H433 .*3 resamples/],
    [["moments: hurst(y)", "weights: day_bootstrap"], /^H434 .*`hurst` depends on the order/],
    [["moments: mean(y[2..200] * y[1..199])", "weights: day_bootstrap"], /^H434 .*by their position/],
  ])("%j is refused", async (lines, message) => {
    expect(said(await check(written + estimate(lines)))).toEqual([expect.stringMatching(message)]);
  });
});

describe("a run", () => {
  test.each([
    [
      ["moments: [mean(y), sd(y), 2 * mean(y) - sd(y)]", quick],
      /^H433 .*moment 3.*combination of `mean\(y\)` and `sd\(y\)`/,
    ],
    [["moments: [sd(y), sd(y)]", quick], /^H433 .*only repeats `sd\(y\)`/],
    [["moments: [sd(y), mean(y > 9)]", quick], /^H433 .*`mean\(y > 9\)`, is the same in every resample/],
    [["moments: mean(subset(y, y == max(series)))", quick], /^H434 .*undefined/],
    [["moments: acf(y, 50)", "steps: 20", quick], /^H435 .*`acf\(y, 50\)` is undefined on a simulation of 20 steps/],
    [["moments: [sd(y), sum(y^2)]", quick], /^H438 .*`sum\(y\^2\)` grows/],
    [
      ["moments: [sd(y), acf(y, 1)]", "free rho, sigma", "evaluations: 5", quick],
      /^H416 The search of `fit` did not converge\. /,
    ],
    [["moments: [sd(y), acf(y, 1)]", "free sigma, level", quick], /^H437 .*do not identify `level`/],
    [["moments: sd(y)", "free rho, sigma", quick], /^H437 .*`rho` and `sigma`: .*only 1 moment/],
  ])("with %j explains itself", async (lines, message) => {
    expect(said(await run(written + estimate(lines)))).toEqual([expect.stringMatching(message)]);
  });

  const variant = (declarations, lines) =>
    run(`${truth(["rho = 0.9"], 500)}model Other extends AR {\n${declarations}\n}
      ${estimate(["moments: [sd(y), acf(y, 1..2)]", quick, ...lines], { model: "Other" })}
      let found = [fit.params.rho, fit.se.rho]`);

  test("warns of an estimate on a bound, which has no standard error", async () => {
    const result = await variant("param rho = 0.3 in [0, 0.5]", ["free rho, sigma"]);
    expect(said(result)).toEqual([expect.stringMatching(/^H419 .*`rho` is on its upper bound/)]);
    expect(result.values.found).toEqual([0.5, null]);
  });

  test("names parameters that matter only as a product, and keeps the others' errors", async () => {
    const result = await variant("param gain = 1 in [0, 9]\ny = level + gain * x", ["free rho, sigma, gain"]);
    expect(said(result)).toEqual([expect.stringMatching(/^H437 .*do not identify `sigma` and `gain`/)]);
    expectNear(result.values.found[1], Math.sqrt((1.1 * (1 - 0.81)) / 500), 0.5);
  });

  test.each(["nelder_mead", "cma_es"])("%s finds its way from a start that diverges", async (optimizer) => {
    const result = await variant("param rho = 1.5 in [0, 3]", ["free rho, sigma", `optimizer: ${optimizer}`]);
    expect(said(result)).toEqual([]);
    expect(Math.abs(result.values.found[0] - 0.9)).toBeLessThan(4 * Math.sqrt((1 - 0.81) / 500));
  });

  test("says where a model that always diverges does so", async () => {
    const result = await variant("param rho = 2.5 in [2, 3]", ["free rho", "seeds: 2"]);
    expect(said(result)).toEqual([expect.stringMatching(/^H435 .*2 of 2 seeds.*diverges at t = \d+, in x/)]);
  });

  test("warns when a few seeds find a far better fit than most", async () => {
    const model = "init luck ~ uniform(0, 1)\nluck[t+1] = luck\ny = level + x * (if luck < 0.25 then 1 else 5)";
    expect(said(await variant(model, ["free rho", "seeds: 41"]))).toContainEqual(expect.stringMatching(/^H439/));
  });

  test("counts seeds that diverge as the worst", async () => {
    const result = await variant("init luck ~ uniform(0, 1)\nluck[t+1] = luck\ny = level + x + 0 * log(luck - 0.2)", [
      "free rho",
      "seeds: 41",
    ]);
    expect(said(result)).toEqual([expect.stringMatching(/^H436 .* of 41 seeds.*count as the worst/)]);
  });
});

test.each(["rho < 0.5", "rho^3 < 0.125"])(
  "a search keeps to `restrict %s`, and says that it binds",
  async (condition) => {
    const lines = ["free rho", "moments: acf(y, 1)", quick];
    const result = await run(
      `${truth(["rho = 0.85"], 500)}model Tame extends AR { restrict ${condition} }
    ${estimate(lines, { model: "Tame" })}let rho = fit.params.rho`,
    );
    expect(result.values.rho).toBeLessThan(0.5);
    expect(result.values.rho).toBeCloseTo(0.5, 2);
    expect(said(result)).toContainEqual(expect.stringMatching(/^H419 .*edge of a restriction/));
  },
);

test("a dated feed has to start with the data, once the burn-in is over", async () => {
  const rows = Array.from({ length: 60 }, (_, i) => `${1950 + i},${i},${2 * i + Math.sin(i * i)}`);
  const withBurn = (burn) =>
    run(
      `data d from "d.csv"
      model M { param b = 1, input u, shock e ~ normal(sd: 0.1), y = b * u + e }
      ${estimate(["feed u = d.u", "free b", "moments: mean(y)", `burn: ${burn}`, quick], { model: "M", observe: 'y = between(d.y, from: "1970")' })}
      let b = fit.params.b`,
      { files: { "d.csv": `Year,u,y\n${rows.join("\n")}\n` } },
    );
  expect(said(await withBurn(0))).toEqual([expect.stringMatching(/^H604/)]);
  expect((await withBurn(20)).values.b).toBeCloseTo(2, 1);
});

test("a scheduled shock is not diluted by a longer simulation, and a run that may stop is pointed out", async () => {
  const result = await run(
    `model M { param jump = 1, shock e ~ normal(sd: 0.01), y = e, shock late during 20..39 { y += jump }, stop when y > 99 }
    ${estimate(["with late", "free jump", "moments: mean(y)", "tolerance: 1e-6", quick], { model: "M", observe: "y = 3 * (1..40 > 20)" })}
    let jump = fit.params.jump`,
  );
  expect(result.values.jump).toBeCloseTo(3, 1);
  expect(said(result)).toContainEqual(expect.stringMatching(/^H438 .*stops early/));
});
