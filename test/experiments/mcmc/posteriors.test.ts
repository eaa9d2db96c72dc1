import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, folderWith, run, valuesOf } from "../../support/scenario.js";

const { kalman } = JSON.parse(readFileSync(new URL("../fixtures/fx-horizons.json", import.meta.url), "utf8"));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const ys = [1.2, 0.3, 2.8, 1.9, -0.4, 1.1, 3.0, 0.7, 1.6, 2.2, 0.9, 1.4];
const samplers = ["metropolis", "hybrid"];

/** Each free parameter's posterior mean, standard deviation and Monte Carlo error. */
async function posterior(model, free, lines, options = {}) {
  const fields = ["mean", "sd", "mcse"];
  const values = await valuesOf(
    `model M { ${model} }
    estimate fit of M {
      method: mcmc
      free ${free}
      ${lines}
    }
    ${fields.map((field) => `let ${field} = [${free.map((name) => `fit.${field}.${name}`)}]`).join("\n")}`,
    options,
  );
  return free.map((_, i) => Object.fromEntries(fields.map((field) => [field, values[field][i]])));
}

function expectMoments({ mean, sd, mcse }, exact) {
  expect(mcse).toBeLessThan(exact.sd / 15);
  expect(Math.abs(mean - exact.mean)).toBeLessThan(4 * mcse);
  // The spread's own error is about the mean's, and up to twice that under a heavy tail.
  expect(Math.abs(sd - exact.sd)).toBeLessThan(8 * mcse);
}

/** The moments of a density that is known up to a constant, by the midpoint rule. */
function integrated(logDensity, from, to) {
  const grid = Array.from({ length: 4000 }, (_, i) => from + ((i + 0.5) * (to - from)) / 4000);
  const weights = grid.map((x) => Math.exp(logDensity(x)));
  const [mean, square] = [1, 2].map((power) => sum(grid.map((x, i) => x ** power * weights[i])) / sum(weights));
  return { mean, sd: Math.sqrt(square - mean ** 2) };
}

describe.each(samplers)("%s", (sampler) => {
  test("draws a hyperparameter that the likelihood does not read", async () => {
    const [mu] = await posterior(
      "param mu = 0, param m = 0, prior mu ~ normal(sd: 1), prior m ~ normal(mean: mu, sd: 0.5), shock e ~ normal(sd: 1), y = m + e",
      ["mu", "m"],
      `sampler: ${sampler}, observe y = [${ys}]`,
    );
    const precision = 1 / (0.25 + 1 / ys.length);
    expectMoments(mu, { mean: ((sum(ys) / ys.length) * precision) / (1 + precision), sd: (1 + precision) ** -0.5 });
  });

  test("matches the normal-inverse-gamma posterior", async () => {
    const [mu, v] = await posterior(
      `param mu = 0
      param v = 1
      prior mu ~ normal(mean: 0.5, sd: sqrt(v / 2))
      prior v ~ inverse_gamma(3, scale: 2)
      shock e ~ normal(sd: sqrt(v))
      y = mu + e`,
      ["mu", "v"],
      `sampler: ${sampler}, draws: 3000, observe y = [${ys}]`,
    );
    const [n, average] = [ys.length, sum(ys) / ys.length];
    const shape = 3 + n / 2;
    const scale = 2 + sum(ys.map((y) => (y - average) ** 2)) / 2 + ((2 * n) / (2 + n)) * ((average - 0.5) ** 2 / 2);
    expectMoments(mu, { mean: (2 * 0.5 + n * average) / (2 + n), sd: Math.sqrt(scale / (shape - 1) / (2 + n)) });
    expectMoments(v, { mean: scale / (shape - 1), sd: scale / (shape - 1) / Math.sqrt(shape - 2) });
  });

  test("matches the gamma posterior of an observed state's precision", async () => {
    const [tau] = await posterior(
      `param tau = 1
      prior tau ~ gamma(2, scale: 0.5)
      process x = random_walk(sd: 2 / sqrt(tau))`,
      ["tau"],
      `sampler: ${sampler}, observe x = [${ys}]`,
    );
    const [shape, rate] = [2 + (ys.length - 1) / 2, 2 + sum(ys.slice(1).map((y, t) => (y - ys[t]) ** 2)) / 8];
    expectMoments(tau, { mean: shape / rate, sd: Math.sqrt(shape) / rate });
  });

  test("keeps to a truncation and a restriction, on a skewed posterior", async () => {
    const [mu] = await posterior(
      `param mu = 1.2
      prior mu ~ student(3, scale: 0.5) in [1, inf]
      restrict mu^2 < 3
      shock y ~ normal(mean: mu, sd: 1)`,
      ["mu"],
      `sampler: ${sampler}, observe y = [${ys}]`,
    );
    const logDensity = (x) => -2 * Math.log(1 + (2 * x) ** 2 / 3) - sum(ys.map((y) => (y - x) ** 2)) / 2;
    expectMoments(mu, integrated(logDensity, 1, Math.sqrt(3)));
  });

  test("finds the variance of a hidden level with a diffuse start and a gap", async () => {
    const [q] = await posterior(
      `param q = 1
      prior q ~ inverse_gamma(4, scale: 1.5) in [0, 2]
      process level = random_walk(sd: sqrt(q))
      shock error ~ normal(sd: 0.5)
      y = level + error`,
      ["q"],
      `sampler: ${sampler}, diffuse: [level], observe y = sqrt([${ys.map((y, t) => (t === 4 ? -1 : y * y))}])`,
    );
    const logDensity = (variance) => {
      let [mean, spread, total] = [ys[0], 0.25, -5 * Math.log(variance) - 1.5 / variance];
      for (let t = 1; t < ys.length; t++) {
        spread += variance;
        if (t === 4) continue;
        total -= (Math.log(spread + 0.25) + (ys[t] - mean) ** 2 / (spread + 0.25)) / 2;
        [mean, spread] = [mean + (spread / (spread + 0.25)) * (ys[t] - mean), (0.25 * spread) / (spread + 0.25)];
      }
      return total;
    };
    expectMoments(q, integrated(logDensity, 0, 2));
  });
});

test("Metropolis matches the beta posterior of a probability, pooled over a panel", async () => {
  const [p] = await posterior(
    "param p = 0.5\nprior p ~ beta(2, 5)\nshock y ~ bernoulli(p)",
    ["p"],
    "series first { observe y = [1, 0, 1, 1, 0, 1] }\nseries second { observe y = [1, 1, 0, 1] }",
  );
  expectMoments(p, { mean: 9 / 17, sd: Math.sqrt((9 * 8) / (17 * 17 * 18)) });
});

const trendCycle = (name, lines) => `
  estimate ${name} of TrendCycle {
    observe s = [${kalman.inputs.y.slice(0, 60)}]
    free phi1, phi2, v_trend, v_slope, v_cycle
    ${lines}
  }`;
const each = (field) => `[${["phi1", "phi2", "v_trend", "v_slope", "v_cycle"].map((name) => `${field}.${name}`)}]`;

test("the two samplers agree on a trend and a cycle", async () => {
  const { apart, errors } = await valuesOf(`use "hamlet:fx-horizons"
    ${trendCycle("a", "method: mcmc, sampler: hybrid, draws: 5000")}
    ${trendCycle("b", "method: mcmc, burn: 3000, draws: 10000")}
    let errors = sqrt(${each("a.mcse")}^2 + ${each("b.mcse")}^2) / ${each("b.sd")}
    let apart = abs(${each("a.mean")} - ${each("b.mean")}) / ${each("b.sd")} / errors`);
  expect(Math.max(...errors)).toBeLessThan(0.1);
  expect(Math.max(...apart)).toBeLessThan(4);
});

test("the trend and cycle model has the reference's likelihood and smoothed states", async () => {
  const { psi, y } = kalman.inputs;
  const { values } = await run(`use "hamlet:fx-horizons"
    estimate fit of TrendCycle {
      method: mle
      observe s = [0 / 0, ${y}]
      ${Object.entries(psi).map(([name, value]) => `set ${name} = ${value}`)}
    }
    let loglik = fit.loglik
    let trend = fit.smoothed.trend[2..201]`);
  expect(values.loglik).toBeCloseTo(kalman.expected.loglik, 7);
  expect(values.trend).toEqual(kalman.expected.smoothed.map(([trend]) => expect.closeTo(trend, 7)));
});

const normalMean = (lines, model = "") => `
  model M {
    param mu = 0
    param sigma = 1
    prior mu ~ normal(sd: 10)
    shock e ~ normal(sd: sigma)
    y = mu + e
    ${model}
  }
  estimate fit of M {
    observe y = [${ys}]
    ${lines}
  }`;

test("smoothed states take in the uncertainty of the parameters", async () => {
  const { spread, exact } = await valuesOf(`${normalMean("method: mcmc, sampler: hybrid, free mu")}
    let spread = fit.smoothed_sd.e[1]
    let exact = 1 / sqrt(12.01)`);
  // Four standard errors of a standard deviation from 400 draws.
  expect(Math.abs(spread / exact - 1)).toBeLessThan(4 / Math.sqrt(800));
});

test("longer chains go on from their saved segments, and make the draws that they would have made", async () => {
  const cache = join(folderWith(), "cache");
  const text = (draws) => `${normalMean(`method: mcmc, chains: 2, burn: 100, draws: ${draws}, free mu`)}
    let tail = fit.draws.mu[99950..100000]`;
  const first = await valuesOf(text(100000), { cache });
  const computed = new Set();
  const longer = await valuesOf(text(100100), { cache, onProgress: ({ task }) => computed.add(task) });
  expect([...computed]).toEqual(["fit (segment 2)"]);
  expect(longer.tail).toEqual(first.tail);
  expect(new Set(first.tail).size).toBeGreaterThan(10);
});

test("chains in different modes raise a warning", async () => {
  const { values, diagnostics } = await run(`
    model M {
      param root = 0
      prior root ~ normal(sd: 10)
      shock e ~ normal(sd: 0.05)
      y = root^2 + e
    }
    estimate fit of M { method: mcmc, chains: 8, observe y = [${ys}], free root }
    let mixed = fit.mixed`);
  expect(values.mixed).toBe(0);
  expect(diagnostics).toEqual([expect.objectContaining({ code: "H464", message: expect.stringContaining("R-hat") })]);
});

test("maximum likelihood stops at the edge of a restriction", async () => {
  const { values, diagnostics } = await run(`${normalMean("method: mle, free mu, sigma", "restrict mu + sigma < 2")}
    let found = [fit.params.mu, fit.params.sigma]`);
  const heightAt = (mu) => -ys.length * Math.log(2 - mu) - sum(ys.map((y) => (y - mu) ** 2)) / (2 * (2 - mu) ** 2);
  const best = Array.from({ length: 15000 }, (_, i) => i / 1e4).reduce((a, b) => (heightAt(b) > heightAt(a) ? b : a));
  expect(values.found).toEqual([expect.closeTo(best, 3), expect.closeTo(2 - best, 3)]);
  expect(diagnostics.map(({ code }) => code)).toEqual(["H419"]);
});

test.each([
  ["method: mcmc, free mu, sigma", "", "H461", "`sigma` has no prior"],
  ["method: mcmc", "", "H411", "frees no parameter"],
  ["method: mcmc, free sigma", "prior sigma ~ gamma(2) in [2, 3]", "H462", "its prior rules out"],
  ["method: mcmc, free sigma", "prior sigma ~ beta(2, 2) in [2, 3]", "H334", "leave it no values"],
  ["method: mcmc, free sigma", "prior sigma ~ poisson(2)", "H202", "no distribution `poisson`"],
  ["method: mle, free mu", "restrict mu > 1", "H462", "do not meet `mu > 1`"],
  ["method: em, free mu", "restrict mu < 1", "H334", "EM cannot keep"],
  ["method: mcmc, sampler: hybrid, filter: unscented, free mu", "", "H463", "unscented filter"],
])("%s with `%s` is refused", async (lines, model, code, message) => {
  const { diagnostics } = await check(normalMean(lines, model));
  expect(diagnostics).toEqual([expect.objectContaining({ code, message: expect.stringContaining(message) })]);
});

test.each([
  ["normal(mean: i, sd: 1)", "free trader.a, observe y = [1, 2, 3]", "members share `trader.a`"],
  ["normal(sd: 1) in [0, i]", "free trader.a, observe y = [1, 2, 3]", "members share `trader.a`"],
  [
    "normal(sd: 1) in [0, top]",
    "free trader.a, series P { observe y = [1, 2] }, series Q { observe y = [1, 2], set top = 9 }",
    "series share `trader.a`",
  ],
])("a shared parameter whose prior is `%s` is refused with `%s`", async (prior, lines, message) => {
  const { diagnostics } = await check(`model M {
      param top = 1
      agent trader[i in 1..2] { param a = 0.5, prior a ~ ${prior} }
      shock e ~ normal(sd: top)
      y = sum(trader.a) + e
    }
    estimate fit of M { method: mcmc, ${lines} }`);
  expect(diagnostics).toEqual([expect.objectContaining({ code: "H334", message: expect.stringContaining(message) })]);
});

test("draws keep a Markov chain's row possible", async () => {
  // The data say nothing, so the posterior is uniform on the triangle a + b ≤ 1.
  const [a] = await posterior(
    `param a = 0.3 in [0, 1], param b = 0.3 in [0, 1]
    process z = markov(probabilities: [[a, b, 1 - a - b], [1, 0, 0], [1, 0, 0]])
    shock e ~ normal(sd: 1000)
    y = z + e`,
    ["a", "b"],
    "draws: 4000, observe y = [1, 2, 1]",
  );
  expectMoments(a, { mean: 1 / 3, sd: Math.sqrt(1 / 18) });
});

test.each([
  ["param m = 2 * a, prior m ~ normal(sd: 1), y = m + e", "observe y = [1, 2, 3]", /^H334 `m` follows from free/],
  [
    "param c = 0, prior a ~ normal(mean: c, sd: 1), y = a + e",
    "series A { observe y = [1, 2] }, series B { observe y = [1, 2], set c = 1 }",
    /^H334 The series share `a`/,
  ],
])("a prior that would be dropped is refused: %s", async (body, lines, message) => {
  const { diagnostics } = await check(`model M { param a = 0 in [-9, 9], shock e ~ normal(sd: 1), ${body} }
    estimate fit of M { method: mcmc, ${lines}, free a }`);
  expect(diagnostics.map(({ code, message }) => `${code} ${message}`)).toEqual([expect.stringMatching(message)]);
});
