import { describe, expect, test } from "vitest";
import { expectClose, expected, localLevel, market, runWith, valuesWith } from "../../estimate/support.js";
import { expectSound, folderWith, run, valuesOf } from "../../support/scenario.js";

const { y, fit: best, profile } = expected.local_level;
const warningsOf = (result) => expectSound(result).diagnostics.filter(({ code }) => code.startsWith("H4"));
const level = (name, lines) =>
  `\nestimate ${name} of Level {\nobserve y = d.y\ndiffuse: level\n${lines.join("\n")}\n}\n`;

describe("the maximum of a local level", () => {
  test.each(["mle", "em"])("by %s has SciPy's estimates and errors", async (method) => {
    const found = await valuesWith(
      { y },
      `${localLevel}${level("fit", [`method: ${method}`, "free q, s", "set q = 2"])}
      let params = [fit.params.q, fit.params.s]
      let se = [fit.se.q, fit.se.s]
      let criteria = [fit.loglik, fit.aic, fit.bic, fit.n, fit.k, fit.converged]
      check "t": fit.t.q ~ fit.params.q / fit.se.q +- 1e-12
      check "interval": fit.upper.q - fit.lower.q ~ 2 * 1.959964 * fit.se.q +- 1e-6`,
    );
    expectClose(found.params, best.params, 1e-5);
    expectClose(found.se, best.se, 1e-4);
    expectClose(found.criteria, [best.loglik, 4 - 2 * best.loglik, 2 * Math.log(74) - 2 * best.loglik, 74, 2, 1], 1e-7);
  });

  test("has SciPy's profile, and a likelihood ratio that follows from it", async () => {
    const found = await valuesWith(
      { y },
      `${localLevel}${level("fit", ["method: mle", "free q, s", "vary q in [0.2, 0.4, 0.8]", "vary s"])}
      ${level("held", ["method: mle", "free s", "set q = 0.2"])}
      ${level("edge", ["method: mle", "free q", "set s = fit.profile.s.upper"])}
      let profile = fit.profile.q.loglik
      let ratio = likelihood_ratio(held, fit).statistic
      let compared = compare_fits(held, fit).loglik
      check "the interval ends where the test rejects": likelihood_ratio(edge, fit).p ~ 0.05 +- 0.005`,
    );
    expectClose(found.profile, profile, 1e-7);
    expectClose([found.ratio, ...found.compared], [2 * (best.loglik - profile[0]), profile[0], best.loglik], 1e-7);
  });
});

test.each([
  ["trend and value", market, "Market", "p", "kappa, beta, sigma_n, sigma_v, g"],
  [
    "parameters in equations without noise",
    `model M {
      param phi = 0.7 in [-1, 1]
      param load = 2
      param s = 0.5 in [0, 5]
      param first = 1
      param centre = -1
      process x = ar(phi, sd: 1, start: first)
      process trend = random_walk(start: normal(mean: centre, sd: 1), sd: s)
      y = trend + load * x
    }`,
    "M",
    "y",
    "phi, load, s, first, centre",
  ],
])("EM never falls, and meets BFGS from the same start: %s", async (_, model, name, observed, free) => {
  const fitBy = (method) =>
    `estimate ${method} of ${name} {\nmethod: ${method}\nobserve ${observed} = truth[1].${observed}\nfree ${free}\nstarts: 1\n}`;
  const found = await valuesOf(`${model}
    simulate truth of ${name} { steps: 300 }
    ${fitBy("em")}
    ${fitBy("mle")}
    let trace = em.trace
    let maximum = mle.loglik
    check "converged": em.converged`);
  expect(found.trace).toEqual(found.trace.toSorted((a, b) => a - b));
  expect(found.trace[0]).toBeLessThan(found.maximum - 0.1);
  expectClose(found.trace.at(-1), found.maximum, 1e-6);
});

describe("a panel with a shared mean and a spread for each series", () => {
  const [a, b] = [expected.garch.y, expected.trend_cycle.y.slice(2, 25)];
  const panel = (lines) => `
    model M {
      param mu = 0
      param s = 1 in [0, 100]
      shock y ~ normal(mean: mu, sd: s)
    }
    estimate fit of M {
      ${lines}
      free mu
      free each s
      series A { observe y = [${a}] }
      series B { observe y = [${b}] }
    }
    simulate again of M {
      set fit.B.params
      steps: 1
    }
    let found = [fit.params.mu, fit.params.s, fit.n, fit.k]
    let error = fit.se.mu
    check "the parts": fit.A.loglik + fit.B.loglik ~ fit.loglik +- 1e-9
    check "set": again[1].s == fit.params.s[2] and again[1].mu == fit.params.mu`;
  const mean = (x) => x.reduce((sum, value) => sum + value) / x.length;
  const spread = (x, centre) => Math.sqrt(mean(x.map((value) => (value - centre) ** 2)));
  const weights = (spreads) => [a, b].map((x, i) => x.length / spreads[i] ** 2);
  const pooled = ([first, second]) => (first * mean(a) + second * mean(b)) / (first + second);

  test.each(["mle", "em"])("jointly by %s, is the fixed point of weighted means", async (method) => {
    let mu = 0;
    for (let i = 0; i < 200; i++) mu = pooled(weights([spread(a, mu), spread(b, mu)]));
    expectClose((await valuesOf(panel(`method: ${method}`))).found, [mu, spread(a, mu), spread(b, mu), 103, 3], 1e-5);
  });

  test("in two stages, weights each series by its own spread", async () => {
    const spreads = [spread(a, mean(a)), spread(b, mean(b))];
    const { found, error } = await valuesOf(panel("method: mle\npanel: two_stage"));
    expectClose(found, [pooled(weights(spreads)), ...spreads, 103, 3], 1e-5);
    expectClose(error, 1 / Math.sqrt(weights(spreads)[0] + weights(spreads)[1]), 1e-5);
  });
});

describe("warnings", () => {
  const noise = { y: expected.moving_average.y };
  const fitting = (model, lines) =>
    runWith(noise, `model M {\n${model}\n}\nestimate fit of M {\nobserve y = d.y\n${lines}`);

  test("an estimate on a bound has no standard error", async () => {
    const result = await fitting(
      "param mu = 2 in [1, 3]\nshock y ~ normal(mean: mu, sd: 1)",
      "method: mle\nfree mu\n}\nlet found = [fit.params.mu, fit.se.mu]",
    );
    expect(warningsOf(result).map(({ code }) => code)).toEqual(["H419"]);
    expect(result.values.found).toEqual([1, null]);
  });

  test("a variance that creeps to 0 is on its bound", async () => {
    const result = await runWith(
      { y: y.map((_, i) => (-1) ** i) },
      localLevel + level("fit", ["method: mle", "free q, s"]),
    );
    expect(warningsOf(result).map(({ message }) => message)).toEqual([
      expect.stringContaining("`q` is on its lower bound, 0"),
    ]);
  });

  test.each(["a + b", "a * b", "exp(a) - b^3"])("only %s is identified, and the rest keeps its error", async (mean) => {
    const model = `param a = 1\nparam b = 0.5\nparam s = 1\nshock y ~ normal(mean: ${mean}, sd: s)`;
    const result = await fitting(
      model,
      "method: mle\nfree a, s, b\n}\nlet se = [fit.se.a, fit.se.b, fit.se.s / fit.params.s]",
    );
    expect(warningsOf(result).map(({ message }) => message)).toEqual([
      expect.stringContaining("`a` and `b` separately"),
    ]);
    expect(result.values.se).toEqual([null, null, expect.closeTo(1 / Math.sqrt(160), 5)]);
  });

  test("starts that disagree, and a profile that rises above the fit", async () => {
    const model = "param x = 1 in [-9, 9]\nshock y ~ normal(mean: 1 + (x^2 - 1)^2 + 0.2 * x, sd: 1)";
    const alone = await fitting(model, "method: mle\nfree x\nstarts: 1\nvary x from -2 to 2\n}");
    expect(warningsOf(alone).map(({ message }) => message)).toEqual([
      expect.stringMatching(/profile of `x` reaches .* at -1/),
    ]);
    const many = await fitting(model, "method: mle\nfree x\nstarts: 100\n}\nlet x = fit.params.x");
    expect(warningsOf(many).map(({ message }) => message)).toEqual([expect.stringContaining("disagree")]);
    expect(many.values.x).toBeLessThan(-1);
  });

  test("EM that is cut short", async () => {
    const result = await runWith(
      { y },
      localLevel + level("fit", ["method: em", "free q, s", "set q = 9", "iterations: 1"]),
    );
    expect(warningsOf(result).map(({ code }) => code)).toContain("H416");
  });
});

test("an array's name frees each element", async () => {
  const found = await valuesWith(
    { y: expected.garch.y },
    `model M {
      param mu[k in 1..2] = 0
      shock y ~ normal(mean: if t < 30 then mu[1] else mu[2], sd: 1)
    }
    estimate fit of M {
      method: mle
      observe y = d.y
      free mu
    }
    let misses = [fit.params.mu[1] - mean(d.y[1..30]), fit.params.mu[2] - mean(d.y[31..80])]`,
  );
  expectClose(found.misses, [0, 0], 1e-7);
});

test("an array's name makes each element's start diffuse", async () => {
  const found = await valuesWith(
    { y },
    `model M {
      process level[k in 1..2] = random_walk(sd: 0.5)
      shock error[k in 1..2] ~ normal(sd: 1)
      y[k in 1..2] = level[k] + error[k]
    }
    estimate both of M { method: mle, observe y[1] = d.y, observe y[2] = -d.y, diffuse: level }
    let loglik = both.loglik`,
  );
  expectClose(found.loglik, 2 * expected.local_level.loglik, 1e-8);
});

test("a second run takes everything from the cache", async () => {
  const text = `${market}
    simulate truth of Market { steps: 100 }
    estimate fit of Market {
      method: mle
      observe p = truth[1].p
      free kappa, g
      vary kappa in [0.1, 0.3]
    }
    let value = fit.smoothed.v`;
  const cache = folderWith();
  const [first, second] = [await run(text, { cache }), await run(text, { cache })];
  expect([first, second].map(({ tasks }) => tasks.at(-1).status)).toEqual(["ran", "cached"]);
  expect(second.values).toEqual(first.values);
});

describe("a normal sample", () => {
  const ys = Array.from({ length: 400 }, (_, i) => 0.63 + Math.sin(i * i));
  const average = (values) => values.reduce((total, value) => total + value) / values.length;
  const centre = average(ys);
  const variance = average(ys.map((value) => (value - centre) ** 2));
  const fitOf = (body, lines) => `model M { ${body} }\nestimate fit of M { method: mle, observe y = d.y, ${lines} }\n`;

  test.each(["from 0 to 1", "in [-50, 90]", "in [0.62, 0.9]"])(
    "has the exact interval from a profile %s",
    async (grid) => {
      const model = "param m = 0, param s = 1 in [0, 9], shock e ~ normal(sd: s), y = m + e";
      const text = `${fitOf(model, `free m, s\nvary m ${grid}`)}let ends = [fit.profile.m.lower, fit.profile.m.upper]`;
      const [lower, upper] = (await valuesWith({ y: ys }, text)).ends;
      // The profile is −n/2 log(variance + (m − centre)²).
      const reach = Math.sqrt(variance * Math.expm1(3.841458820694124 / ys.length));
      expect(upper).toBeCloseTo(centre + reach, 4);
      expect(lower).toEqual(grid.includes("0.62") ? null : expect.closeTo(centre - reach, 4));
    },
  );

  test("has the same interval for a parameter that is held", async () => {
    const model = "param m = 0, param s = 1 in [0, 9], shock e ~ normal(sd: s), y = m + e";
    const { upper } = await valuesWith(
      { y: ys },
      `${fitOf(model, "free s\nvary m in [0, 0.5, 1]")}let upper = fit.profile.m.upper`,
    );
    expect(upper).toBeCloseTo(centre + Math.sqrt(variance * Math.expm1(3.841458820694124 / ys.length)), 4);
  });

  test.each([
    ["param a = 0.1, param m = 2 * a in [0, 0.5]", "a, s", 0.5, ["H419"]],
    ["param m = 0.1 in [0, s]", "m, s", centre, []],
  ])("keeps to the bounds of `%s` as the parameters move", async (parameters, free, mean, warnings) => {
    const model = `param s = 0.2 in [0, 9], ${parameters}, shock e ~ normal(sd: s), y = m + e`;
    const result = await runWith({ y: ys }, `${fitOf(model, `free ${free}, starts: 1`)}let m = fit.params.m`);
    expect(result.values.m).toBeCloseTo(mean, 5);
    expect(warningsOf(result).map(({ code }) => code)).toEqual(warnings);
  });

  test("has its maximum on a curved restriction where geometry puts it", async () => {
    const model = `param a = 0.2, param b = 0, restrict a^2 + b^2 < 0.09
      shock e ~ normal(sd: 1), shock f ~ normal(sd: 1), y = a + e, z = b + f`;
    const result = await runWith(
      { y: ys },
      `${fitOf(model, "observe z = 2 * d.y, free a, b, starts: 1")}let at = [fit.params.a, fit.params.b]`,
    );
    expectClose(
      result.values.at,
      [1, 2].map((side) => (0.3 * side) / Math.sqrt(5)),
      1e-3,
    );
    expect(warningsOf(result).map(({ code }) => code)).toEqual(["H419"]);
  });

  test("has the exact likelihood of an autoregression that starts stationary", async () => {
    const model = "process x = ar(0.8, mean: 0.5, sd: 2, start: stationary), y = 1 + x";
    const { loglik } = await valuesWith({ y: ys }, `${fitOf(model, "starts: 1")}let loglik = fit.loglik`);
    const density = (gap, sd) => -Math.log(sd * Math.sqrt(2 * Math.PI)) - (gap / sd) ** 2 / 2;
    const gaps = ys.map((value) => value - 1.5);
    const terms = gaps.map((gap, t) => (t === 0 ? density(gap, 2 / 0.6) : density(gap - 0.8 * gaps[t - 1], 2)));
    expect(loglik).toBeCloseTo(ys.length * average(terms), 8);
  });
});

test("a regime that a shock scripts has Hamilton's likelihood", async () => {
  const ys = Array.from({ length: 30 }, (_, t) => Math.sin(t * t));
  const { loglik } = await valuesWith(
    { y: ys },
    `model M {
      process z = markov(start: 1, probabilities: [[0.9, 0.1], [0.2, 0.8]])
      shock e ~ normal(sd: 1)
      y = (if z == 1 then 0.5 else -1) + e
      shock crisis during 10..14 { z = 2 }
    }
    estimate fit of M { method: mle, observe y = d.y, with crisis }
    let loglik = fit.loglik`,
  );
  let [calm, total] = [1, 0];
  for (const [t, value] of ys.entries()) {
    if (t >= 10 && t <= 14) calm = 0;
    const [first, second] = [0.5, -1].map((mean) => Math.exp(-((value - mean) ** 2) / 2) / Math.sqrt(2 * Math.PI));
    const density = calm * first + (1 - calm) * second;
    total += Math.log(density);
    calm = 0.2 + (0.7 * calm * first) / density;
  }
  expect(loglik).toBeCloseTo(total, 10);
});
