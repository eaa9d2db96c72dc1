import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith, hamlet, run, slow } from "../support/scenario.js";

const leaves = ["x", "y", "x[t-1]", "y[t-3]", "a", "e", "u", "g", "t / 50", "0.3", "2", "w", "fast.share"];
const unary = [
  "abs",
  "exp",
  "log",
  "sqrt",
  "tanh",
  "atan",
  "sin",
  "cos",
  "floor",
  "sign",
  "logistic",
  "normal_cdf",
  "-",
];

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...leaves),
    fc.tuple(fc.constantFrom(...unary), tie("expression")).map(([name, a]) => `${name}(${a})`),
    fc
      .tuple(tie("expression"), fc.constantFrom("+", "-", "*", "/", "^", "<", ">=", "and"), tie("expression"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(tie("expression"), tie("expression"), tie("expression"))
      .map(([a, b, c]) => `(if ${a} > 0 then ${b} else min(${c}, 1))`),
  ),
}));

const rules = ["logit(intensity: a, lag: 1)", "logit(intensity: 2, lag: 2)", "transition(rate: 0.1)"];
const models = fc.tuple(expression, expression, expression, fc.constantFrom(...rules)).map(
  ([first, second, third, rule]) => `model M {
    param a = 0.5
    shock e ~ normal(sd: a)
    shock u ~ student(df: 4)
    shock g ~ gamma(shape: 1 + a)
    process w = ou(mean: 1, speed: 0.2, sd: 0.1)
    agent fast { fitness = ${third} }
    agent steady { fitness = 0 }
    switching ${rule}
    init x ~ uniform()
    init y = a
    x[t+1] = 0.5 * x + ${first}
    y[t+1] = tanh(${second}) + e
  }`,
);

const measures = "steps: 40, burn: 3, measure m = mean(x), measure k = acf(y, 2), measure h = max(abs(diff(x)))";
const sweepOf = (values, replicates) => `sweep s of M { vary a in ${values}, replicates: ${replicates}, ${measures} }`;
const results = (cell) => `
  let here = s.a == ${cell} and s.replicate <= 3
  let found = [subset(s.m, here), subset(s.k, here), subset(s.h, here), subset(s.diverged_at, here), s[first(subset(1..count(here), here))].y]`;

test("random models give the same bits on both back ends, in any lane", async () => {
  let finished = 0;
  const property = fc.asyncProperty(models, fc.integer({ min: 0, max: 12 }), async (model, before) => {
    const alone = await run(`${model}\n${sweepOf("[0.75]", 3)}${results(0.75)}`, { backend: "reference" });
    const among = await run(`${model}\n${sweepOf(`[linspace(1, 2, ${before + 1}), 0.75, 0.1]`, 5)}${results(0.75)}`);
    expect(alone.exitCode).toBe(0);
    expect(among.values.found).toEqual(alone.values.found);
    finished += Number(alone.values.found[0] !== null);
  });
  const numRuns = slow ? 400 : 60;
  await fc.assert(property, { seed: 1, numRuns });
  expect(finished).toBeGreaterThan(numRuns / 3);
});

test("random models give the same bits for any number of threads", () => {
  const files = fc
    .sample(models, { seed: 2, numRuns: 3 })
    .map((model, i) => [
      `m${i}.ham`,
      `${model}\n${sweepOf("linspace(0.1, 2, 101)", 400)}\nlet all = [s.m, s.k, s.h, s.diverged_at]`,
    ]);
  const cwd = folderWith(Object.fromEntries(files));
  const outputs = ["1", "2", "5"].map((jobs) =>
    hamlet(["run", ...files.map(([name]) => name), "--json", "--no-cache", "--jobs", jobs], { cwd }),
  );
  expect(outputs.map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(JSON.parse(outputs[0].stdout.split("\n")[0]).values.all).toHaveLength(4 * 101 * 400);
  expect(new Set(outputs.map(({ stdout }) => stdout)).size).toBe(1);
});
