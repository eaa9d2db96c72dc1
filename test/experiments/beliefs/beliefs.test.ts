import { describe, expect, test } from "vitest";
import { check, run, valuesOf } from "../../support/scenario.js";

const level = `
  model Level {
    param q = 0.5 in [0, inf]
    param h = 2 in [0, inf]
    param start = 0
    shock drift ~ normal(sd: sqrt(q))
    shock error ~ normal(sd: sqrt(h))
    init level ~ normal(mean: start, sd: 3)
    level[t+1] = level + drift
    y = level + error
  }`;

/** The local level filter by its textbook recursion. The first value only starts it. */
function localLevel(ys, q, h, start) {
  let [mean, variance, loglik] = [start, 9, 0];
  return ys.map((y, t) => {
    if (t > 0) {
      variance += q;
      loglik -= (Math.log(2 * Math.PI * (variance + h)) + (y - mean) ** 2 / (variance + h)) / 2;
      mean += (variance / (variance + h)) * (y - mean);
      variance *= h / (variance + h);
    }
    return { mean, sd: Math.sqrt(variance), loglik };
  });
}

const closeTo = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

describe("a belief", () => {
  test("filters a market that it moves, with each member's own parameters", async () => {
    const values = await valuesOf(`${level}
      model Market {
        agent trader[i in 1..2] {
          belief view of Level { observe y = p, set q = i, set start = p }
          demand = view.level - p
        }
        shock news ~ normal(sd: 1)
        init p = 4
        p[t+1] = p + 0.3 * sum(a.demand for a in agents) + news
      }
      simulate runs of Market { steps: 30 }
      let p = runs[1].p
      let first = runs[1].trader[1].view.level
      let second = runs[1].trader[2].view.level
      let spread = runs[1].trader[2].view.filtered_sd.level
      let loglik = runs[1].trader[2].view.loglik`);
    const [first, second] = [1, 2].map((q) => localLevel(values.p, q, 2, 4));
    expect(values.first).toEqual(closeTo(first.map(({ mean }) => mean)));
    expect(values.second).toEqual(closeTo(second.map(({ mean }) => mean)));
    expect(values.spread).toEqual(closeTo(second.map(({ sd }) => sd)));
    expect(values.loglik).toEqual(closeTo(second.map(({ loglik }) => loglik)));
  });

  test("has parameters that a sweep can vary", async () => {
    const { p, last } = await valuesOf(`${level}
      model Market {
        shock p ~ normal(sd: 1)
        belief view of Level { observe y = p }
      }
      sweep grid of Market {
        vary view.h in [0.1, 5]
        steps: 20
        measure final = last(view.level)
      }
      let p = grid[1].p
      let last = grid.final`);
    expect(last).toEqual(closeTo([0.1, 5].map((h) => localLevel(p, 0.5, h, 0).at(-1).mean)));
  });

  test("forecasts observed states and arrays, with inputs, lags and the market's time", async () => {
    const { p, u, forecast } = await valuesOf(`
      model Linear {
        input push
        shock e[k in 1..2] ~ normal(sd: 1)
        init x[k in 1..2] = 0
        x[k, t+1] = 0.5 * x[k] + 0.25 * x[k, t-2] + k * push + t + e[k]
      }
      model Market {
        shock p[k in 1..2] ~ normal(sd: 1)
        shock u ~ normal(sd: 1)
        belief view of Linear { observe x = p, feed push = u }
        forecast = view.next.x[2]
      }
      simulate runs of Market { steps: 8 }
      let p = runs[1].p[2]
      let u = runs[1].u
      let forecast = runs[1].forecast`);
    expect(forecast).toEqual(closeTo(p.map((x, t) => 0.5 * x + 0.25 * p[Math.max(0, t - 2)] + 2 * u[t] + t)));
  });

  test("may be solved for together with the price that it observes", async () => {
    const { p, news } = await valuesOf(`${level}
      model Market {
        shock news ~ normal(sd: 1)
        belief view of Level { observe y = p }
        solve p such that p = 0.5 * view.level + news
      }
      simulate runs of Market { steps: 10 }
      let p = runs[1].p
      let news = runs[1].news`);
    expect(p).toEqual(closeTo(localLevel(p, 0.5, 2, 0).map(({ mean }, t) => 0.5 * mean + news[t])));
  });
});

describe("learning", () => {
  const regression = (learn, belief = "") => `
    model Regression {
      param rho = 0 in [-2, 2]
      param sigma = 1 in [0.01, 10]
      prior rho ~ normal(mean: 0.2, sd: 0.1)
      shock e ~ normal(sd: sigma)
      init x = 0
      x[t+1] = rho * x + e
    }
    model Market {
      param feedback = 0.5
      belief view of Regression {
        observe x = p
        ${belief}
        ${learn}
      }
      shock news ~ normal(sd: 1)
      shock kick at 12 { p += 5 }
      init p = 1
      p[t+1] = feedback * view.next.x + 0.3 * p + news
    }`;

  const products = (p, from, to, lag) => p.slice(from, to).reduce((sum, x, i) => sum + x * p[from + i + lag], 0);
  const leastSquares = (p, from, to) => products(p, from, to, 1) / products(p, from, to, 0);

  test.each([
    ["learn every 1 from 5 { method: mle, free rho }", (t) => (t < 5 ? undefined : [0, t])],
    [
      "learn every 10 to 25 { method: mle, window: 8, free rho }",
      (t) => (t < 10 ? undefined : t < 20 ? [2, 10] : [12, 20]),
    ],
    [
      "learn at [9, 20] { method: mle, free rho }\nlearn at 21 { method: mle, window: 6, free rho }",
      (t) => (t < 9 ? undefined : t < 20 ? [0, 9] : t < 21 ? [0, 20] : [15, 21]),
    ],
  ])("%s gives least squares on the run's own history", async (learn, windowAt) => {
    const { p, rho, news } = await valuesOf(`${regression(learn, "set rho = 0.1")}
      simulate runs of Market { steps: 35, replicates: 3 }
      let p = runs[3].p
      let news = runs[3].news
      let rho = runs[3].view.rho`);
    expect(rho).toEqual(
      closeTo(
        p.map((_, t) => (windowAt(t) ? leastSquares(p, ...windowAt(t)) : 0.1)),
        5,
      ),
    );
    expect(p.slice(1)).toEqual(closeTo(p.slice(0, -1).map((x, t) => (0.5 * rho[t] + 0.3) * x + news[t])));
  });

  test.each(["metropolis", "hybrid"])("by %s gives the conjugate posterior's mean", async (sampler) => {
    const learn = `learn at 30 { method: mcmc, sampler: ${sampler}, window: 20, draws: 2000, chains: 2, free rho }`;
    const { p, rho } = await valuesOf(`${regression(learn)}
      simulate runs of Market { steps: 30 }
      let p = runs[1].p
      let rho = last(runs[1].view.rho)`);
    const precision = 100 + products(p, 10, 30, 0);
    // Four Monte Carlo errors, if only one draw in eight is effective.
    expect(Math.abs(rho - (20 + products(p, 10, 30, 1)) / precision)).toBeLessThan(4 / Math.sqrt(500 * precision));
  });

  test("filters the whole history again with what it has learnt", async () => {
    const {
      p,
      q,
      level: found,
    } = await valuesOf(`${level}
      model Market {
        process p = random_walk(start: 2, sd: 2)
        belief view of Level {
          observe y = p
          set start = p
          learn at 20 { method: mle, window: 10, free q }
        }
      }
      simulate runs of Market { steps: 25 }
      let p = runs[1].p
      let q = last(runs[1].view.q)
      let level = runs[1].view.level`);
    const [before, after] = [0.5, q].map((variance) => localLevel(p, variance, 2, 2).map(({ mean }) => mean));
    expect(found).toEqual(closeTo([...before.slice(0, 20), ...after.slice(20)]));
    const height = (variance) => localLevel(p.slice(10, 21), variance, 2, p[10]).at(-1).loglik;
    expect(height(q)).toBeGreaterThan(Math.max(height(q + 0.01), height(Math.abs(q - 0.01))));
  });

  test("works in sweeps and impulses, where each side learns from its own history", async () => {
    const values = await valuesOf(`${regression("learn at 20 { method: mle, free rho }")}
      sweep grid of Market { vary feedback in [0, 0.5], steps: 25, replicates: 2, measure rho = last(view.rho) }
      impulse response of Market { with kick, steps: 25, measure rho = last(view.rho) }
      let paths = [grid[i].p for i in 1..4]
      let estimates = grid.rho
      let shocked = response[1].shocked.p
      let baseline = response[1].baseline.p
      let difference = response[1].rho`);
    const expected = [0, 1, 2, 3].map((i) => leastSquares(values.paths.slice(26 * i), 0, 20));
    expect(values.estimates).toEqual(closeTo(expected, 5));
    expect(values.difference).toBeCloseTo(
      leastSquares(values.shocked, 0, 20) - leastSquares(values.baseline, 0, 20),
      5,
    );
  });

  test("may have its date and its window varied", async () => {
    const { paths, rho } =
      await valuesOf(`${regression("learn at date { method: mle, window: date - 5, free rho }").replace("param feedback", "param date = 10\nparam feedback")}
      sweep grid of Market { vary date in [10, 20], steps: 25, measure rho = last(view.rho) }
      let paths = [grid[i].p for i in 1..2]
      let rho = grid.rho`);
    expect(rho).toEqual(closeTo([leastSquares(paths, 5, 10), leastSquares(paths.slice(26), 5, 20)], 5));
  });

  test("cannot be part of a model that is estimated", async () => {
    const { diagnostics } = await check(`${regression("learn at 10 { method: mle, free rho }")}
      estimate fit of Market { method: mle, observe p = [1, 2, 3], free feedback }`);
    expect(diagnostics).toContainEqual(expect.objectContaining({ code: "H466" }));
  });

  test("gives a run the same bits in any company and on either back end", async () => {
    const text = (replicates) => `${regression("learn every 10 { method: mcmc, burn: 20, draws: 30, free rho, sigma }")}
      simulate runs of Market { steps: 25, replicates: ${replicates} }
      let p = runs[2].p`;
    const { p } = await valuesOf(text(19));
    expect((await valuesOf(text(2), { backend: "reference" })).p).toEqual(p);
  });

  test("ends a run in which no estimate can be made, and says so", async () => {
    const { values, diagnostics } = await run(`
      ${regression("learn at 10 { method: mle, free rho }").replace("prior rho", "restrict rho > 1\nprior rho")}
      simulate runs of Market { steps: 20 }
      let at = runs.diverged_at`);
    expect(values.at).toEqual([10]);
    expect(diagnostics.map(({ message }) => message).join()).toContain("no estimate could be made in 1 of 1 run");
  });
});

test.each([
  ["belief view of Levels { observe y = p }", "H201", "There is no model `Levels`"],
  ["belief view of Market { observe p = p }", "H204", "believe in each other"],
  ["belief view of Level { }", "H331", "observes nothing"],
  ["belief view of Level { observe z = p }", "H331", "has no variable `z`"],
  ["belief view of Level { observe y = p, set qq = 1 }", "H401", "has no parameter `qq`"],
  ["belief view of Level { observe y = p, set q = -1 }", "H304", "outside its bounds"],
  ["belief view of Level { observe y = p, measure m = 1 }", "H207", "cannot stand in `belief`"],
  ["belief view of Level { observe y = p, filter: particle }", "H205", "cannot be `particle`"],
  ["belief view of Level { observe y = x }\nx = view.level", "H204", "cycle|same step"],
  ["belief view of Level { observe y = p }\nx = view.levl", "H332", "gives no `levl`"],
  ["belief view of Level { observe y = p }\nx = view.level[t-1]", "H332", "cannot be lagged"],
  ["belief view of Level { observe y = p }\nx = view", "H306", "is a belief"],
  ["belief view of Level { observe y = p, learn at 5 { method: mle } }", "H333", "frees no parameter"],
  ["belief view of Level { observe y = p, learn at 2.5 { method: mle, free q } }", "H333", "whole number"],
  ["belief view of Level { observe y = p, learn every 1 { method: mle, free q } }", "H333", "1 observation at first"],
  ["belief view of Level { observe y = p, learn at [5, 5] { method: mle, free q } }", "H333", "twice at t = 5"],
  ["belief view of Level { observe y = p, learn at 5 { method: mle, draws: 50, free q } }", "H333", "does not belong"],
  [
    "belief view of Level { observe y = p, set h = p^2, learn at 5 { method: mle, free q } }",
    "H333",
    "changes with time",
  ],
  ["belief view of Level { observe y = p, learn at 5 { method: mcmc, free q } }", "H461", "`q` has no prior"],
  [
    "belief view of Level { observe y = x, learn at 5 { method: mle, free q } }\nsolve x such that x = view.level / 2 + p",
    "H333",
    "depends on what is learnt",
  ],
  ["prior p ~ normal(sd: 1)", "H334", "not a parameter"],
  ["restrict p > 0", "H305", "changes with time"],
])("%s is refused", async (lines, code, message) => {
  const { diagnostics } = await check(`${level}
    model Market {
      shock p ~ normal(sd: 1)
      ${lines}
    }
    simulate runs of Market { steps: 10 }`);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  expect(errors).toEqual([
    expect.objectContaining({ code, message: expect.stringMatching(message), line: expect.any(Number) }),
  ]);
});
