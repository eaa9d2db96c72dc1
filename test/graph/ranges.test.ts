import { describe, expect, test } from "vitest";
import { check, run, valuesOf } from "../support/scenario.js";

const scenario = (lines, settings = "") => `model M {\n${lines}\n}
  simulate runs of M { steps: 6\n${settings}\nmeasure m = last(x) }
  let at = runs.diverged_at`;

describe("an argument that leaves its range ends the run", () => {
  test.each([
    ["shock x ~ normal(sd: 2 - t)", 3],
    ["shock x ~ student(5, scale: 2 - t)", 3],
    ["shock x ~ gamma(2, scale: 2 - t)", 3],
    ["shock x ~ bernoulli(t / 2)", 3],
    ["shock x ~ bernoulli(1 - t)", 2],
    ["shock x ~ uniform(t, 2)", 3],
    ["process x = random_walk(sd: 2 - t)", 4],
    ["process x = markov(probabilities: [[1 - t / 2, t / 2], [1 - t / 2, t / 2]])", 3],
    ["process x = markov(probabilities: [[0.5, 0.5 + (t > 2)], [0.5, 0.5 + (t > 2)]])", 3],
    ["process x = markov(rates: [[0, 2 - t], [2 - t, 0]])", 3],
    ["agent a { fitness = 0 }\nagent b { fitness = 0 }\nswitching transition(rate: 0.2 - t / 10)\nx = a.share", 3],
  ])("%s", async (lines, step) => {
    expect((await valuesOf(scenario(lines))).at).toEqual([step]);
  });

  test("also through a scheduled shock, and the warning says why", async () => {
    const lines = "param s = 1\nshock x ~ normal(sd: s)\nshock slip at 2 { s -= 3 }";
    const { diagnostics } = await run(scenario(lines, "with slip"));
    expect(diagnostics[0].message).toContain("t = 2, in x, whose distribution had an argument out of range");
  });

  test("also without noise, where a probability is the shock's mean", async () => {
    expect((await valuesOf(scenario("shock x ~ bernoulli(t / 2)", "noise: false"))).at).toEqual([3]);
  });

  test("also in a cell between a sweep's extremes", async () => {
    const { diverged } = await valuesOf(`model M { param a = 1, param b = 1, shock x ~ normal(sd: a - b) }
      sweep s of M { vary a in [1, 2]\nvary b in [1, 2]\nsteps: 1\nmeasure m = last(x) }
      let diverged = s.diverged`);
    expect(diverged).toEqual([0, 1, 0, 0]);
  });

  test("but not by a rounding error", async () => {
    expect((await valuesOf(scenario("shock x ~ bernoulli((0.1 + 0.2 + 0 * t) / 0.3)"))).at).toEqual([null]);
  });
});

test("a chain whose probabilities change with time has an exact likelihood", async () => {
  const { loglik } = await valuesOf(`model M { p = 0.2 + t / 10
      process z = markov(probabilities: [[1 - p, p], [0.3, 0.7]])
      shock y ~ normal(mean: z, sd: 1) }
    estimate fit of M { method: mle\nobserve y = [1, 2] }
    let loglik = fit.loglik`);
  expect(loglik).toBeCloseTo(Math.log(0.8 * Math.exp(-0.5) + 0.2) - Math.log(2 * Math.PI), 12);
});

test("a process refuses a negative parameter as its sd", async () => {
  const { diagnostics } = await check(scenario("param s = -1\nprocess x = gbm(sd: s)"));
  expect(diagnostics.map(({ message }) => message)).toEqual(["`sd` of `gbm` must be at least 0, but is -1."]);
});

test("a search keeps an sd without bounds from turning negative", async () => {
  const { q } = await valuesOf(`model M { param q = 1\nprocess x = ar(0.5, sd: q) }
    simulate truth of M { steps: 300\nset q = 0.05 }
    estimate fit of M { method: msm\nobserve x = truth[1].x\nmoments: [variance(x), mean(abs(x))]\nsteps: 500\nfree q }
    let q = fit.params.q`);
  expect(Math.abs(q - 0.05)).toBeLessThan(0.01);
});
