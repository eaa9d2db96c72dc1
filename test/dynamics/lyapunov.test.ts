import { expect, test } from "vitest";
import { run, valuesOf } from "../support/scenario.js";

const logistic = `model Logistic {
  param r = 4
  init x = 0.3
  x[t+1] = r * x * (1 - x)
}`;

const henon = `model Henon {
  init x = 0.1
  init y = 0.1
  x[t+1] = 1 - 1.4 * x^2 + y
  y[t+1] = 0.3 * x
}`;

async function exponentOf(body, options = "burn: 500, steps: 2000", call = "lyapunov()") {
  const text = `model M {\n${body}\n}\nsimulate s of M {\n${options}\nmeasure e = ${call}\n}\nlet e = s[1].e`;
  return (await valuesOf(text)).e;
}

test("the logistic map at 4 gives ln 2, and the Henon map 0.419", async () => {
  const { a, b } = await valuesOf(`${logistic}\n${henon}
    simulate one of Logistic { burn: 100, steps: 100000, measure e = lyapunov() }
    simulate two of Henon { burn: 100, steps: 2000000, measure e = lyapunov() }
    let a = one[1].e
    let b = two[1].e`);
  expect(a).toBeCloseTo(Math.LN2, 3);
  // Sprott's value.
  expect(Math.abs(b - 0.41922)).toBeLessThan(0.001);
});

test("a sweep gives the closed forms at a fixed point and on the 2-cycle", async () => {
  const { e } = await valuesOf(`${logistic}
    sweep s of Logistic { vary r in [0.5, 2.5, 2.9, 3.2, 3.4], burn: 900, steps: 100, measure e = lyapunov() }
    let e = s.e`);
  const cycle = (r) => Math.log(Math.abs(4 + 2 * r - r * r)) / 2;
  for (const [i, wanted] of [Math.log(0.5), Math.log(0.5), Math.log(0.9), cycle(3.2), cycle(3.4)].entries())
    expect(e[i]).toBeCloseTo(wanted, 10);
});

test("both back ends give the same bits", async () => {
  const text = `${henon}\n${logistic}
    sweep s of Logistic { vary r in linspace(2, 4, 21), steps: 500, measure e = lyapunov() }
    simulate h of Henon { steps: 3000, measure e = lyapunov() }
    let a = s.e
    let b = h.e`;
  expect(await valuesOf(text, { backend: "wasm" })).toEqual(await valuesOf(text, { backend: "reference" }));
});

test("lags are part of the state, with or without a `[t+1]`", async () => {
  // The roots of z² = 0.3 z + 0.4 are 0.8 and -0.5.
  expect(await exponentOf("init x = 1\nx[t+1] = 0.3 * x + 0.4 * x[t-1]")).toBeCloseTo(Math.log(0.8), 10);
  expect(await exponentOf("init x = 1\nx = 0.3 * x[t-1] + 0.4 * x[t-2]")).toBeCloseTo(Math.log(0.8), 10);
  expect(await exponentOf("init x = 1\nx = 0.5 * x[t-20]")).toBeCloseTo(Math.log(0.5) / 20, 10);
});

test("lagged fitness is part of the state", async () => {
  const body = `agent a { fitness = share }\nagent b { fitness = share }\nswitching logit(intensity: 1.2, lag: 1)`;
  expect(await exponentOf(body)).toBeCloseTo(Math.log(1.2 / 2), 10);
});

test("shares that sum to 1 add no exponent of 0", async () => {
  const body = "agent a { fitness = 0 }\nagent b { fitness = 0 }\nswitching transition(rate: 0.1, intensity: 1)";
  expect(await exponentOf(body)).toBeCloseTo(Math.log(1 - 2 * 0.1), 10);
});

test("a noisy run has the exponent along its own draws, and `noise: false` the skeleton's", async () => {
  const body = "shock a ~ uniform(0, 1)\ninit x = 1\nx[t+1] = a * x + 1";
  // The mean of log a is -1 and its variance 1, so four standard errors are 0.0127.
  expect(Math.abs((await exponentOf(body, "steps: 100000")) + 1)).toBeLessThan(0.0127);
  expect(await exponentOf(body, "steps: 100, noise: false")).toBeCloseTo(Math.log(0.5), 12);
});

test("a variable limits it to the states that matter to that variable", async () => {
  const body = "init x = 1\ninit total = 0\nx[t+1] = 0.5 * x\ntotal[t+1] = total + x";
  expect(await exponentOf(body)).toBeCloseTo(0, 10);
  expect(await exponentOf(body, undefined, "lyapunov(x)")).toBeCloseTo(Math.log(0.5), 10);
});

test("a superstable orbit gives the floor, and a flat stretch during burn-in leaves no mark", async () => {
  expect(await exponentOf("init x = 0.5\nx[t+1] = 2 * x * (1 - x)")).toBeCloseTo(Math.log(2 ** -52), 12);
  expect(await exponentOf("init x = 9\nx[t+1] = 0.5 * min(x, 1)")).toBeCloseTo(Math.log(0.5), 10);
});

test("a run that diverges, or meets an infinite slope, has none", async () => {
  const { values, diagnostics } = await run(`
    model Lags { init x = 1\nx = 10 * x[t-1] }
    model Root { init x = 0\nx[t+1] = sqrt(x) }
    simulate a of Lags { steps: 400, measure e = lyapunov() }
    simulate b of Root { steps: 10, measure e = lyapunov() }
    let lost = [a[1].diverged, count(dropna(a.e)), count(dropna(b.e))]`);
  expect([...values.lost]).toEqual([1, 0, 0]);
  expect(diagnostics.map(({ code }) => code).sort()).toEqual(["H404", "H405"]);
});

test("a model written with lags alone diverges though nothing is measured", async () => {
  const text = "model M { init x = 1\nx = 10 * x[t-1] }\nsimulate s of M { steps: 400 }\nlet at = s[1].diverged_at";
  expect((await valuesOf(text)).at).toBe(308);
});

test.each([
  ["let e = lyapunov()", "H207", "only in a measure"],
  ["simulate s of Logistic { steps: 9 }\nlet e = lyapunov(s[1].x)", "H207", "only in a measure"],
  ["simulate s of Logistic { steps: 9, measure e = lyapunov(2 * x) }", "H601", "one of the model's variables"],
  ["simulate s of Logistic { steps: 0, measure e = lyapunov() }", "H482", "at least one step"],
  ["model M { x = t }\nsimulate s of M { steps: 9, measure e = lyapunov() }", "H482", "no state"],
])("%s is an error", async (text, code, words) => {
  const { diagnostics } = await run(`${logistic}\n${text}`);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([
    { code, message: expect.stringContaining(words) },
  ]);
});

test("periods double where they are known to", async () => {
  // The doublings are at 3, 3.4495, 3.5441, 3.5644 and 3.5688, and the window of period 3 opens at 3.8284.
  const { cycle, spiral, drift } = await valuesOf(`${logistic}
    sweep s of Logistic {
      vary r in [0.5, 2.99, 3.01, 3.44, 3.46, 3.54, 3.55, 3.566, 3.569, 3.828, 3.83, 4]
      burn: 20000, steps: 300
      measure cycle = period(x)
    }
    let cycle = s.cycle
    let spiral = period([1e-8 * (-0.999)^k for k in 1..20])
    let drift = period(1e-10 * (1..1000))`);
  expect([...cycle]).toEqual([1, 1, 2, 2, 4, 4, 8, 16, 32, 0, 3, 0]);
  expect([spiral, drift]).toEqual([1, 0]);
});

test("a direction that vanishes during burn-in is not lost to a stable one beside it", async () => {
  const body =
    "init x = 0.5\nx[t+1] = (if t < 5 then 3.9 else 4) * x * (1 - x)\ninit m = 0\nm[t+1] = 0.9 * m + 0.1 * x";
  expect(await exponentOf(body, "burn: 500, steps: 20000")).toBeCloseTo(Math.LN2, 2);
});

test.each(["1 + 0.9 * x", "0.5 + 0.4 * tanh(x)"])(
  "through a gamma draw of shape %s it is the rate at which twin runs part",
  async (shape) => {
    const { exponent, parting } = await valuesOf(`
      model M {
        shock g ~ gamma(${shape})
        init x = 1
        x[t+1] = 0.5 * x + g
      }
      simulate a of M { steps: 10, measure e = lyapunov() }
      simulate b of M { steps: 10, set init x = 1 + 1e-7 }
      let exponent = a[1].e
      let parting = log(abs(last(b[1].x) - last(a[1].x)) / 1e-7) / 10`);
    expect(exponent).toBeCloseTo(parting, 5);
  },
);

test("exprel has the slope ½ at 0", async () => {
  expect(await exponentOf("init x = 0\nx[t+1] = 3 * (exprel(x) - 1)")).toBeCloseTo(Math.log(1.5), 12);
});
