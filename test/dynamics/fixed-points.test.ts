import { expect, test } from "vitest";
import { run, valuesOf } from "../support/scenario.js";

/** Each field, as an array, of the fixed points of a model. */
async function found(body, fields, { subject = "M", more = "" } = {}) {
  const lets = fields.map((field, i) => `let v${i} = points${field}`).join("\n");
  const values = await valuesOf(`model M {\n${body}\n}\n${more}\nlet points = fixed_points(${subject})\n${lets}`);
  return fields.map((_, i) => values[`v${i}`]).map((value) => (typeof value === "object" ? [...value] : value));
}

const near = (values) => values.map((value) => expect.closeTo(value, 10));
const map = (next) => `init x = 0.3\nx[t+1] = ${next}`;

test("the Henon map has two saddles with known eigenvalues", async () => {
  const [x, real, stable] = await found("init x = 0\ninit y = 0\nx[t+1] = 1 - 1.4 * x^2 + y\ny[t+1] = 0.3 * x", [
    ".x",
    "[2].real",
    ".stable",
  ]);
  const roots = [-1, 1].map((sign) => (-0.7 + sign * Math.sqrt(0.49 + 5.6)) / 2.8);
  const half = -1.4 * roots[1];
  expect(x).toEqual(near(roots));
  expect(real).toEqual(near([-1, 1].map((sign) => half + sign * Math.sqrt(half * half + 0.3))));
  expect(stable).toEqual([0, 0]);
});

test("a lag gives complex eigenvalues, and one that is only reported gives none", async () => {
  const body = "init x = 0.3\nx[t+1] = 1.8 * x * (1 - x[t-1])\nchange = x - x[t-9]";
  const [x, change, real, imaginary] = await found(body, [".x", ".change", "[2].real", "[2].imaginary"]);
  expect([x, change]).toEqual([near([0, 1 - 1 / 1.8]), [0, 0]]);
  expect([real, imaginary]).toEqual([near([0.5, 0.5]), near([Math.sqrt(0.55), -Math.sqrt(0.55)])]);
});

test("a simulation or a run brings its settings, without its noise or scheduled shocks", async () => {
  const body = `param a = 0.5\nshock e ~ normal(mean: 1, sd: 3)\nshock kick at 3 { x += 1 }\n${map("a * x + e")}`;
  const more = "simulate s of M { set a = 0.75, with kick, steps: 1 }\nsweep w of M { vary a in [0, 0.9], steps: 1 }";
  for (const [subject, wanted] of [
    ["M", 2],
    ["s", 4],
    ["w[2]", 10],
  ])
    expect(await found(body, [".x"], { subject, more })).toEqual([near([wanted])]);
});

test.each([
  ["a jump across the diagonal", "if x < 0 then x + 1 else x - 1", [], []],
  ["a branch that ends just short of its root", "if x > 0 then 0.3 * x + x^3 / (1 + 4 * x^2) else 1", [], []],
  ["the same away from zero", "if x > 0.1 then 0.7 * x + 0.03 else 1", [], []],
  ["a root on a jump", "if x >= 0.1 then 0.7 * x + 0.03 else 1", [0.1], ["on a border"]],
  ["a root on a kink", "if x >= 0 then 0.5 * x else 2 * x", [0], ["on a border"]],
  ["a root on each branch", "if x >= 0 then 1.5 * x - 1 else 0.5 * x - 1", [-2, 2], ["stable", "unstable"]],
  ["a drift", "x + 1", [], []],
  ["a triple root", "x - x^3", [0], ["neutral"]],
  ["a root beside where the map is undefined", "x - log(x)", [1], ["stable"]],
  ["a large root", "0.5 * x + 1e6", [2e6], ["stable"]],
])("%s", async (_, next, x, stability) => {
  expect(await found(map(next), [".x", ".stability"])).toEqual([near(x), stability]);
});

test("a line of fixed points is one row, and says so", async () => {
  const body = "init x = 2\nx[t+1] = x + 0.5 * (x - x[t-1])";
  const fields = [".x", ".isolated", ".stability", "[1].real"];
  expect(await found(body, fields)).toEqual([[2], [0], ["neutral"], near([1, 0.5])]);
});

test("a state that never changes is held at its start", async () => {
  const body = `process value = random_walk(start: 3, sd: 1)\n${map("x + 0.25 * (value - x)")}`;
  expect(await found(body, [".x", ".isolated", ".modulus"])).toEqual([near([3]), [1], near([0.75])]);
});

test("shares under transition switching sum to 1", async () => {
  const body = "agent a { fitness = log(2) }\nagent b { fitness = 0 }\nswitching transition(rate: 0.1, intensity: 1)";
  // The flows are 0.1 * 2 from b to a, and 0.1 / 2 back.
  const fields = [".a.share", ".b.share", ".modulus"];
  expect(await found(body, fields)).toEqual([near([0.8]), near([0.2]), near([0.75])]);
});

test("a rolling window has the eigenvalues of its lags", async () => {
  // λ² = g (λ + 1) / 2
  for (const gain of [0.9, 1.5]) {
    const [x, modulus, stable] = await found(map(`${gain} * rolling_mean(x, 2)`), [".x", ".modulus", ".stable"]);
    const root = gain / 4 + Math.sqrt((gain * gain) / 16 + gain / 2);
    expect([x, modulus, stable]).toEqual([[0], near([root]), [Number(root < 1)]]);
  }
  const spread = await found(map("1 + 0.5 * x + rolling_variance(x, 3) + rolling_sum(x, 4) / 40"), [".x"]);
  expect(spread).toEqual([near([2.5])]);
});

test("a share that has rounded to nothing makes no fixed point", async () => {
  const body = `
    agent f { fitness = -p^2, d = -0.2 * p }
    agent c { fitness = 0, d = 0.5 * (p - p[t-1]) }
    switching logit(intensity: 1, lag: 1)
    init p = 0.1
    p[t+1] = p + sum(a.share * a.d for a in agents)`;
  expect(await found(body, [".p", ".stable"])).toEqual([[0], [1]]);
});

test("`at` freezes equations that read t", async () => {
  expect(await found(map("0.5 * x + t"), [".x"], { subject: "M, at: 4" })).toEqual([near([8])]);
  const first = map("0.5 * x + (if t == 0 then 1 else 2)");
  expect(await found(first, [".x"], { subject: "M, at: 0" })).toEqual([near([2])]);
  expect(await found(first, [".x"])).toEqual([near([4])]);
});

test.each([
  [`model M { ${map("0.5 * x + t")} }\nlet p = fixed_points(M)`, "H481"],
  [`model M { input u\n${map("0.5 * x + u")} }\nlet p = fixed_points(M)`, "H481"],
  ["model M { x = 1 }\nlet p = fixed_points(M)", "H482"],
  [`model M { ${map("x / 2")} }\nsweep w of M { vary init x in [1, 2], steps: 1 }\nlet p = fixed_points(w)`, "H601"],
  [`model M { ${map("x / 2")} }\nlet p = fixed_points(M, from: 1)`, "H602"],
  [`model M { ${map("x / 2")} }\nlet p = fixed_points(M)[2]`, "H606"],
  ["let p = fixed_points(3)", "H601"],
])("%s is an error", async (text, code) => {
  const { diagnostics } = await run(text);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([{ code }]);
});

const believing = (
  lesson,
) => `model Level { param mu = 0, process l = ar(0.5, sd: 1), shock e ~ normal(sd: 1), y = mu + l + e }
model M {
  belief view of Level {
    observe y = p
    ${lesson}
  }
  init p = 1
  p[t+1] = 0.5 * view.l + 1
}`;

test("a market that filters settles where the steady gain puts it", async () => {
  const { p, exponent } = await valuesOf(`${believing("")}
    simulate run of M { burn: 200, steps: 200, measure exponent = lyapunov() }
    let p = fixed_points(M).p
    let exponent = run.exponent`);
  // The Riccati equation P = 1 + P / (4 (1 + P)).
  const variance = (1 + Math.sqrt(65)) / 8;
  const gain = variance / (1 + variance);
  expect([...p]).toEqual(near([1 / (1 - (0.5 * gain) / (1 - 0.5 * (1 - gain)))]));
  expect([...exponent]).toEqual([expect.closeTo(Math.log(0.5), 6)]);
});

test.each(["let p = fixed_points(M, at: 9)", "simulate run of M { steps: 9, measure exponent = lyapunov(p) }"])(
  "a market that learns refuses `%s`",
  async (line) => {
    const { diagnostics } = await run(`${believing("learn every 1 from 2 { method: mle, free mu }")}\n${line}`);
    expect(diagnostics).toMatchObject([{ code: "H482", message: expect.stringContaining("`view` learns") }]);
  },
);

test("Milstein's correction does not move a skeleton's mean", async () => {
  expect(await found("process x = cir(start: 3, mean: 1, speed: 0.5, sd: 0.5)", [".x"])).toEqual([near([1])]);
});

test("a belief in regimes has the one fixed point of its filter", async () => {
  const more = `model Regimes {
    process z = markov(start: stationary, probabilities: [[0.9, 0.1], [0.1, 0.9]])
    shock e ~ normal(sd: 1)
    y = z + e
  }`;
  let [p, high] = [1, 0.5];
  for (let t = 0; t < 200; t++) {
    const prior = 0.1 + 0.8 * high;
    high = 1 / (1 + ((1 - prior) / prior) * Math.exp(1.5 - p));
    p = 0.5 * (1 + high) + 1;
  }
  const body = "belief view of Regimes { observe y = p }\ninit p = 1\np[t+1] = 0.5 * view.z + 1";
  expect(await found(body, [".p"], { more })).toEqual([near([p])]);
});

test("a state that only a past shock moves is held, as it is without `at`", async () => {
  const lines = "init f = 3\nf[t+1] = f\ninit x = 0\nx[t+1] = x + 0.5 * (f - x)\nshock news at 5 { f += 10 }";
  const { modulus } = await valuesOf(`model M {\n${lines}\n}
    simulate runs of M { steps: 9, with news }
    let modulus = fixed_points(runs, at: 40).modulus`);
  expect(modulus).toEqual([0.5]);
});
