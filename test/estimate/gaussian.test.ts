import { describe, expect, test } from "vitest";
import { valuesOf } from "../support/scenario.js";
import { expectClose, expected, localLevel, market, valuesWith } from "./support.js";

const results = (name) => `
let loglik = fit.loglik
let filtered = fit.filtered.${name}
let smoothed = fit.smoothed.${name}
let smoothed_sd = fit.smoothed_sd.${name}
let hidden = fit.hidden
let filter = fit.filter`;

/** A diffuse state has no filtered value before step `from`. */
function expectStates(found, wanted, from = 0) {
  for (const name of ["loglik", "smoothed", "smoothed_sd"]) expectClose(found[name], wanted[name], 1e-8);
  expect(found.filtered.slice(0, from)).toEqual(Array(from).fill(null));
  expectClose(found.filtered.slice(from), wanted.filtered.slice(from), 1e-8);
}

async function loglikOf(y, model, more = "") {
  const text = `model M {\n${model}\n}\nestimate fit of M {\n method: mle\n observe y = d.y\n${more}\n}`;
  return valuesWith({ y }, `${text}\nlet loglik = fit.loglik\nlet hidden = fit.hidden\nlet filter = fit.filter`);
}

describe("the Kalman filter and smoother agree with statsmodels", () => {
  test.each(["wasm", "reference"])("on a local level with gaps and a diffuse start (%s)", async (backend) => {
    const { y, residuals } = expected.local_level;
    const found = await valuesWith(
      { y },
      `${localLevel}
      estimate fit of Level {
        method: mle
        observe y = d.y
        diffuse: level
      }
      let residuals = dropna(fit.residuals.y)${results("level")}`,
      { backend },
    );
    expectStates(found, expected.local_level, 1);
    expectClose(
      found.residuals,
      residuals.filter((_, i) => i > 1 && y[i] !== null),
      1e-8,
    );
  });

  test("on a trend and a cycle, whose covariances are singular", async () => {
    const found = await valuesWith(
      { y: expected.trend_cycle.y },
      `model M {
        process slope = random_walk(sd: 0.1)
        process level = sde(drift: slope, diffusion: 0.5)
        process cycle = ar([1.2, -0.4], sd: 0.7, start: normal(sd: 2))
        y = level + cycle
      }
      estimate fit of M {
        method: mle
        observe y = d.y
        diffuse: [level, slope]
      }${results("slope")}`,
    );
    expectStates(found, expected.trend_cycle, 2);
  });

  test.each([
    ["as a state", "process x = ar(0.9, sd: 1, start: normal(sd: 2))"],
    ["with a lag", "shock news ~ normal(sd: 1)\ninit x ~ normal(sd: sqrt(3) / 0.9)\nx = 0.9 * x[t-1] + news"],
  ])("on two series with correlated errors and their own gaps, written %s", async (_, factor) => {
    const { a, b } = expected.two_series;
    const found = await valuesWith(
      { a, b },
      `model M {
        ${factor}
        shock e ~ normal(sd: 1)
        shock u ~ normal(sd: 0.8)
        a = x + e
        b = 2 * x + 0.5 * e + u
      }
      estimate fit of M {
        method: mle
        observe b = d.b
        observe a = d.a
      }${results("x")}`,
    );
    expectStates(found, expected.two_series);
  });
});

describe("what is hidden, and what follows from the data", () => {
  test("a moving average with a random start has the joint normal's density", async () => {
    const { y, loglik } = expected.moving_average;
    const found = await loglikOf(y, "shock e ~ normal(sd: 1)\ninit e ~ normal(sd: 1)\ny = e + 0.9 * e[t-1]");
    expectClose(found.loglik, loglik, 1e-8);
  });

  test("an observed state is hidden in its gaps, and gaps at the ends cost nothing", async () => {
    const { y, loglik } = expected.autoregression_with_gaps;
    const found = await loglikOf([null, null, ...y, null], "process y = ar(0.6, sd: 1)");
    expectClose(found.loglik, loglik, 1e-8);
    expect(found.hidden).toEqual(["y"]);
  });

  test.each([
    ["normal", "normal(sd: sqrt(h))"],
    ["student", "student(5, scale: sqrt(h))"],
  ])("a %s shock whose size depends on its own past follows from the data", async (name, law) => {
    const model = `shock e ~ ${law}\ny = 0.05 + e\ninit h = 1\nh[t+1] = 0.1 + 0.15 * e^2 + 0.8 * h`;
    const found = await loglikOf(expected.garch.y, model);
    expectClose(found.loglik, expected.garch[name], 1e-8);
    expect([found.hidden, found.filter]).toEqual([[], "kalman"]);
  });

  test.each([
    ["normal", "normal(sd: sqrt(h))"],
    ["student", "student(5, scale: sqrt(h))"],
  ])("so does a %s shock to an observed state", async (name, law) => {
    const levels = [0];
    for (const change of expected.garch.y) levels.push(levels.at(-1) + change);
    const model = `shock e ~ ${law}\ninit y = 9\ny[t+1] = y + 0.05 + e\ninit h = 1\nh[t+1] = 0.1 + 0.15 * e^2 + 0.8 * h`;
    const found = await loglikOf(levels, model);
    expectClose(found.loglik, expected.garch[name], 1e-8);
    expect([found.hidden, found.filter]).toEqual([[], "kalman"]);
  });

  const { positive, counts } = expected.densities;
  test.each([
    ["gamma", positive, "shock y ~ gamma(2.5, rate: 1.5)"],
    ["exponential", positive, "shock e ~ exponential(1)\ny = e / 0.7"],
    ["uniform", positive, "shock y ~ uniform(-1, 30)"],
    ["poisson", counts, "shock y ~ poisson(2.5)"],
    ["bernoulli", counts.map((count) => Number(count > 2)), "shock y ~ bernoulli(0.3)"],
    ["gbm", positive, "process y = gbm(drift: 0.1, sd: 0.8)"],
  ])("%s has SciPy's density", async (name, y, model) => {
    expectClose((await loglikOf(y, model)).loglik, expected.densities[name], 1e-8);
  });

  test("returns fix the price, so their likelihood is the price's with a change of units", async () => {
    const found = await valuesOf(`${market}
      model Returns extends Market { r = 100 * (p - p[t-1]) }
      simulate truth of Returns { steps: 200 }
      estimate prices of Returns {
        method: mle
        observe p = truth[1].p
      }
      estimate returns of Returns {
        method: mle
        observe r = truth[1].r
      }
      let gap = prices.loglik - returns.loglik
      let filter = returns.filter
      check "the trend signal is known": returns.filtered.m ~ truth[1].m +- 1e-12
      check "the same value": returns.smoothed.v ~ prices.smoothed.v +- 1e-10`);
    expectClose(found.gap, 200 * Math.log(100), 1e-8);
    expect(found.filter).toBe("kalman");
  });

  test("the shocks of a large family count as one", async () => {
    const { y } = expected.moving_average;
    const found = await loglikOf(
      y,
      `agent trader[i in 1..200] {
        shock e ~ normal(sd: i / 100)
        demand = if t < 40 then -e else 2 * e
      }
      y = 0.1 - sum(a.demand for a in agents) / 10`,
    );
    const squares = (200 * 201 * 401) / 6 / 1e6;
    const terms = y.map((value, t) => {
      const variance = squares * (t < 40 ? 1 : 4);
      return -(Math.log(2 * Math.PI * variance) + (value - 0.1) ** 2 / variance) / 2;
    });
    expectClose(
      found.loglik,
      terms.reduce((sum, term) => sum + term),
      1e-9,
    );
  });

  test("inputs, scheduled shocks, long lags and `skip` enter the forecast", async () => {
    const { y, h } = expected.garch;
    const found = await valuesWith(
      { y, h },
      `model M {
        param s = 1
        input u
        shock e ~ normal(sd: s)
        shock storm during 20..29 { s = 3 }
        init y = 0
        y = 0.5 * y[t-70] + u + e
      }
      estimate fit of M {
        method: mle
        observe y = d.y
        feed u = d.h
        with storm
        skip: 5
      }
      let loglik = fit.loglik
      let n = fit.n`,
    );
    const terms = y.map((value, t) => {
      const sd = t >= 20 && t <= 29 ? 3 : 1;
      return -Math.log(sd * Math.sqrt(2 * Math.PI)) - ((value - 0.5 * (y[t - 70] ?? 0) - h[t]) / sd) ** 2 / 2;
    });
    expectClose(
      found.loglik,
      terms.slice(5).reduce((sum, term) => sum + term),
      1e-9,
    );
    expect(found.n).toBe(75);
  });
});

test.each([
  ["extended", "filter: extended"],
  ["unscented", ""],
  ["scaled", "filter: unscented\nsigma_points: [0.5, 2, 0]"],
])("the %s filter and smoother follow the textbook's recursions", async (name, options) => {
  const found = await valuesWith(
    { y: expected.pendulum.y },
    `model Pendulum {
      process angle = sde(start: normal(mean: 1, sd: 0.3), drift: 0.2 * speed, diffusion: 0.1)
      process speed = sde(start: normal(sd: 0.2), drift: -0.4 * sin(angle), diffusion: 0.1)
      shock error ~ normal(sd: 0.3)
      y = sin(angle) + 0.1 * speed^2 + error
    }
    estimate fit of Pendulum {
      method: mle
      observe y = d.y
      ${options}
    }${results("angle")}`,
  );
  expectStates(found, expected.pendulum[name]);
});
