import { describe, expect, test } from "vitest";
import { expectSound, run, valuesOf } from "../support/scenario.js";

const decay = `model Decay {
  param rho = 0.5 in [0, 1]
  param sigma = 1 in [0, 10]
  param k = 1
  shock e ~ normal(sd: sigma)
  init x = 0
  x[t+1] = rho * x[t-(k-1)] + e
  shock kick at 2 { x += 8 }
}`;

describe("measures", () => {
  const measures = [
    "mean(abs(diff(x)))",
    "sum(x^2) / count(x)",
    "max(x) - min(lag(x, 2))",
    "max(x) - min(x)",
    "mean(abs(x - max(x)))",
    "sum(max(x, 0)) / mean(x - mean(e))",
    "first(diff(x, 3)) + last(e)",
    "acf(abs(diff(x)), 5)",
    "sum(acf(x, [1, 2, 7]))",
    "hill(abs(x), tail: 0.1)",
    "mean(log(abs(e)))",
    "mean(x > 0.5 and e < 1)",
    "kurtosis(diff(x))",
    "quantile(x / (1 + abs(e)), 0.9)",
    "mean(if x > 0 then sqrt(x) else 0)",
    "x[3] + rho * last(t)",
    "sum(twice(acf(x, j)) for j in 1..3)",
    "correlation(diff(x), lag(e))",
  ];

  test.each(["wasm", "reference"])(
    "computed in the %s kernel, each has the bits of its value on the path",
    async (backend) => {
      const onPath = (measure) => measure.replace(/\b(x|e|t|rho)\b/g, "runs[i].$1");
      const { inKernel, afterwards } = await valuesOf(
        `${decay}
      fn twice(y) = 2 * y
      simulate runs of Decay {
        burn: 7
        steps: 120
        replicates: 19
        ${measures.map((measure, j) => `measure m${j} = ${measure}`).join("\n")}
      }
      let inKernel = [${measures.map((_, j) => `runs.m${j}`).join(", ")}]
      let afterwards = [${measures.map((measure) => `[${onPath(measure)} for i in 1..19]`).join(", ")}]`,
        { backend },
      );
      expect(inKernel).toHaveLength(19 * measures.length);
      expect(inKernel).not.toContain(null);
      expect(inKernel).toEqual(afterwards);
    },
  );

  test("a measure may read another, and the scenario's values", async () => {
    const text =
      "let scale = 10\nmodel M { x = t }\nsimulate runs of M { steps: 4, measure b = scale * a, measure a = mean(x) }\nlet b = runs.b";
    expect((await valuesOf(text)).b).toEqual([20]);
  });

  test("one that is undefined in a run is missing there, with the reason", async () => {
    const result = await run(
      `${decay}\nsweep s of Decay { vary sigma in [1, 0], steps: 9, measure K = kurtosis(x) }\nlet K = s.K`,
    );
    expect(result.values.K).toEqual([expect.any(Number), null]);
    expect(result.diagnostics).toMatchObject([
      { code: "H405", message: expect.stringMatching(/1 of 2 runs; the first: sigma = 0, where/) },
    ]);
  });
});

describe("divergence", () => {
  const text = `
    model Burst {
      param growth = 1
      init p = 1
      speed = growth * p
      p[t+1] = speed
    }
    sweep s of Burst {
      vary growth in [0.5, 1e100, 2]
      steps: 5
      measure end = last(p)
    }`;

  test("is recorded with its step and variable, and leaves the neighbours alone", async () => {
    const result = expectSound(
      await run(`${text}\nlet end = s.end\nlet flags = s.diverged\nlet when = s.diverged_at\nlet p = s[2].p`),
    );
    expect(result.values).toEqual({
      end: [1 / 32, null, 32],
      flags: [0, 1, 0],
      when: [null, 3, null],
      p: [1, 1e100, 1e200, null, null, null],
    });
    expect(result.diagnostics).toMatchObject([{ code: "H404", message: expect.stringContaining("t = 3, in speed") }]);
  });

  test("makes a statistic an error that says why, until it is dropped", async () => {
    const { diagnostics } = await run(`${text}\nlet a = mean(s.end)`);
    expect(diagnostics.at(-1)).toMatchObject({
      code: "H603",
      message: expect.stringContaining("1 of 3 runs diverged"),
      help: expect.stringContaining("dropna"),
    });
    expect((await valuesOf(`${text}\nlet a = max(dropna(s.end))`)).a).toBe(32);
  });
});

describe("sweeps", () => {
  test("a cell is the simulation at its values, on the same random numbers", async () => {
    const { swept, single } = await valuesOf(`${decay}
      sweep s of Decay { vary rho in [0.1, 0.7], vary k in 1..3, vary init x in [0, 4], steps: 30, replicates: 3, measure m = mean(x) }
      simulate one of Decay { set rho = 0.7, set k = 2, set init x = 4, steps: 30, replicates: 3, measure m = mean(x) }
      let swept = [subset(s.m, s.rho == 0.7 and s.k == 2 and s.init.x == 4), s[29].x]
      let single = [one.m, one[2].x]`);
    expect(swept).toHaveLength(34);
    expect(swept).toEqual(single);
  });

  test("model variants are a column of text", async () => {
    const values = await valuesOf(`
      model A { param a = 1
        x = a }
      model B extends A { x = 10 * a }
      sweep s of A { vary a in 1..2, vary model in [A, B], steps: 0, measure m = last(x) }
      let names = s.model
      let m = s.m`);
    expect(values).toEqual({ names: ["A", "B", "A", "B"], m: [1, 10, 2, 20] });
  });

  const box = "model Box {\nparam a = 0 in [0, 8]\nparam b = 0\nx = a + b\n}";
  const design = (name) =>
    valuesOf(
      `${box}\nsweep s of Box { vary a, vary b from 10 to 18, design: ${name}, points: 8, steps: 0 }\nlet a = s.a\nlet b = s.b`,
    );

  test("a grid has its points along each range", async () => {
    const { a, b } = await design("grid");
    expect([a.length, a[0], a.at(-1), b[0], b[7], b[8]]).toEqual([64, 0, 8, 10, 18, 10]);
  });

  test("a Latin hypercube has one point in each slice", async () => {
    const { a, b } = await design("latin_hypercube");
    expect(a.map(Math.floor).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(b.map(Math.floor).sort()).toEqual([10, 11, 12, 13, 14, 15, 16, 17]);
  });

  test("Sobol points are the published sequence", async () => {
    expect(await design("sobol")).toEqual({ a: [0, 4, 6, 2, 3, 7, 5, 1], b: [10, 14, 12, 16, 13, 17, 11, 15] });
  });

  test("the sensitivity indices of the Ishigami function lie in their intervals", async () => {
    const found = await valuesOf(`
      model Ishigami {
        param a = 0 in [-pi, pi]
        param b = 0 in [-pi, pi]
        param c = 0 in [-pi, pi]
        y = sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)
      }
      sweep s of Ishigami { vary a, vary b, vary c, design: saltelli, points: 8192, steps: 0, measure out = last(y) }
      let i = s.sensitivity.out
      let estimate = [i.first, i.total]
      let lower = [i.first_lower, i.total_lower]
      let upper = [i.first_upper, i.total_upper]`);
    const [v1, v2, v13] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (8 * 0.01 * Math.PI ** 8) / 225];
    const exact = [v1, v2, 0, v1 + v13, v2, v13].map((part) => part / (v1 + v2 + v13));
    for (const [i, index] of exact.entries()) {
      expect(Math.abs(found.estimate[i] - index)).toBeLessThan(0.01);
      expect(found.lower[i]).toBeLessThan(index);
      expect(found.upper[i]).toBeGreaterThan(index);
    }
  });

  test("without noise every shock is its mean", async () => {
    const text = `${decay}\nsweep s of Decay { vary init x in [8], noise: false, steps: 3, measure end = last(x) }\nlet end = s.end`;
    expect((await valuesOf(text)).end).toEqual([1]);
  });
});

describe("inputs and impulses", () => {
  const summing = "model M {\ninput u\ninit x = 0\nx[t+1] = x + u\n}";

  test("an input's first element is t = 0", async () => {
    expect(
      (await valuesOf(`${summing}\nsimulate r of M { feed u = 1..9, burn: 1, steps: 2 }\nlet x = r[1].x`)).x,
    ).toEqual([1, 3, 6]);
  });

  test("a feed may stop one short, unless a measure reads its last value", async () => {
    const values = await valuesOf(
      `${summing}\nsimulate r of M { feed u = [1, 2], steps: 2 }\nlet x = r[1].x\nlet u = r[1].u`,
    );
    expect(values).toEqual({ x: [0, 1, 3], u: [1, 2, null] });
    const { diagnostics } = await run(`${summing}\nsimulate r of M { feed u = [1, 2], steps: 2, measure m = mean(u) }`);
    expect(diagnostics).toMatchObject([{ code: "H402" }]);
  });

  test("a linear model's impulse response is the same in every pair", async () => {
    const { low, high, middle, gap, peak } = await valuesOf(`${decay}
      impulse response of Decay { with kick, steps: 5, replicates: 50, measure peak = max(x) }
      simulate plain of Decay { steps: 5, replicates: 50 }
      let low = quantile_path(response.x, 0)
      let high = quantile_path(response.x, 1)
      let middle = mean_path(response.x)
      let gap = max(abs(response[9].baseline.x - plain[9].x))
      let peak = mean(response.peak)`);
    for (const path of [low, high, middle])
      expect(path).toEqual([0, 0, 8, 4, 2, 1].map((value) => expect.closeTo(value, 12)));
    expect(gap).toBe(0);
    expect(peak).toBeCloseTo(8, 12);
  });
});
