import { describe, expect, test } from "vitest";
import { expectClose, paths } from "../support/paths.js";
import { check, valuesOf } from "../support/scenario.js";

const model = "model M { param a[k in 1..2] = 1\nparam c = 0\nx = sum(a) + 100 * c }\nlet one = 1";
const codesOf = async (text) => (await check(text)).diagnostics.map(({ code }) => code);

describe("settings that overlap", () => {
  test("a set of a whole array beats a file's element", async () => {
    const text = `${model}\nsimulate s of M { set "v.yaml"\nset a = 3\nsteps: 0 }\nlet x = s[1].x`;
    expect((await valuesOf(text, { files: { "v.yaml": "a[1]: 5\nc: 1" } })).x).toEqual([106]);
  });

  test.each([
    ["vary a in [1, 2]\nset a[1] = 5", "H401"],
    ["vary a[1] in [1, 2]\nvary a[one] in [3]\nvary c in [7]", "H203"],
    ["set a[1] = 2\nset a[one] = 3\nvary c in [7]", "H203"],
  ])("%s is refused", async (lines, code) => {
    expect(await codesOf(`${model}\nsweep s of M { ${lines}\nsteps: 1 }`)).toEqual([code]);
  });
});

test("a sweep whose model reads data is laid out with them", async () => {
  const text = `data d from "d.csv"\nlet level = mean(d.y)
    model M { param a = 1\nx = a * level }
    sweep s of M { vary a in [1, 2]\nsteps: 1\nmeasure m = last(x) }\nlet m = s.m`;
  expect((await valuesOf(text, { files: { "d.csv": "y,z\n2,0\n4,0\n" } })).m).toEqual([3, 6]);
});

test("each element of an array of measures has its sensitivity indices", async () => {
  const { first } = await valuesOf(`model M { param a = 1 in [0, 1]\nparam b = 1 in [0, 1]\nx[k in 1..2] = k * a + b }
    sweep s of M { vary a\nvary b\ndesign: saltelli\npoints: 1024\nsteps: 1\nmeasure m[k in 1..2] = last(x[k]) }
    let first = s.sensitivity.m[2].first`);
  expectClose(first, [4 / 5, 1 / 5], 0.02);
});

describe("a generator's condition", () => {
  const agents = "agent a[i in 1..4] { x = i }";

  test("holds in a loop over its list", async () => {
    const [mean] = await paths(`${agents}\nm = mean(b.x for b in [c for c in a if c.x > t])`, ["m"]);
    expect(mean).toEqual([2.5, 3, 3.5, 4]);
  });

  test("shapes a set in each cell of a sweep", async () => {
    const { total } =
      await valuesOf(`model M { param k = 2\nset big = [i for i in 1..4 if i > k]\nx[i in big] = i\ny = sum(x) }
      sweep s of M { vary k in [0, 2]\nsteps: 1\nmeasure total = last(y) }\nlet total = s.total`);
    expect(total).toEqual([10, 7]);
  });

  test.each(["y = [c.x for c in a if c.x > t][1]", "y[k in 1..4] = [c.x for c in a if c.x > t]"])(
    "cannot change in %s",
    async (line) => {
      expect(await codesOf(`model M { ${agents}\n${line} }`)).toEqual(["H305"]);
    },
  );
});

test.each([
  ["g[t in 10..20] = 1", "H104"],
  ["x = 0\nshock hit[k in 1..3] at 5 { x += 1 }", "H104"],
  ["init x[k in 1..2] = 1\nx[k in 1..5, t+1] = x[k]", "H306"],
  ["init x[j in 1..3, k in 1..2] = k\nx[k in 1..2, j in 1..3, t+1] = x[k, j]", "H306"],
  ["param a[k in 1..3] = 0\nprior a[k in 1..2] ~ normal(sd: 1)\nx = sum(a)", "H306"],
])("a set that would be ignored is refused: %s", async (lines, code) => {
  expect(await codesOf(`model M { ${lines} }`)).toEqual([code]);
});

test("an init may spell its array's set in another way", async () => {
  expect(await paths("set all = 1..2\ninit x[j in 1..2] = j\nx[k in all, t+1] = 2 * x[k]", ["x[2]"])).toEqual([
    [2, 4, 8, 16],
  ]);
});
