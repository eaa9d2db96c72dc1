import { expect, test } from "vitest";
import { branchesOf } from "../../src/dynamics/branches.js";
import { builtins } from "../../src/functions/index.js";
import { series } from "../../src/values/value.js";
import { expectSound, run, valuesOf } from "../support/scenario.js";

function breaksOf(f, slope) {
  const { x, y } = branchesOf((x) => ({ x, y: f(x), slope: slope(x) }), -1, 1);
  return [...x.filter((_, i) => Number.isNaN(y[i]))];
}

test("a map's graph breaks at each jump, however small beside its slope, and at no kink or steep stretch", () => {
  const stepped = (x) => 50 * x + (x > 0.3141 ? -0.001 : 0) + (x >= 0 ? 1 : 0);
  expect(breaksOf(stepped, () => 50)).toEqual([expect.closeTo(0, 4), expect.closeTo(0.3141, 4)]);
  expect(
    breaksOf(
      (x) => 9 * Math.abs(x - 0.123),
      (x) => 9 * Math.sign(x - 0.123),
    ),
  ).toEqual([]);
  expect(
    breaksOf(
      (x) => Math.tanh(1e5 * (x - 0.123)),
      (x) => 1e5 / Math.cosh(1e5 * (x - 0.123)) ** 2,
    ),
  ).toEqual([]);
  expect(
    breaksOf(
      (x) => 1 / (x - 0.123),
      (x) => -1 / (x - 0.123) ** 2,
    ),
  ).toEqual([expect.closeTo(0.123, 6)]);
});

const draw = (name, args) => builtins.get(name).run(args, { label: (name) => name, warn() {} });

test("a bifurcation diagram has each run's values at its parameter, and counts the runs that diverged", () => {
  const runs = [series([1, 1, 1]), series([2, 3, 2]), series([9, Number.NaN, Number.NaN], { whyMissing: "diverged" })];
  const paths = {
    variable: "x",
    runs: 3,
    length: 3,
    start: 10,
    varied: [{ name: "r", values: series([0.1, 0.2, 0.3]) }],
    forEach: (visit) => runs.forEach(visit),
    remember: (_, compute) => compute(),
  };
  const { layers, caption } = draw("bifurcation", { paths });
  expect([[...layers[0].x], [...layers[0].y]]).toEqual([
    [0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.3],
    [1, 1, 1, 2, 3, 2, Number.NaN],
  ]);
  expect(caption).toContain("1 run that diverged");
});

test("a phase plot of one path pairs each value with the next", () => {
  const [{ mark, x, y }] = draw("phase", { x: series([1, 2, 4]) }).layers;
  expect([mark, [...x], [...y]]).toEqual(["points", [1, 2], [2, 4]]);
});

const cubic = "model M {\nparam a = 1.5\ninit x = 0.1\nx[t+1] = a * x - x^3\n}";

test("attractors are told apart", async () => {
  const { fixed, chaotic } = await valuesOf(`${cubic}
    sweep s of M { vary init x in [-0.2, 0, 0.2, 1.3, 2], burn: 200, steps: 20 }
    sweep c of M { set a = 2.5, vary init x in [-0.3, -0.2, 0.2, 0.3], burn: 200, steps: 2000 }
    let fixed = attractor(s.x)
    let chaotic = attractor(c.x)`);
  // The fixed points are ±√(a − 1), a start beyond √a changes sign, and one beyond √(a + 1) escapes.
  expect([...fixed]).toEqual(["fixed at -0.7071", "fixed at 0", "fixed at 0.7071", "fixed at -0.7071", "diverges"]);
  expect([...chaotic].map((name) => chaotic.indexOf(name))).toEqual([0, 0, 2, 2]);
  expect(chaotic[2]).toMatch(/^no cycle, 0\.\d+ to 1\.52/);
});

test("every chart goes into a report", async () => {
  const text = `${cubic}
    sweep s of M { vary init x from -2 to 2, points: 20, burn: 200, steps: 20 }
    sweep r of M { vary a in linspace(1, 3, 20), burn: 200, steps: 20 }
    report "All" {
      plot basins(s.x)
      plot bifurcation(r.x)
      plot cobweb(r[20])
      plot cobweb(M, start: 5)
      plot phase(r[20].x)
      table fixed_points(M)
    }`;
  expectSound(await run(text, { write: true }));
});

test.each([
  ["model L {\ninit x = 1\nx[t+1] = x[t-1]\n}\nlet c = cobweb(L)", "one dimension"],
  ["simulate s of M { steps: 9 }\nlet c = bifurcation(s.x)", "one parameter"],
  ["sweep s of M { vary a in [1, 2], steps: 9 }\nlet c = basins(s.x)", "a start"],
  ["sweep s of M { vary init x in linspace(0, 1, 99), steps: 1 }\nlet c = basins(s.x)", "different ways"],
])("%s is an error", async (text, words) => {
  const { diagnostics } = await run(`${cubic}\n${text}`);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([
    { code: "H482", message: expect.stringContaining(words) },
  ]);
});

test("a run that stops is not said to diverge", async () => {
  const { ends } = await valuesOf(`model M { init x = 0, x[t+1] = x^3, stop when x < -10 }
    sweep s of M { vary init x in [-2, 0.5, 2], steps: 40 }
    let ends = attractor(s.x)`);
  expect([...ends]).toEqual(["stops", "fixed at 0", "diverges"]);
});
