import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { expectClose, paths, pathsIn } from "../support/paths.js";
import { check, run, valuesOf } from "../support/scenario.js";

const read = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));
const expected = read("fixtures/arrays.json");
const list = JSON.stringify;
const total = (values) => values.reduce((a, b) => a + b, 0);
const codesOf = async (text) => (await check(text)).diagnostics.map(({ code }) => code);

describe("rolling statistics", () => {
  function covariance(x, y) {
    const [meanX, meanY] = [total(x) / x.length, total(y) / y.length];
    return total(x.map((value, i) => (value - meanX) * (y[i] - meanY))) / Math.max(1, x.length - 1);
  }

  it.each([2, 7, 64])("equal those of each window of %i by itself", async (window) => {
    const [x, y, ...found] = await paths(
      `shock x ~ normal(mean: 1000, sd: 1)
       shock e ~ normal(sd: 1)
       y = x + e
       a = rolling_sum(x, ${window}), b = rolling_mean(y, ${window}), c = rolling_sd(x, ${window})^2
       d = rolling_variance(y, ${window}), f = rolling_covariance(x, y, ${window})`,
      ["x", "y", "a", "b", "c", "d", "f"],
      300,
    );
    const over = (statistic) =>
      x.map((_, t) => statistic(...[x, y].map((all) => all.slice(Math.max(0, t + 1 - window), t + 1))));
    const statistics = [
      total,
      (_, b) => total(b) / b.length,
      (a) => covariance(a, a),
      (_, b) => covariance(b, b),
      covariance,
    ];
    for (const [i, statistic] of statistics.entries()) expectClose(found[i], over(statistic), 1e-10);
  });

  it("forget the rounding that a huge value caused", async () => {
    const [mean] = await paths("m = rolling_mean(if t == 6 then 1e30 else t, 5)", ["m"], 20);
    expect(mean.slice(16)).toEqual([14, 15, 16, 17, 18]);
  });

  it("take a window that a sweep varies, and refuse one that is no whole number", async () => {
    const { m } = await valuesOf(`model M { param n = 2, x = rolling_mean(t, n) }
      sweep s of M { vary n in [1, 3, 5]\nsteps: 10, measure m = last(x) }\nlet m = s.m`);
    expect(m).toEqual([10, 9, 8]);
    expect(await codesOf("model M { x = rolling_mean(t, 2.5), y = rolling_sd(t, 1) }")).toEqual(["H313", "H313"]);
  });
});

describe("interpolate", () => {
  const curve = `let curve = columns("x": ${list(expected.x.toReversed())}, "y": ${list(expected.y.toReversed())})`;
  const reader = (lines, at) =>
    `${curve}\nmodel M { input u\n${lines} }\nsimulate runs of M { steps: ${at.length - 1}, feed u = ${list(at)} }`;

  it.each(["wasm", "reference"])("gives SciPy's splines on the %s back end", async (backend) => {
    const styles = Object.keys(expected.splines).map((key) => key.split(" "));
    const lines = styles.map(
      ([method, scale], i) => `y${i} = interpolate(curve, u, method: ${method}, scale: ${scale})`,
    );
    const found = await pathsIn(
      reader(lines.join("\n"), expected.at),
      styles.map((_, i) => `y${i}`),
      { backend },
    );
    expectClose(found.flat(), Object.values(expected.splines).flat(), 1e-12);
  });

  it("goes beyond its grid only if told how", async () => {
    const lines =
      "a = interpolate(curve, u, outside: flat), b = interpolate(curve, u, method: linear, outside: tangent)";
    expectClose((await pathsIn(reader(lines, [0, 15]), ["a", "b"])).flat(), [2, 12, 2, 19.75]);
    const { values } = await run(
      `${reader("init y = 0, y[t+1] = interpolate(curve, u)", [1, 15, 1])}\nlet at = runs[1].diverged_at`,
    );
    expect(values.at).toBe(2);
  });

  it("picks a curve by text, and reads a data file", async () => {
    const scenario = `data rates from "rates.csv"
      model M { set kinds = ["bill", "bond"], y[k in kinds] = interpolate(rates, k, t) }
      simulate runs of M { steps: 2 }`;
    const files = { "rates.csv": "kind,term,rate\nbill,0,1\nbill,2,2\nbond,0,5\nbond,4,1\n" };
    expect(await pathsIn(scenario, ['y["bill"]', 'y["bond"]'], { files })).toEqual([
      [1, 1.5, 2],
      [5, 4, 3],
    ]);
  });

  it.each([
    ['columns("x": [1, 1], "y": [1, 2])', "t"],
    ['columns("x": [1], "y": [1])', "t"],
    ['columns("x": [1, 2], "y": [1, 2])', "1, t"],
    ['columns("k": [1, 1], "x": [1, 2], "y": [1, 2])', "2, t"],
    ['columns("x": [0, 2], "y": [1, 2])', "t, scale: log"],
  ])("refuses %s at %s", async (table, at) => {
    expect(await codesOf(`let curve = ${table}\nmodel M { y = interpolate(curve, ${at}) }`)).toEqual(["H315"]);
  });
});

describe("mean_variance", () => {
  it("finds the best of all active sets", async () => {
    const { portfolios } = expected;
    const four = [1, 2, 3, 4];
    const feeds = four.flatMap((k) => [
      `feed mu[${k}] = ${list(portfolios.map(({ excess }) => excess[k - 1]))}`,
      ...four.map(
        (j) => `feed Sigma[${k}, ${j}] = ${list(portfolios.map(({ covariance }) => covariance[k - 1][j - 1]))}`,
      ),
    ]);
    const found = await pathsIn(
      `model M {
         set assets = 1..4
         input mu[k in assets]
         input Sigma[k in assets, j in assets]
         w[k in assets] = mean_variance(mu, Sigma, risk_aversion: 2)
       }
       simulate runs of M { steps: ${portfolios.length - 1}\n${feeds.join("\n")} }`,
      four.map((k) => `w[${k}]`),
    );
    for (const [k, path] of found.entries())
      expectClose(
        path,
        portfolios.map(({ weights }) => weights[k]),
        1e-11,
      );
  });

  it.each(read("../scenarios/fixtures/evolutionary.json").mean_variance)("solves the case: $name", async (problem) => {
    const excess = list(problem.mean_return.map((mean) => mean - problem.r_dt));
    const lines = `w[k in 1..2] = mean_variance(${excess}, ${list(problem.covariance)}, risk_aversion: ${problem.gamma})`;
    expectClose((await paths(lines, ["w[1]", "w[2]"], 0)).flat(), problem.optimum, 1e-12);
  });

  it.each(["[1, 2], [[1, 2], [2, 1]]", "[1, 2, 3], [[1, 0], [0, 1]]"])("refuses %s", async (given) => {
    expect(await codesOf(`model M { w = mean_variance(${given}, risk_aversion: 1)[1] }`)).toEqual(["H314"]);
  });
});

describe("markov_filter", () => {
  const chain = [
    [0.8, 0.15, 0.05],
    [0.1, 0.7, 0.2],
    [0.3, 0, 0.7],
  ];

  it("gives the probabilities that summing over every path of the chain gives", async () => {
    const [y, ...found] = await paths(
      `shock y ~ normal(mean: 2, sd: 1)
       init p[s in 1..3] = [0.2, 0.5, 0.3]
       p[s in 1..3] = markov_filter(p[t-1], log_likelihood: [-5000 - (y - u)^2 / 2 for u in 1..3], probabilities: ${list(chain)})`,
      ["y", "p[1]", "p[2]", "p[3]"],
      4,
    );
    let histories = [0.2, 0.5, 0.3].map((weight, state) => ({ weight, state }));
    for (const seen of y)
      histories = histories.flatMap(({ weight, state }) =>
        chain[state].map((p, next) => ({ state: next, weight: weight * p * Math.exp(-((seen - next - 1) ** 2) / 2) })),
      );
    const ends = [0, 1, 2].map((end) =>
      total(histories.filter(({ state }) => state === end).map(({ weight }) => weight)),
    );
    expectClose(
      found.map((path) => path[4]),
      ends.map((weight) => weight / total(ends)),
      1e-11,
    );
  });

  it("stays in a state that it cannot leave, however unlikely the observation is there", async () => {
    const lines =
      "p[s in 1..2] = markov_filter([1, 0], log_likelihood: [-1e4 * t, 0], probabilities: [[1, 0], [0.5, 0.5]])";
    expect(await paths(lines, ["p[1]"])).toEqual([[1, 1, 1, 1]]);
  });
});

it("leaves the Brownian draws alone when regimes are scripted", async () => {
  const { random, scripted, regimes } = await valuesOf(`model M {
      process regime = markov(rates: [[0, 1], [1, 0]])
      process d = cir(start: 1, mean: [1, 0.5][regime], speed: 0.1, sd: 0.1)
      shock script during 0..20 { regime = 1 + (t > 2) }
    }
    simulate a of M { steps: 5 }
    simulate b of M { steps: 5, with script }
    let random = a[1].d.noise
    let scripted = b[1].d.noise
    let regimes = b[1].regime`);
  expect(scripted).toEqual(random);
  expect(regimes).toEqual([1, 1, 1, 2, 2, 2]);
});

it("a cross-section has a variance and a standard deviation", async () => {
  const [all, some] = await paths(
    "agent a[i in 1..4] { w = i * (1 + t) }\nall = variance(a.w)\nsome = sd(i.w for i in a if i.w > 1)",
    ["all", "some"],
    1,
  );
  expectClose(all, [5 / 3, 20 / 3]);
  expectClose(some, [1, Math.sqrt(20 / 3)]);
});

describe("a shock to several agents", () => {
  const shocked = (lines, names) => pathsIn(`model M {\n${lines}\n}\nsimulate runs of M { steps: 2, with s }`, names);

  it("reads them all as they were before it", async () => {
    const family = "agent a[i in 1..2] { init w = 100 * (i - 1), w[t+1] = w }\n";
    const transfer = "shock s at 1 { a[2].w -= 0.2 * a[2].w, a[1].w += 0.2 * a[2].w }";
    const [poor, rich] = await shocked(family + transfer, ["a[1].w", "a[2].w"]);
    expectClose([...poor, ...rich], [0, 20, 20, 100, 80, 80]);
    const [level] = await shocked(`${family}shock s at 1 { a.w = mean(b.w for b in a) }`, ["a[1].w"]);
    expectClose(level, [0, 50, 50]);
  });

  it("keeps the sum of shares, and ends a run in which one turns negative", async () => {
    const market = "agent a { fitness = 0 }\nagent b { fitness = 0 }\nswitching transition(rate: 0)\n";
    const [a, b] = await shocked(`${market}shock s at 1 { a.share /= 2, b.share += a.share / 2 }`, [
      "a.share",
      "b.share",
    ]);
    expectClose([...a, ...b], [0.5, 0.25, 0.25, 0.5, 0.75, 0.75]);
    const { diagnostics } = await run(
      `model M {\n${market}shock s at 1 { a.share -= 0.6, b.share += 0.6 }\n}
      simulate runs of M { steps: 2, with s, measure end = last(a.share) }`,
    );
    expect(diagnostics).toMatchObject([{ code: "H404" }]);
  });
});

it.each([
  ["logit(intensity: 1)", "", 1 / (1 + Math.exp(-1))],
  ["logit(intensity: 1, lag: 1)", "", 0.5],
  ["transition(rate: 0.1)", ", init share = 0.3", 0.7],
])("an `init` reads a share under %s as it is at t = 0", async (rule, start, share) => {
  const lines = `agent a { fitness = 1 }\nagent b { fitness = 0${start} }\nagent c { fitness = 5, active = 0${start && ", init share = 0"} }
    switching ${rule}\ninit first = a.share\nfirst[t+1] = first`;
  const [first, own] = await paths(lines, ["first", "a.share"], 0);
  expectClose([...first, ...own], [share, share]);
});

it("a measure does not reduce over agents and time at once", async () => {
  const measuring = (text) => `model M { agent a[i in 1..3] { w = i * (t + 1) } }
    simulate r of M { steps: 3, measure m = ${text} }
    let m = r.m`;
  expect(await codesOf(measuring("last(sum(b.w for b in a))"))).toEqual(["H207"]);
  expect([...(await valuesOf(measuring("sum(last(b.w) for b in a)"))).m]).toEqual([24]);
});
