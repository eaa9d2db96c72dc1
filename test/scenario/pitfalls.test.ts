// What a careful user may write, and be given a wrong number for without a word.
import { describe, expect, test } from "vitest";
import { check, expectSound, run, valuesOf } from "../support/scenario.js";

const problems = ({ diagnostics }) => diagnostics.map(({ code, message, help }) => `${code} ${message} ${help}`);
const only = (pattern) => [expect.stringMatching(pattern)];

describe("scheduled shocks", () => {
  const model = (line) => `model M {
    param k = 1
    param twice = 2 * k
    init y = 0
    y = t
    ${line}
    shock s at 2 { k = 2 }
  }`;

  test.each([
    "x = y[t-k]",
    "x = y[t-twice]",
    "x = sum(y[t-j] for j in 1..k)",
    "x = rolling_sum(y, k)",
    "agent a { fitness = y }\nswitching logit(lag: k)",
  ])("cannot change the structure of %s", async (line) => {
    const found = problems(await check(`${model(line)}\nsimulate r of M { steps: 3, with s }`));
    expect(found).toContainEqual(expect.stringMatching(/^H305 A scheduled shock changes `(k|twice)`/));
  });

  test("can choose between two lags", async () => {
    const text = `${model("x = if twice == 2 then y[t-1] else y[t-2]")}
      simulate r of M { with s, steps: 3 }
      let x = r[1].x`;
    expect((await valuesOf(text)).x).toEqual([0, 0, 0, 2]);
  });

  test("warn if they come after the last step, burn included", async () => {
    const lasting = (length) => check(`${model("x = twice + y[t-1]")}\nsimulate r of M { ${length}, with s }`);
    expect(problems(await lasting("steps: 1"))).toEqual(only(/^H406 .* at t = 2, but the run ends at t = 1/));
    expect(problems(await lasting("steps: 1, burn: 1"))).toEqual([]);
  });

  test("warn if a measure reads a parameter that they change", async () => {
    const measuring = (name) =>
      `${model("x = twice + y[t-1]")}\nimpulse r of M { steps: 3, with s, measure m = sum(${name} * y) }`;
    expect(problems(await check(measuring("twice")))).toEqual(only(/^H406 In a measure `twice` is one number/));
    expect(problems(await check(measuring("x")))).toEqual([]);
  });

  test("come at a whole step in every cell of a sweep", async () => {
    const over = (times) => `model M {
        param when = 1
        init x = 0
        x[t+1] = x
        shock s at when { x += 1 }
      }
      sweep r of M { steps: 3, with s, vary when in ${times}, measure m = sum(x) }
      let m = r.m`;
    expect((await valuesOf(over("[0, 2, 9]"))).m).toEqual([4, 2, 0]);
    expect(problems(await run(over("[0, 1.5, 2]")))).toEqual(only(/^H306 .* but this is 1.5/));
  });
});

describe("dt", () => {
  test("an agent's processes step by its own", async () => {
    const text = `model M { agent a { param dt = 0.5, process v = random_walk(drift: 1, sd: 0) } }
      simulate r of M { steps: 2 }
      let v = r[1].a.v`;
    expect((await valuesOf(text)).v).toEqual([0, 0.5, 1]);
  });

  test("a `let` of that name is said not to reach the model", async () => {
    expect(problems(await check("let dt = 0.5\nmodel M { x = dt }"))).toEqual(only(/`M` does not use this `dt`/));
  });
});

test.each([
  ["let v = [5, 6]\nlet x = v[v > 4]", /^H606 .*`subset\(v, v > 4\)`/],
  ["let x = count([1, 2] > 1)", /^H205 .*Use `sum`/],
  ["model M { agent a { d = 1 }\nx = count(b.d > 2 for b in agents) }", /^H205 .*Use `sum`/],
  ["model M { y = t\nx = mean(y) }", /^H207 `y` is one number at each step/],
  ["model M { y = t\nx = y(t-1) }", /^H202 .*`y\[t-1\]`/],
  ["let x = var([1, 2])", /^H202 .*`variance`/],
  ["model M { shock e ~ binomial(2.5, 0.5)\nx = e }", /^H205 .*whole number/],
])("%j is refused, with the way out", async (text, pattern) => {
  expect(problems(await check(text))).toEqual(only(pattern));
});

test("`min` and `max` name the series that has missing values", async () => {
  const found = problems(await run("let v = log([0, 1])\nlet x = max(v)"));
  expect(found).toContainEqual(expect.stringMatching(/^H603 `v` in `max`/));
});

test("a bare word in `where:` is told to take quotes, unless it is a column", async () => {
  const files = { "d.csv": "Country,Home,x\nJapan,Japan,1\nChile,Peru,2\n" };
  const where = (word) => `data d from "d.csv" { where: Country == ${word} }\nlet x = d.x`;
  expect(problems(await run(where("Japan"), { files }))).toEqual(only(/`Country == "Japan"`/));
  expect((await valuesOf(where("Home"), { files })).x).toEqual([1]);
});

describe("a measure", () => {
  const measuring = (value) => `model M { x = t^2 }\nsimulate r of M { steps: 9, measure m = ${value} }`;

  test.each(["x", "abs(diff(x))", "x - mean(x)", "cumsum(x)", "acf(x, [1, 2])", "quantile(x, [0.1, 0.9])", "[1, 2]"])(
    "of %s is an error before the run",
    async (value) => {
      expect(problems(await check(measuring(value)))).toEqual(only(/^H601 A measure is one number/));
    },
  );

  test.each([
    "x[2]",
    "acf(x, [1])",
    "max(log(x + 1))",
    "quantile(x, 0.5)",
    "subset(x, t == 3)",
    "adf(sin(x), lags: 0).p",
  ])("of %s is one number", async (value) => {
    expect(problems(await run(measuring(value)))).toEqual([]);
  });
});

describe("evidence", () => {
  test.each([
    ["3 < 3.806 < 4", true, "3.806 against 3 and 4"],
    ["4 >= 5 > 3", false, "5 against 4 and 3"],
    ["1 < 2 < 3 < 4", true, "2 and 3 against 1 and 4"],
    ["1 < 2 and 2 < 3", true, "1 against 2; 2 against 3"],
    ["(1..100) < 100", false, "100 against 100 at element 100, the worst of 100"],
    ["(1..100) > 0", true, "1 against 0 at element 1, the worst of 100"],
    ["(1..20) ~ 15 +- 9", false, "1 against 15 ± 9 at element 1, the worst of 20"],
    ["[1, 2] > 0 and [1, 2, 3] > 0", true, "[1, 2] against 0; [1, 2, 3] against 0"],
    ["[1, 0] > 0 and [1, 1] > 0 or [0, 1] > 0", true, "[1, 0] against 0; [1, 1] against 0; [0, 1] against 0"],
  ])("of %s", async (condition, holds, evidence) => {
    expect(expectSound(await run(`claim "a": ${condition}`)).checks).toMatchObject([{ holds, evidence }]);
  });
});

test("closed forms can use `product` and `log_gamma`, and a binomial has its mean and its likelihood", async () => {
  const found = await valuesOf(`
    let factorial = product(1..10)
    let gammas = log_gamma([0.5, 11])
    model M { param p = 0.3 in [0, 1], shock y ~ binomial(4, p) }
    simulate calm of M { steps: 0, noise: false }
    estimate given of M { method: mle, observe y = [2, 2, 2] }
    estimate other of M { method: mle, observe y = [2, 0, 4] }
    let mean = calm[1].y
    let gap = other.loglik - given.loglik`);
  expect(found.factorial).toBe(3628800);
  expect(found.gammas[0]).toBeCloseTo(Math.log(Math.PI) / 2, 12);
  expect(found.gammas[1]).toBeCloseTo(Math.log(3628800), 12);
  expect(found.mean).toEqual([1.2]);
  // 0 and 4 successes have the same powers of p and 1 − p as 2 and 2, which can come in 6 × 6 ways.
  expect(found.gap).toBeCloseTo(-Math.log(36), 10);
});

test("a shock that an estimate observes is not called unused", async () => {
  const text = `model M {
    param size = 1 in [0, inf]
    shock seen ~ normal(sd: size)
    shock idle ~ normal(sd: 1)
  }
  estimate fit of M { method: mle, observe seen = [0.3, -1.2, 0.8, 0.1], free size }`;
  expect(problems(await check(text))).toEqual(only(/^H208 The shock `idle`/));
});

test("a process steps by a `dt` that is fed", async () => {
  const { w } = await valuesOf(`model M {
      input dt
      process w = random_walk(drift: 1, sd: 0)
    }
    simulate r of M { steps: 2, feed dt = [0.5, 0.25, 1] }
    let w = r[1].w`);
  expect(w).toEqual([0, 0.5, 0.75]);
});

test("a path keeps its time on either side of a plain series", async () => {
  const { when } = await valuesOf(`model M { x = t }
    simulate r of M { burn: 100, steps: 30, measure when = first_time(repeat(110, 31) <= x) }
    let when = r.when`);
  expect(when).toEqual([110]);
});

test("an agent's variable cannot pass for one side of an impulse", async () => {
  const text = `model M {
      agent baseline { demand = 1 }
      demand = 100 + baseline.demand
      shock s at 1 { demand += 5 }
    }
    impulse r of M { with s, steps: 2 }`;
  expect(problems(await check(text))).toEqual(only(/^H203 .*`baseline.demand` would name both/));
});
