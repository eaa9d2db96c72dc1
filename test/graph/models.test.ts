import { describe, expect, test } from "vitest";
import { valuesOf } from "../support/scenario.js";

/** The paths of a model's variables in one run. */
async function paths(members, names, settings = "steps: 3") {
  const lets = names.map((name, i) => `let v${i} = runs[1].${name}`).join("\n");
  return Object.values(await valuesOf(`model M {\n${members}\n}\nsimulate runs of M {\n${settings}\n}\n${lets}`));
}

const near = (values) => values.map((value) => expect.closeTo(value, 12));

describe("time", () => {
  test("equations may stand in any order", async () => {
    expect(await paths("c = b + 1\nb = 2 * a\na[t+1] = c\ninit a = 1", ["a"])).toEqual([[1, 3, 7, 15]]);
  });

  test("a variable's init is its value before the start, not at it", async () => {
    expect(await paths("init x = 9\nx = t\ny = x[t-2]", ["x", "y"])).toEqual([
      [0, 1, 2, 3],
      [9, 9, 0, 1],
    ]);
  });

  test("a lag may be a parameter, and 0", async () => {
    const model = "param k = 1\ninit x = -1\nx = t\ny = x[t-k]";
    expect(await paths(model, ["y"], "steps: 3\nset k = 3")).toEqual([[-1, -1, -1, 0]]);
    expect(await paths(model, ["y"], "steps: 3\nset k = 0")).toEqual([[0, 1, 2, 3]]);
  });

  test("t counts from the very start", async () => {
    expect(await paths("x = t", ["x", "t"], "burn: 5\nsteps: 1")).toEqual([
      [5, 6],
      [5, 6],
    ]);
  });

  test("operators bind as in mathematics", async () => {
    const model = "a = -2^2\nb = 2^3^2\nc = (t > 1) + 10 * (not t == 1 and t < 3)\nd = 2^-t\ne = 1 - 2 - 3 / 2 / 3";
    expect(await paths(model, ["a", "b", "c", "d", "e"])).toEqual([
      [-4, -4, -4, -4],
      [512, 512, 512, 512],
      [10, 0, 11, 1],
      [1, 0.5, 0.25, 0.125],
      [-1.5, -1.5, -1.5, -1.5],
    ]);
  });

  test("keywords, function names and Greek are fine as names", async () => {
    const model =
      "param φ = 2\nparam σ_f = 1\nvalue = φ\ndata = σ_f\nbeta = 1\ngamma = 1\nmean = 1\nlambda = 1\ninput = 1\nmodel = 1\nx = mean(value, data) + beta + gamma + mean + lambda + input + model";
    expect(await paths(model, ["x"], "steps: 0")).toEqual([[7.5]]);
  });

  test("names of JavaScript's own are ordinary names", async () => {
    const values = await valuesOf(`
      fn toString(__proto__, constructor) = __proto__ - constructor
      model constructor {
        param __proto__ = 3
        agent hasOwnProperty { valueOf = toString(__proto__, constructor: 1) }
      }
      simulate prototype of constructor {
        steps: 0
        set __proto__ = 5
        measure __proto__ = last(hasOwnProperty.valueOf)
      }
      let __proto__ = toString(first(prototype.__proto__), 1)`);
    expect(Object.entries(values)).toEqual([["__proto__", 3]]);
  });
});

describe("agents", () => {
  test("a family has one member for each index", async () => {
    const model =
      "agent trader[i in 1..100] {\nparam size = i\ndemand = size * t\n}\ntotal = sum(a.demand for a in agents)";
    expect(await paths(model, ["total", "trader[7].demand"])).toEqual([
      [0, 5050, 10100, 15150],
      [0, 7, 14, 21],
    ]);
  });

  test("a setting reaches one member or all", async () => {
    const model = "agent trader[i in 1..3] { param size = 1 }\ntotal = sum(a.size for a in trader)";
    expect(await paths(model, ["total"], "steps: 0\nset trader.size = 2\nset trader[3].size = 10")).toEqual([[14]]);
  });

  test("without switching a share is 1 unless the agent defines it", async () => {
    expect(await paths("agent a { x = 1 }\nagent b { share = 0.25 }", ["a.share", "b.share"], "steps: 0")).toEqual([
      [1],
      [0.25],
    ]);
  });

  test("logit shares are the softmax of the active agents", async () => {
    const model =
      "agent a { fitness = 1 }\nagent b { fitness = 2 }\nagent c {\nfitness = 3\nactive = t >= 1\n}\nswitching logit(intensity: log(2))";
    expect(await paths(model, ["a.share", "c.share"], "steps: 1")).toEqual([near([1 / 3, 1 / 7]), near([0, 4 / 7])]);
  });

  test("a huge fitness does not overflow", async () => {
    const model =
      "agent a { fitness = 1e5 }\nagent b { fitness = -1e5 }\nagent c { fitness = 1e5 }\nswitching logit(intensity: 10)";
    expect(await paths(model, ["a.share", "b.share"], "steps: 0")).toEqual([[0.5], [0]]);
  });

  test("shares are equal while t is below the lag", async () => {
    const model = "agent a { fitness = log(3) }\nagent b { fitness = 0 }\nswitching logit(intensity: 1, lag: 2)";
    expect(await paths(model, ["a.share"])).toEqual([near([0.5, 0.5, 0.75, 0.75])]);
  });

  test("transition switching follows its master equation", async () => {
    const model = "agent a { fitness = 0.5 }\nagent b { fitness = 0 }\nswitching transition(rate: 0.05, intensity: 1)";
    const expected = [0.5];
    for (let t = 0; t < 3; t++)
      expected.push(expected[t] + (1 - expected[t]) * 0.05 * Math.exp(0.5) - expected[t] * 0.05 * Math.exp(-0.5));
    expect(await paths(model, ["a.share"])).toEqual([near(expected)]);
  });
});

describe("processes", () => {
  const n = 20_000;
  const [ou, cir] = [Math.exp(-1), Math.exp(-0.5)];

  // The closed forms of the mean and variance after one unit of time, or for `ar` and `markov` in the long run.
  test.each([
    ["random_walk(start: 1, drift: 2, sd: 3)", 3, 9],
    ["ar(0.5, mean: 2, sd: 1)", 2, 4 / 3],
    ["ar([0.5, 0.3], sd: 1)", 0, 0.7 / (1.3 * (0.49 - 0.25))],
    ["gbm(start: 2, drift: 0.1, sd: 0.2)", 2 * Math.exp(0.1), 4 * Math.exp(0.2) * Math.expm1(0.04)],
    ["ou(start: 3, mean: 1, speed: 1, sd: 0.5)", 1 + 2 * ou, (0.25 * (1 - ou * ou)) / 2],
    ["cir(start: 2, mean: 1, speed: 0.5, sd: 0.3)", 1 + cir, 0.36 * (cir - cir * cir) + 0.09 * (1 - cir) ** 2],
    [
      "sde(start: 2, drift: 0.1 * x, diffusion: 0.2 * x, scheme: milstein)",
      2 * Math.exp(0.1),
      4 * Math.exp(0.2) * Math.expm1(0.04),
    ],
    ["markov(probabilities: [[0.9, 0.1], [0.3, 0.7]])", 1.25, 0.1875],
  ])("%s", async (process, mean, variance) => {
    const values = await valuesOf(`
      model M {
        param dt = 1 / 200
        process x = ${process}
      }
      simulate runs of M {
        steps: 200
        replicates: ${n}
        measure end = last(x)
      }
      let moments = [mean(runs.end), variance(runs.end), kurtosis(runs.end)]`);
    const [foundMean, foundVariance, kurtosis] = values.moments;
    expect(Math.abs(foundMean - mean)).toBeLessThan(4 * Math.sqrt(variance / n));
    expect(Math.abs(foundVariance / variance - 1)).toBeLessThan(4 * Math.sqrt((kurtosis - 1) / n));
  });
});

describe("random shocks", () => {
  const n = 200_000;

  // Mean, variance, and the probability of passing a point in the tail.
  test.each([
    ["normal(mean: 1, sd: 2)", 1, 4, 7, 0.0013498980316301],
    ["uniform(min: -1, max: 3)", 1, 4 / 3, 2.99, 0.0025],
    ["student(df: 10, scale: 2)", 0, 5, 2 * 3.169272672616951, 0.005],
    ["bernoulli(0.3)", 0.3, 0.21, 0.5, 0.3],
    ["exponential(rate: 2)", 0.5, 0.25, 3, Math.exp(-6)],
    ["gamma(shape: 2, scale: 3)", 6, 18, 24, 9 * Math.exp(-8)],
    ["poisson(rate: 1)", 1, 1, 4.5, 1 - (65 / 24) * Math.exp(-1)],
  ])("%s", async (law, mean, variance, point, beyond) => {
    const { found } = await valuesOf(`
      model M { shock e ~ ${law} }
      simulate runs of M { steps: ${n - 1} }
      let e = runs[1].e
      let found = [mean(e), variance(e), kurtosis(e), mean(e > ${point}), acf(e, 1)]`);
    expect(Math.abs(found[0] - mean)).toBeLessThan(4 * Math.sqrt(variance / n));
    expect(Math.abs(found[1] / variance - 1)).toBeLessThan(4 * Math.sqrt((found[2] - 1) / n));
    expect(Math.abs(found[3] - beyond)).toBeLessThan(4 * Math.sqrt(beyond / n));
    expect(Math.abs(found[4])).toBeLessThan(4 / Math.sqrt(n));
  });

  test("adding a shock, moving lines or changing a parameter leaves the other draws alone", async () => {
    const [alone] = await paths("shock e ~ normal(sd: 1)", ["e"]);
    const [among, other] = await paths("shock a ~ normal(sd: 1)\nshock u ~ uniform()\nshock e ~ normal(sd: 2)", [
      "e",
      "a",
    ]);
    expect(among).toEqual(alone.map((draw) => 2 * draw));
    expect(other).not.toEqual(alone);
  });

  test("a seed is a number or text, and each gives its own draws", async () => {
    const drawn = async (seed) => (await paths("shock e ~ normal(sd: 1)", ["e"], `steps: 0\n${seed}`))[0][0];
    expect(await drawn("seed: 1")).toBe(await drawn(""));
    expect(new Set([await drawn(""), await drawn("seed: 2"), await drawn('seed: "monday"')]).size).toBe(3);
  });

  test("a random start is drawn once in each replicate", async () => {
    const { spread, moved } = await valuesOf(`
      model M {
        init v ~ normal(mean: 5, sd: 0.3)
        v[t+1] = v[t-1]
      }
      simulate runs of M {
        steps: 3
        replicates: 10000
        measure start = first(v)
        measure moved = max(v) - min(v)
      }
      let spread = sd(runs.start)
      let moved = max(runs.moved)`);
    expect(Math.abs(spread - 0.3)).toBeLessThan((4 * 0.3) / Math.sqrt(2 * 10_000));
    expect(moved).toBe(0);
  });
});
