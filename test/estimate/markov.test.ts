import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { expectClose, pathsIn } from "../support/paths.js";
import { run, valuesOf } from "../support/scenario.js";

const expected = JSON.parse(readFileSync(new URL("fixtures/regimes.json", import.meta.url), "utf8"));
const data = `let series = ${JSON.stringify(expected.y)}`;
const chain = `
  param stay = 0.9 in [0, 1]
  param back = 0.2 in [0, 1]
  process s = markov(start: stationary, probabilities: [[stay, 1 - stay], [back, 1 - back]])
  one = s == 1`;
const switching = `${chain}
  param mu[k in 1..2] = [0.5, -0.5]
  param v[k in 1..2] = [1, 4] in [0, 100]
  shock e ~ normal(sd: sqrt(v[s]))
  y = mu[s] + e`;
const lagged = `${chain}
  shock e ~ normal(sd: 1)
  init y = ${expected.y[0]}
  y[t+1] = [1, -1][s] + [0.3, 0.1][s] * y + e`;

function estimate(lines, clauses = "", more = "", options = {}) {
  return valuesOf(
    `${data}\nmodel M {\n${lines}\n}
     estimate fit of M { method: mle\nobserve y = series\n${clauses} }
     let loglik = fit.loglik
     let filtered = fit.filtered.one
     let smoothed = fit.smoothed.one
     ${more}`,
    options,
  );
}

function expectSame(found, wanted, tolerance = 1e-10) {
  for (const part of ["loglik", "filtered", "smoothed"])
    expectClose([found[part]].flat(), [wanted[part]].flat(), tolerance);
}

describe("the likelihood of a hidden Markov chain is statsmodels'", () => {
  it.each(["wasm", "reference"])("with two regimes (%s)", async (backend) => {
    const found = await estimate(switching, "", "let spread = fit.smoothed_sd.s", { backend });
    expectSame(found, expected.two);
    expectClose(
      found.spread,
      expected.two.smoothed.map((p) => Math.sqrt(p * (1 - p))),
      1e-7,
    );
  });

  it("with three", async () => {
    const lines = `
      process s = markov(start: stationary, probabilities: [[0.8, 0.15, 0.05], [0.1, 0.7, 0.2], [0.3, 0.1, 0.6]])
      one = s == 1
      shock e ~ normal(sd: 1)
      y = [1, 0, -2][s] + e`;
    expectSame(await estimate(lines, "filter: markov"), expected.three);
  });

  it("where the last regime counts too", async () => {
    const lines = `${chain}
      shock e ~ normal(sd: 1)
      init y = 0
      y = [1, -1][s] + 0.3 * (y[t-1] - [1, -1][s[t-1]]) + (if t == 0 then 1e9 else 1) * e`;
    const { loglik, filtered, smoothed } = await estimate(lines, "skip: 1");
    expectSame({ loglik, filtered: filtered.slice(1), smoothed: smoothed.slice(1) }, expected.autoregression);
  });

  it("where a state is observed, and the regime shows a step late", async () => {
    const { loglik, filtered, smoothed } = await estimate(lagged);
    const { lagged: wanted } = expected;
    const predicted = wanted.filtered.map((p) => 0.9 * p + 0.2 * (1 - p));
    expectSame(
      { loglik, filtered: filtered.slice(1), smoothed: smoothed.slice(0, -1) },
      { ...wanted, filtered: predicted },
    );
  });

  it("at its maximum", async () => {
    const names = ["stay", "back", "mu[1]", "mu[2]", "v[1]", "v[2]"];
    const lets = ["params", "se"].map((field) => `let ${field} = [${names.map((name) => `fit.${field}.${name}`)}]`);
    const found = await estimate(switching, `free ${names}\nstarts: 1`, lets.join("\n"));
    expectClose([found.loglik], [expected.fitted.loglik], 1e-9);
    expectClose(found.params, expected.fitted.params, 1e-4);
    expectClose(found.se, expected.fitted.se, 1e-3);
  });
});

it("takes shocks that are not normal, and gaps", async () => {
  const { loglik } = await valuesOf(
    `model M { ${chain}\nshock y ~ poisson([1, 4][s]) }
    data d from "counts.csv"
    estimate fit of M { method: mle, observe y = d.y }
    let loglik = fit.loglik`,
    { files: { "counts.csv": "n,y\n1,0\n2,NA\n3,3\n" } },
  );
  const [first, third] = [0, 3].map((k) => [1, 4].map((rate) => (Math.exp(-rate) * rate ** k) / (k === 3 ? 6 : 1)));
  const twoSteps = [
    [0.83, 0.17],
    [0.34, 0.66],
  ];
  const total = [2 / 3, 1 / 3].reduce(
    (sum, p, i) => sum + p * first[i] * (twoSteps[i][0] * third[0] + twoSteps[i][1] * third[1]),
    0,
  );
  expectClose([loglik], [Math.log(total)], 1e-10);
});

it("gives residuals that are standard normal under the true model", async () => {
  const { moments } = await valuesOf(`model M { ${switching} }
    simulate runs of M { steps: 9999 }
    estimate fit of M { method: mle, observe y = runs[1].y }
    let moments = [mean(fit.residuals.y), sd(fit.residuals.y), acf(abs(fit.residuals.y), 1)]`);
  expectClose(moments, [0, 1, 0], 0.04);
});

it("says why it cannot apply", async () => {
  const { diagnostics } = await run(`${data}
    model M { process x = ar(0.5, sd: 1)\nshock e ~ normal(sd: 1)\ny = x + e }
    estimate fit of M { method: mle, filter: markov, observe y = series }`);
  expect(diagnostics[0].message).toContain("`x` is hidden, and does not move among a few fixed values");
});

it("is an agent's belief too", async () => {
  const [belief, loglik] = await pathsIn(
    `${data}\nmodel Cycle { ${lagged} }
     model Market { input y\nagent watcher { belief view of Cycle { observe y = y }\np = view.one\nfit = view.loglik } }
     simulate runs of Market { steps: 299, feed y = series }`,
    ["watcher.p", "watcher.fit"],
  );
  expectClose(belief, [2 / 3, ...expected.lagged.filtered.map((p) => 0.9 * p + 0.2 * (1 - p))], 1e-10);
  expectClose([loglik[299]], [expected.lagged.loglik], 1e-10);
});
