import { expect, test } from "vitest";
import { Resample } from "../../../src/estimate/msm/resampling.js";
import { run, valuesOf } from "../../support/scenario.js";
import { estimate, expectNear, truth } from "./support.js";

const days = (from, to) => Float64Array.from({ length: to - from }, (_, i) => from + i);
const errorsOf = (moments, bootstrap, observe = "y = series") =>
  `${estimate([`moments: [${moments}]`, "weights: diagonal", `bootstrap: ${bootstrap}`, "steps: 500"], { observe })}let errors = fit.moments.se\n`;

test("a drawn day keeps its own lagged values, and one without them adds nothing", () => {
  const values = Float64Array.of(3, 1, 4, 1, 5, 9, 2, 6, 5, 3);
  const resample = new Resample(12, 1);
  resample.draw("a", 1);
  const drawn = [...resample.pick({ values: days(0, 12), days: days(0, 12) })].filter((day) => day >= 2);
  const daily = { values, days: days(2, 12) };
  expect([...resample.pick(daily)]).toEqual(drawn.map((day) => values[day - 2]));
  const total = (read) => drawn.reduce((sum, day) => sum + read(day - 2), 0);
  const mean = total((i) => values[i]) / drawn.length;
  const products = (lag) => total((i) => (i < lag ? 0 : (values[i] - mean) * (values[i - lag] - mean)));
  const wanted = [1, 3].map((lag) => products(lag) / products(0));
  expectNear([...resample.correlations(daily, daily, Float64Array.of(1, 3))], wanted, 1e-12);
});

test("blocks are consecutive days, and wrap around the end", () => {
  const resample = new Resample(10, 4);
  const starts = new Set();
  for (let number = 1; number <= 100; number++) {
    resample.draw("a", number);
    const drawn = resample.pick({ values: days(0, 10), days: days(0, 10) });
    for (const i of [1, 2, 3, 5, 6, 7, 9]) expect(drawn[i]).toBe((drawn[i - 1] + 1) % 10);
    starts.add(drawn[0]);
  }
  expect(starts.size).toBe(10);
});

test("the day bootstrap gives the standard errors of independent normals", async () => {
  const moments =
    "mean(y), acf(y, 2), mean((y - mean(y))^2), mean(standardize(y)^3), count(subset(y, y > 0)) / count(y)";
  const { errors } = await valuesOf(truth(["rho = 0"], 4000) + errorsOf(moments, "day_bootstrap(draws: 600)"));
  // The sample's sixth moment, which the fourth of these rests on, has an error of 10% itself.
  expectNear(
    errors,
    [1, 1, 2, 6, 0.25].map((variance) => Math.sqrt(variance / 4000)),
    0.15,
  );
});

test("blocks allow for an autoregression's memory, whether or not the days can be followed", async () => {
  const { errors } = await valuesOf(
    truth(["rho = 0.5"], 6000) + errorsOf("mean(y), mean(reverse(y))", "block_bootstrap(length: 40, draws: 600)"),
  );
  expectNear(errors[0], 2 / Math.sqrt(6000), 0.2);
  expectNear(errors[1], errors[0], 1e-9);
});

test("no difference of an observed level spans the join of two blocks", async () => {
  const { errors } = await valuesOf(
    truth(["rho = 0"]) + errorsOf("sd(diff(y))", "block_bootstrap(length: 5, draws: 600)", "y = cumsum(series)"),
  );
  expectNear(errors, [1 / Math.sqrt(2 * 2000)], 0.15);
});

test("sorted differences span no join, and a moment that has to is warned of", async () => {
  const moments = "sd(diff(y)), sd(sort(diff(y))), sd(y[2..count(y)] - y[1..count(y) - 1])";
  const { values, diagnostics } = await run(truth(["rho = 0.99"]) + errorsOf(moments, "block_bootstrap(draws: 100)"));
  expect(values.errors[1]).toBeCloseTo(values.errors[0], 12);
  const warned = diagnostics.filter(({ code }) => code === "H436").map(({ message }) => message);
  expect(warned).toEqual([expect.stringContaining("`sd(y[2..count(y)] - y[1..count(y) - 1])`")]);
});
