import { expect, test } from "vitest";
import { createRandom } from "../../src/math/random.js";
import { expectClose, valuesWith } from "./support.js";

const total = (values) => values.reduce((sum, value) => sum + value, 0);

test("a diffuse regression is least squares, in any units and for a regressor that hardly moves", async () => {
  const random = createRandom("regression");
  const [count, sd, scales] = [60, 0.1, [1e-5, 1, 30, 100, 1000, 4e4]];
  const y = Array.from({ length: count }, () => 2 + sd * random.normal());
  const regressors = scales.flatMap((scale) =>
    [0, 1, 2].map(() => {
      let level = 1;
      return y.map(() => {
        level += 0.01 * random.normal();
        return scale * level;
      });
    }),
  );
  const fits = regressors.map(
    (_, i) => `estimate f${i} of M { method: mle, diffuse: [a, b], observe y = d.y, feed u = d.u${i} }
      let found${i} = [f${i}.loglik, last(f${i}.filtered.a), f${i}.smoothed.a[1]]`,
  );
  const values = await valuesWith(
    { y, ...Object.fromEntries(regressors.map((u, i) => [`u${i}`, u])) },
    `model M {
      input u
      init a = 0
      init b = 0
      a[t+1] = a
      b[t+1] = b
      shock e ~ normal(sd: ${sd})
      y = a + b * u + e
    }
    ${fits.join("\n")}`,
  );
  for (const [i, u] of regressors.entries()) {
    const [du, dy] = [u, y].map((series) => series.map((value) => value - total(series) / count));
    const spread = total(du.map((value) => value * value));
    const slope = total(du.map((value, t) => value * dy[t])) / spread;
    const squares = total(dy.map((value, t) => (value - slope * du[t]) ** 2));
    const intercept = (total(y) - slope * total(u)) / count;
    const loglik =
      -(count * Math.log(2 * Math.PI) + Math.log(count * spread) + squares / sd ** 2) / 2 - (count - 2) * Math.log(sd);
    expectClose(values[`found${i}`], [loglik, intercept, intercept], 1e-5);
  }
});

test("diffuse states that the data cannot tell apart have no estimate, but their sum has", async () => {
  const { part, both } = await valuesWith(
    { y: [1, 2, 6] },
    `model M {
      init a = 0
      init b = 0
      a[t+1] = a
      b[t+1] = b
      both = a + 0.3 * b
      shock e ~ normal(sd: 1)
      y = both + e
    }
    estimate fit of M { method: mle, diffuse: [a, b], observe y = d.y }
    let part = [fit.smoothed.a[1], fit.filtered.b[3]]
    let both = fit.smoothed.both`,
  );
  expect(part).toEqual([null, null]);
  expectClose(both, [3, 3, 3], 1e-12);
});

test("a direction that is never seen, and fades, is not mistaken for its own rounding", async () => {
  const y = Array.from({ length: 250 }, (_, t) => Math.sin(t * t));
  const { two, one } = await valuesWith(
    { y },
    `model Groups {
      shock e ~ normal(sd: 0.3)
      shock u ~ normal(sd: 1)
      init a = 0
      init b = 0
      a[t+1] = 0.95 * a + 0.1 * b + e
      b[t+1] = 0.05 * a + 0.9 * b
      y = a + b + u
    }
    model Total extends Groups {
      a[t+1] = a + e
      b[t+1] = 0
    }
    estimate groups of Groups { method: mle, diffuse: [a, b], observe y = d.y }
    estimate total of Total { method: mle, diffuse: [a], observe y = d.y }
    let two = groups.loglik
    let one = total.loglik`,
  );
  // The sum of two unknowns of variance κ has variance 2κ.
  expect(two).toBeCloseTo(one - Math.LN2 / 2, 9);
});

test("a seasonal with gaps is the same whether its cosine is 0 or all but 0", async () => {
  const y = Array.from({ length: 16 }, (_, t) => (t === 1 || t === 3 ? null : Math.sin(t * t)));
  const estimate = (name, line) =>
    `estimate ${name} of M { method: mle, diffuse: [level, a, b, g], observe y = d.y, ${line} }`;
  const { found } = await valuesWith(
    { y },
    `model M {
      param c = 0
      shock e[i in 1..4] ~ normal(sd: 0.1)
      shock u ~ normal(sd: 1)
      init level = 0, init a = 0, init b = 0, init g = 0
      level[t+1] = level + e[1]
      a[t+1] = c * a + b + e[2]
      b[t+1] = -a + c * b + e[3]
      g[t+1] = -g + e[4]
      y = level + a + g + u
    }
    ${estimate("rounded", "set c = cos(pi / 2)")}
    ${estimate("exact", "set c = 0")}
    let found = [rounded.loglik, exact.loglik]`,
  );
  expect(found[0]).toBeCloseTo(found[1], 10);
});

test.each(["x - x[t-1]", "0.7 * x + 0.2 * x + 0.1 * x - x[t-1]"])(
  "the first value of `%s` is given, since a random start drops out of it",
  async (equation) => {
    const y = [0, 0.3, -1.2, 0.8];
    const { loglik } = await valuesWith(
      { y },
      `model M {
        process x = random_walk(start: normal(sd: 1.3), sd: 2)
        y = ${equation}
      }
      estimate fit of M { method: mle, observe y = d.y }
      let loglik = fit.loglik`,
    );
    expect(loglik).toBeCloseTo(total(y.slice(1).map((value) => -(Math.log(8 * Math.PI) + value ** 2 / 4) / 2)), 10);
  },
);
