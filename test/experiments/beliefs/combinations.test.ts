import { describe, expect, test } from "vitest";
import { check, valuesOf } from "../../support/scenario.js";

const errorsOf = async (text) =>
  (await check(text)).diagnostics.flatMap(({ severity, message }) => (severity === "error" ? [message] : []));

describe("a window", () => {
  test("starts a rolling mean afresh, so that the estimate is that of least squares", async () => {
    const { p, learnt } = await valuesOf(`
      model Anchor {
        param k = 0.3 in [-2, 2]
        shock e ~ normal(sd: 1)
        init x = 100
        x[t+1] = x + k * (rolling_mean(x, 20) - x) + e
      }
      model Market extends Anchor {
        belief view of Anchor { observe x = x, learn at 400 { method: mle, window: 200, free k } }
      }
      simulate runs of Market { steps: 400 }
      let p = runs[1].x
      let learnt = last(runs[1].view.k)`);
    const seen = p.slice(200);
    const gaps = seen.slice(0, -1).map((x, t) => {
      const recent = seen.slice(Math.max(0, t - 19), t + 1);
      return recent.reduce((sum, value) => sum + value) / recent.length - x;
    });
    const products = gaps.reduce((sum, gap, t) => sum + gap * (seen[t + 1] - seen[t]), 0);
    expect(learnt).toBeCloseTo(products / gaps.reduce((sum, gap) => sum + gap * gap, 0), 6);
  });

  test("gives an `init` the time at which it opens", async () => {
    const { errors, learnt } = await valuesOf(`
      model Trend {
        param s = 1 in [0.01, 100]
        shock e ~ normal(sd: s)
        init x = 0.5 * t
        x[t+1] = x + 0.5
        y = x + e
      }
      model Market extends Trend {
        belief view of Trend { observe y = y, learn at 200 { method: mle, window: 100, free s } }
      }
      simulate runs of Market { steps: 200 }
      let errors = runs[1].e
      let learnt = last(runs[1].view.s)`);
    expect(learnt).toBeCloseTo(Math.sqrt(errors.slice(101).reduce((sum, e) => sum + e * e, 0) / 100), 6);
  });
});

describe("an array of the believed model", () => {
  const market = (lines, experiment = "") => `
    model Believed {
      param w[k in [3, 2, 1]] = 0
      shock e[k in 0..1] ~ normal(sd: 1)
      y[k in 0..1] = sum(w) + e[k]
    }
    model Market {
      param m = 7
      moving = m + t
      belief view of Believed { observe y = [t, 2 * t], ${lines} }
    }
    sweep runs of Market {
      steps: 1
      vary m in [7]
      ${experiment}
      ${[3, 2, 1].map((k) => `measure w${k} = last(view.w[${k}])`).join(", ")}
      measure second = last(view.y[1])
    }
    let held = [runs.w3[1], runs.w2[1], runs.w1[1], runs.second[1]]`;

  test.each([
    ["set w = [30, 20, 10]", "", [30, 20, 10]],
    ["set w = [m, 20, moving]", "", [7, 20, 8]],
    ["set w = m, set w[2] = 3", "", [7, 3, 7]],
    ["set w = 3, set w[2] = moving", "", [3, 8, 3]],
    ["set w = [30, 20, 10]", "set view.w = 5", [5, 5, 5]],
    ["set w = moving", "set view.w[1] = 5", [8, 8, 5]],
    ["set w[3] = 1", "set view.w = [4, 5, 6]", [4, 5, 6]],
  ])("takes `%s` and `%s`", async (lines, experiment, held) => {
    expect((await valuesOf(market(lines, experiment))).held).toEqual([...held, 2]);
  });

  test.each(["set w = [1, 2]", "set w = [1, moving]"])("refuses `%s`", async (lines) => {
    expect(await errorsOf(market(lines))).toEqual(["`w` has 3 values, but is given 2."]);
  });
});

test("a diffuse state is at its start until an observation fixes it", async () => {
  const { level, y } = await valuesOf(`
    model Level {
      param start = 0
      process level = random_walk(start: start, sd: 0.1)
      shock error ~ normal(sd: 1)
      y = level + error
    }
    model Market {
      shock y ~ normal(mean: 100, sd: 1)
      belief view of Level { observe y = y, set start = y, diffuse: [level] }
    }
    simulate runs of Market { steps: 1 }
    let level = runs[1].view.level
    let y = runs[1].y`);
  expect(level).toEqual(y.map((value) => expect.closeTo(value, 10)));
});

test.each([
  ["learn at 50 { method: mle, free a }, learn at 90 { method: mle, free a, b }", "`b` follows from `a` here"],
  ["learn at 50 { method: mle, free trader.phi }", "cannot tie their values together"],
])("`%s` is refused", async (lines, message) => {
  const errors = await errorsOf(`
    model Believed {
      agent trader[i in 1..2] { param phi = 0.1 }
      param a = 0.2
      param b = a / 2
      shock e ~ normal(sd: 1)
      init x = 0
      x[t+1] = (a + trader[1].phi) * x + (b + trader[2].phi) * x[t-1] + e
    }
    model Market {
      shock p ~ normal(sd: 1)
      belief view of Believed { observe x = p, ${lines} }
    }
    simulate runs of Market { steps: 100 }`);
  expect(errors).toEqual([expect.stringContaining(message)]);
});

test("a diffuse start leaves no mark on a market's stability", async () => {
  const { modulus, exponent } = await valuesOf(`
    model Level {
      process level = random_walk(sd: 0.5)
      shock u ~ normal(sd: 1)
      y = level + u
    }
    model M {
      belief view of Level { observe y = p, diffuse: [level] }
      init p = 1
      p[t+1] = 0.5 * p + 0.2 * view.level + 1
    }
    simulate r of M { burn: 200, steps: 1000, measure l = lyapunov() }
    let modulus = min(fixed_points(M).modulus)
    let exponent = r[1].l`);
  // The steady filter's gain, and the larger root of the map of the price and the predicted level.
  const variance = (0.25 + Math.sqrt(0.25 ** 2 + 1)) / 2;
  const gain = variance / (variance + 1);
  const [trace, determinant] = [1.5 - 0.8 * gain, 0.5 * (1 - gain)];
  const root = (trace + Math.sqrt(trace ** 2 - 4 * determinant)) / 2;
  expect([modulus, Math.exp(exponent)]).toEqual([expect.closeTo(root, 8), expect.closeTo(root, 8)]);
});
