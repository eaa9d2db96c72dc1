import { describe, expect, test } from "vitest";
import { slow, valuesOf } from "../support/scenario.js";
import { expectClose, expected, market, valuesWith, volatility } from "./support.js";

const { y, counts } = expected.particles;

const estimate = (model, observe, more = "") => `
estimate fit of ${model} {
  method: mle
  filter: particle
  ${observe}
  ${more}
}
let loglik = fit.loglik
let error = fit.loglik_se`;

function expectWithinError({ loglik, error }, exact, largest = 0.7) {
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThan(largest);
  expectClose(loglik, exact, 4 * error);
}

test("on a linear model all four filters agree", async () => {
  const fitBy = (filter) => `estimate ${filter} of Market {\nmethod: mle\nfilter: ${filter}\nobserve p = truth[1].p\n}`;
  const found = await valuesOf(`${market}
    simulate truth of Market { steps: 200 }
    ${["kalman", "extended", "unscented"].map(fitBy).join("\n")}
    ${estimate("Market", "observe p = truth[1].p")}
    let exact = kalman.loglik
    check "likelihoods": [extended.loglik, unscented.loglik] ~ exact +- 1e-9
    check "extended smoother": extended.smoothed.v ~ kalman.smoothed.v +- 1e-12
    check "unscented smoother": unscented.smoothed_sd.v ~ kalman.smoothed_sd.v +- 1e-12
    check "particle mean": mean(abs(fit.filtered.v - kalman.filtered.v) / kalman.filtered_sd.v) < 0.1
    check "particle sd": mean(abs(fit.filtered_sd.v / kalman.filtered_sd.v - 1)) < 0.05
    check "particle residuals": mean(abs(dropna(fit.residuals.p - kalman.residuals.p))) < 0.05`);
  expectWithinError(found, found.exact);
});

describe("the particle filter meets the exact likelihood", () => {
  test("of stochastic volatility with gaps, by quadrature", async () => {
    const found = await valuesWith(
      { y },
      `${volatility}${estimate("Volatility", "observe y = d.y")}\nlet h = fit.filtered.h`,
    );
    const { loglik, filtered } = expected.particles.volatility;
    expectWithinError(found, loglik);
    expect(found.h.reduce((sum, h, t) => sum + Math.abs(h - filtered[t]), 0) / y.length).toBeLessThan(0.05);
  });

  test.each([
    ["student", y, "shock z ~ student(6)"],
    ["poisson", counts, "shock y ~ poisson(exp(h))"],
    [
      "regimes",
      y,
      "process regime = markov(probabilities: [[0.9, 0.1], [0.2, 0.8]])\ny = z * (if regime == 1 then 0.7 else 2)",
    ],
  ])("of %s observations", async (name, y, change) => {
    const text = `${volatility}\nmodel M extends Volatility {\n${change}\n}${estimate("M", "observe y = d.y")}`;
    expectWithinError(await valuesWith({ y }, text), expected.particles[name]);
  });

  test("of two series that share an error", async () => {
    const { a, b, loglik } = expected.two_series;
    const model = `model M {
      process x = ar(0.9, sd: 1, start: normal(sd: 2))
      shock e ~ normal(sd: 1)
      shock u ~ normal(sd: 0.8)
      a = x + e
      b = 2 * x + 0.5 * e + u
    }`;
    const found = await valuesWith(
      { a, b },
      model + estimate("M", "observe a = d.a\nobserve b = d.b", "particles: 10000"),
    );
    expectWithinError(found, loglik);
  });

  test("of an observed state with gaps", async () => {
    const { y, loglik } = expected.autoregression_with_gaps;
    const found = await valuesWith({ y }, `model M { process y = ar(0.6, sd: 1) }${estimate("M", "observe y = d.y")}`);
    expectWithinError(found, loglik, 0.1);
  });
});

test("both back ends give the same bits", async () => {
  const text = volatility + estimate("Volatility", "observe y = d.y[1..30]", "particles: 50");
  expect(await valuesWith({ y }, text, { backend: "reference" })).toEqual(await valuesWith({ y }, text));
});

test.skipIf(!slow)("its maximum and standard errors are those of the exact likelihood", async () => {
  const found = await valuesWith(
    { y },
    `${volatility}${estimate("Volatility", "observe y = d.y", "free phi, eta\nset phi = 0.6\nset eta = 0.3\nparticles: 4000")}
    let params = [fit.params.phi, fit.params.eta]
    let se = [fit.se.phi, fit.se.eta]`,
  );
  const { params, se } = expected.particles.fit;
  expectClose(
    found.params.map((value, i) => (value - params[i]) / se[i]),
    [0, 0],
    0.5,
  );
  expectClose(
    found.se.map((value, i) => value / se[i]),
    [1, 1],
    0.25,
  );
});
