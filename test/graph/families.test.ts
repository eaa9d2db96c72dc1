// Where arrays, families and roles meet other features.
import { expect, test } from "vitest";
import { paths, pathsIn } from "../support/paths.js";
import { check, valuesOf } from "../support/scenario.js";

const errorsOf = async (text) =>
  (await check(text)).diagnostics.flatMap(({ severity, message }) => (severity === "error" ? [message] : []));

test("each member and each element of a process has its own noise", async () => {
  const [whole, each, moved] = await paths(
    `agent trader[i in 1..3] { process v[k in 1..2] = random_walk(sd: 1) }
     whole = sum(trader.v.noise)
     each = sum(sum(one.noise for one in a.v) for a in trader)
     moved = sum(trader.v)`,
    ["whole", "each", "moved"],
  );
  const changes = moved.slice(1).map((value, t) => expect.closeTo(value - moved[t], 12));
  expect([whole.slice(0, -1), each.slice(0, -1)]).toEqual([changes, changes]);
});

test("a role's variable takes a lag", async () => {
  const [earlier] = await paths(
    `role trader { init d = 0 }
     agent a extends trader { d = 10 + t }
     agent b extends trader { d = 100 + t }
     earlier = sum(trader.d[t-1])`,
    ["earlier"],
  );
  expect(earlier).toEqual([0, 110, 112, 114]);
});

const family = `model M {
  agent trader[i in 1..3] { param w[k in ["stocks", "bonds"]] = 0, param s = 1 in [0, 9], shock e ~ normal(sd: s) }
  x = trader[3].w["stocks"] + 10 * trader[3].w["bonds"]
  r = sum(trader.e)
}`;

test.each([
  ['trader.w["stocks"] = [1, 2, 3]', 3],
  ["trader.w = [1, 2]", 21],
  ["trader[3].w = [4, 5]", 54],
])("the list in `set %s` runs over what its name leaves open", async (setting, x) => {
  expect(await pathsIn(`${family}\nsimulate runs of M { steps: 0, set ${setting} }`, ["x"])).toEqual([[x]]);
});

test.each([
  ["simulate r of M { steps: 1, set trader[1].s = [1, 2, 3] }", "has 1 value, but is given 3"],
  ['sweep r of M { steps: 1, set trader[1].w = 7, vary trader.w["bonds"] in [1, 2] }', "is varied"],
  [
    "estimate r of M { method: mle, observe r = [1, 2, 3], set trader[1].s = 0, free trader.s }",
    "freed as one value for all members",
  ],
])("`%s` is refused", async (experiment, message) => {
  expect(await errorsOf(`${family}\n${experiment}`)).toEqual([expect.stringContaining(message)]);
});

test.each([
  ["param n = 2\nagent trader[i in 1..n] { d = 1 }\nshock entry at 2 { n = 4 }", "A scheduled shock changes `n`"],
  ["param n = 2\nx[k in 1..n] = k\nshock entry at 2 { n = 4 }", "A scheduled shock changes `n`"],
  ['param a[k in ["x", "y"]] = [7, 1]\nb[k in ["y", "x"]] = a', "in the same order"],
  [
    `param gain[k in ["y", "x"]] = [1, 7], param risk[k in ["x", "y"], j in ["x", "y"]] = [[1, 0], [0, 2]]
     held = sum(mean_variance(gain, risk, risk_aversion: 1))`,
    "their assets in the same order",
  ],
])("a model with `%s` is refused", async (lines, message) => {
  expect(await errorsOf(`model M {\n${lines}\n}`)).toEqual([expect.stringContaining(message)]);
});

test("a belief's array keeps the order of its set", async () => {
  const { read } = await valuesOf(`
    model Believed {
      param mu[k in [5, 2, 10]] = 10 * k
      shock e ~ normal(sd: 1)
      y = sum(mu) + e
    }
    model M {
      belief view of Believed { observe y = t }
      whole[j in 1..3] = view.mu
    }
    simulate runs of M { steps: 0, measure m[j in 1..3] = last(whole[j]) }
    let read = [runs.m[1][1], runs.m[2][1], runs.m[3][1]]`);
  expect(read).toEqual([50, 20, 100]);
});
