import { expect, test } from "vitest";
import { covarianceFrom } from "../../src/estimate/covariance.js";
import { addFilter, gaussianFilter } from "../../src/estimate/filters/gaussian.js";
import { compileSteadyFilter } from "../../src/estimate/filters/steady.js";
import { asInput, climb, compileFilter } from "../../src/estimate/likelihood.js";
import { bfgs, hessian } from "../../src/estimate/optimize/index.js";
import { pathsKernel } from "../../src/estimate/stages.js";
import { stateSpaceOf } from "../../src/estimate/state-space/analyse.js";
import { withSumsRevealed } from "../../src/estimate/state-space/reveal.js";
import { sumKernel } from "../../src/estimate/sums.js";
import { GraphBuilder } from "../../src/graph/builder.js";
import { createRandom } from "../../src/math/random.js";
import { OpenScenario } from "../../src/run/open.js";
import { folderWith, slow } from "../support/scenario.js";
import { expectClose, localLevel, market } from "./support.js";

function spaceOf(text, model, open, observed, analysis = {}) {
  const { scenario } = new OpenScenario(`${folderWith({ "model.ham": text })}/model.ham`, {});
  const lowered = scenario.store.get(model).system.lower({ open: open.map((name) => ({ name })) });
  return stateSpaceOf(
    lowered,
    [observed].flat().map((name) => ({ name, gaps: false })),
    analysis,
  );
}

test("a filter runs inside another graph, on that graph's own draws", () => {
  const host = new GraphBuilder();
  const seen = host.draw("signal", "normal");
  const bindings = { parameters: new Map([["q", host.constant(0.3)]]), data: new Map([["y", seen]]) };
  const { term, mean, variables } = addFilter(
    host,
    spaceOf(localLevel, "Level", ["q"], "y"),
    { filter: "kalman" },
    bindings,
    "belief.",
  );
  expect([host.parameters, host.inputs, variables.get("level").mean]).toEqual([[], [], mean[0]]);
  const [data, terms, means, variances] = pathsKernel(
    host,
    [seen, term, mean[0], variables.get("level").variance],
    "wasm",
  )([], [], 20);
  let [level, variance] = [5, 4];
  for (const [t, y] of data.entries()) {
    const density = -(Math.log(2 * Math.PI * (variance + 1)) + (y - level) ** 2 / (variance + 1)) / 2;
    [level, variance] = [level + (variance / (variance + 1)) * (y - level), variance / (variance + 1)];
    expectClose([terms[t], means[t], variances[t]], [density, level, variance], 1e-12);
    variance += 0.09;
  }
});

test.each([
  ["a local level", localLevel, "Level", "q", "y", { diffuse: ["level"] }],
  ["an observed state", market, "Market", "sigma_v", "p", { mayLead: true }],
])(
  "the steady filter of %s gives the whole filter's likelihood, where it settles",
  (_, text, model, open, observed, analysis) => {
    const space = spaceOf(text, model, [open], observed, analysis);
    const data = new Float64Array(2400).map((_, t) => 0.1 * Math.sin(t * t) + 0.002 * t);
    const inputs = [asInput(space, data)];
    const options = { filter: "kalman", skip: 3 };
    const points = [0.5, 1e-5, 0.2].map((value) => Float64Array.of(value));
    const quick = compileSteadyFilter(space, options, "wasm")(points, inputs, 300, data.length - space.lead);
    expect(quick.map((value) => value !== undefined)).toEqual([true, false, true]);
    const { algebra, term } = gaussianFilter(space, options);
    const whole = sumKernel(algebra, term, "wasm").sums(points, () => inputs, data.length);
    expectClose(compileFilter(space, options, "wasm")(inputs, data.length).at(points), whole, 1e-9);
  },
);

test.each([
  ["a sum", "y = a + b + c", ["y"], 1],
  ["a difference with a constant", "y = a - b + 3 * k", ["y"], 1],
  ["the logarithm of a sum", "y = exp(a + b)", ["y"], 1],
  ["no sum with unequal weights", "y = 1e3 * a - b", ["y"], 0],
  ["none of two sums", "y = a + b\n z = c - b", ["y", "z"], 0],
  ["no sum whose weight moves", "y = a + cos(t) * b", ["y"], 0],
])("revealing %s keeps the likelihood", (_, equations, observed, revealed) => {
  const text = `model Parts {
    param k = 0.5
    shock e[i in 1..3] ~ normal(sd: i / 2)
    init a ~ normal(mean: 1, sd: 2)
    init b ~ normal(sd: k)
    init c ~ normal(sd: 1)
    a[t+1] = a + 0.1 * c + e[1]
    b[t+1] = k * b - 0.2 * b[t-1] + 0.1 * a + e[2] + 0.3 * e[1]
    c[t+1] = 0.7 * c - 0.1 * b + e[3] + 0.01 * t
    ${equations}
  }`;
  const space = spaceOf(text, "Parts", ["k"], observed);
  const smaller = withSumsRevealed(space);
  expect(smaller.hidden.filter((state) => state.revealed)).toHaveLength(revealed);
  const inputs = observed.map((_, i) => new Float64Array(60).map((_, t) => 2 + Math.sin(t * t + i)));
  const [found, wanted] = [smaller, space].map((each) => {
    const { algebra, term } = gaussianFilter(each, { filter: "kalman" });
    return sumKernel(algebra, term, "wasm").sums([[0.5], [1.3]], () => inputs, 60);
  });
  expectClose(found, wanted, 1e-10);
});

/** Fits 200 samples from `simulate`, and requires each 95% interval to hold the truth within three binomial errors of 190 times. */
function expectCoverage(space, truth, bounds, simulate) {
  const likelihoodOf = compileFilter(space, { filter: "kalman" }, "wasm");
  const random = createRandom("coverage");
  const covered = truth.map(() => 0);
  for (let sample = 0; sample < 200; sample++) {
    const data = simulate(random);
    const likelihood = likelihoodOf([data], data.length);
    const [{ point }] = climb(likelihood, [bfgs(truth, bounds)]);
    const { covariance } = covarianceFrom(climb(likelihood, [hessian(point, bounds)])[0].hessian, [...truth.keys()]);
    for (const [i, value] of truth.entries())
      covered[i] += Number(Math.abs(point[i] - value) < 1.96 * Math.sqrt(covariance[i][i]));
  }
  expectClose(
    covered,
    truth.map(() => 190),
    3 * Math.sqrt(200 * 0.95 * 0.05),
  );
}

test("95% intervals cover a local level's parameters about 95% of the time", () => {
  expectCoverage(
    spaceOf(localLevel, "Level", ["q", "s"], "y"),
    [0.5, 1],
    { lower: [0, 0], upper: [10, 10] },
    (random) => {
      let level = 5 + 2 * random.normal();
      return new Float64Array(500).map(() => {
        const y = level + random.normal();
        level += 0.5 * random.normal();
        return y;
      });
    },
  );
});

// The likelihood is far from quadratic in kappa and sigma_v, so their intervals need a long sample: at 1500 steps they cover 90%.
test.skipIf(!slow)("and those of a market with a hidden value", () => {
  const space = spaceOf(market, "Market", ["kappa", "beta", "sigma_n", "sigma_v", "g"], "p");
  expectCoverage(
    space,
    [0.2, 0.02, 0.04, 0.02, 0.002],
    { lower: [-1, -1, 0, 0, -1], upper: [1, 1, 1, 1, 1] },
    (random) => {
      const p = new Float64Array(6000);
      for (let [t, v, m] = [0, 0.1 * random.normal(), 0]; t + 1 < p.length; t++) {
        p[t + 1] = p[t] + 0.2 * (v - p[t]) + 0.02 * Math.tanh(30 * m) + 0.04 * random.normal();
        m = 0.8 * m + 0.2 * (p[t] - p[Math.max(t - 1, 0)]);
        v += 0.002 + 0.02 * random.normal();
      }
      return p;
    },
  );
});
