import { describe, expect, it } from "vitest";
import { createRandom } from "../../src/math/random.js";
import { formatColumn } from "../../src/report/table.js";
import { series } from "../../src/values/value.js";
import { call, expectFields, problemOf } from "../stats/call.js";
import * as samples from "../stats/samples.js";

const { autoregression, cumulated, expectClose, expected, mixture, other, r, size, volume, walk } = samples;

describe("agrees with statsmodels", () => {
  const levels = {
    walk,
    stationary: r.slice(0, 300),
    short: walk.slice(0, 25),
    smooth: cumulated(cumulated(walk)),
    explosive: autoregression(r.slice(0, 500), 1.03),
  };

  it.each(expected.adf)("adf of the $series series with $options", ({ series: name, options, fields }) => {
    // The last two regressions are so ill-conditioned that statsmodels' own digits run out sooner.
    const tolerance = name === "smooth" || name === "explosive" ? 1e-6 : 1e-9;
    expectFields(call("adf", { x: levels[name], ...options }), fields, tolerance);
  });

  it("adf far from the origin and on a steep trend, to which it is invariant", () => {
    const { options, fields } = expected.adf.find((test) => test.options.trend === "trend");
    expectFields(call("adf", { x: walk.map((x, t) => x + 1e8 + 1e4 * t), ...options }), fields, 1e-7);
  });

  it("ljung_box and jarque_bera", () => {
    expectFields(call("ljung_box", { x: r, lags: 12, fitted: 2 }), expected.ljung_box);
    expectFields(call("jarque_bera", { x: other }), expected.jarque_bera);
  });

  it.each(expected.regress)("regress with $options", ({ options, terms, fields }) => {
    const y = r.map((value, t) => value + 0.1 * other[t] + 0.2);
    const result = call("regress", { y, x: { other, walk, square: walk.map((x) => x * x) }, ...options });
    expectFields(result, fields, 1e-8);
    for (const [name, values] of Object.entries(terms)) {
      const byTerm = result.get(name);
      expectClose(byTerm.names().map(byTerm.get), values, 1e-8, name);
      expect(byTerm.element(values.length)).toBe(byTerm.get("square"));
    }
  });
});

describe("agrees with a direct calculation in NumPy and SciPy", () => {
  it.each(Object.keys(expected.hurst))("hurst by %s", (method) => {
    expectClose(call("hurst", { x: size, method }), expected.hurst[method]);
  });

  it("power_law, against a search of every threshold, with ties and zeros too", () => {
    for (const [x, { chosen, given }] of [
      [size, expected.power_law],
      [size.map((value) => Math.floor(value * 50) / 50), expected.power_law_tied],
    ]) {
      expectFields(call("power_law", { x }), chosen);
      expectFields(call("power_law", { x, xmin: given.xmin }), given);
    }
  });

  it("acf_decay and price_impact", () => {
    expectFields(call("acf_decay", { x: size, lags: 50 }), expected.acf_decay, 1e-6);
    expectFields(call("price_impact", { r, volume, bins: 10 }), expected.price_impact);
  });

  it("kde, modes and Silverman's critical bandwidths", () => {
    const result = call("kde", { x: r, points: 201, within: [-4, 4] });
    expectClose(result.get("bandwidth"), expected.kde.bandwidth);
    expectClose(
      result.get("density").values.filter((_, i) => i % 25 === 0),
      expected.kde.density,
    );
    expectClose(call("modes", { x: mixture, bandwidth: 0.5 }), expected.modes, 2e-3);
    const bandwidths = [1, 2].map((modes) => call("silverman", { x: mixture, modes, draws: 19 }).get("bandwidth"));
    expectClose(bandwidths, expected.critical_bandwidths, 2e-3);
  });
});

it("modes passes over a stray value unless asked not to", () => {
  const x = Float64Array.of(...other, 30);
  expect(call("modes", { x, bandwidth: 0.4 }).values.length).toBe(1);
  expectClose(call("modes", { x, bandwidth: 0.4, prominence: 0 }).values[1], 30, 1e-4);
});

describe("silverman", () => {
  it("rejects one mode of a mixture but not two, nor one of a bell", () => {
    const p = (x, modes) => call("silverman", { x, modes, draws: 199 }).get("p");
    expect(p(mixture, 1)).toBeLessThan(0.01);
    expect(p(mixture, 2)).toBeGreaterThan(0.05);
    expect(p(other, 1)).toBeGreaterThan(0.05);
  });

  it("warns of a persistent series", () => {
    const warnings = [];
    call("silverman", { x: walk, draws: 19 }, warnings);
    expect(warnings.map(({ code }) => code)).toEqual(["H608"]);
  });

  it.skipIf(!process.env.HAMLET_SLOW)("rejects a true null about as often as it says, once corrected", () => {
    const random = createRandom("size");
    const tests = Array.from({ length: 400 }, (_, seed) => {
      const x = new Float64Array(200).map(() => random.normal());
      return call("silverman", { x, draws: 99, seed, within: [-1.5, 1.5] });
    });
    const rejected = (field) => tests.filter((test) => test.get(field) <= 0.1).length / tests.length;
    // Three binomial standard errors.
    expect(Math.abs(rejected("p") - 0.1)).toBeLessThan(0.045);
    expect(rejected("uncorrected_p")).toBeLessThan(0.055);
  });
});

it("extreme_runs finds runs through zero returns and at the very end", () => {
  const returns = series([1, 1, 0, 1, -1, -1, 0.1, 0.1, 0.1, -2, -2, -2], { start: 0 });
  const runs = call("extreme_runs", { r: returns, length: 3, size: 0.8 });
  expectFields(runs, { count: 2, spikes: 1, crashes: 1, from: [0, 9], to: [3, 11], moves: [3, 3], total: [3, -6] });
});

it("regressions lays specifications side by side", () => {
  // By hand: the slope is 8/10 with variance (3.6/3)/10, and the mean is 3 with variance 2.5/5.
  const y = [1, 3, 2, 5, 4];
  const fits = { "(1)": call("regress", { y }), "(2)": call("regress", { y, x: { m: [-2, -1, 0, 1, 2] } }) };
  const [{ columns }] = call("regressions", { fits, digits: 2 }).summary();
  expect(columns.map((column) => [column.heading, ...formatColumn(column).cells])).toEqual([
    ["Term", "intercept", "", "m", "", "Observations", "R²", "Adjusted R²"],
    ["(1)", "3.00**", "(0.71)", "", "", "5", "0.00", "0.00"],
    ["(2)", "3.00***", "(0.49)", "0.80", "(0.35)", "5", "0.64", "0.52"],
  ]);
});

const line = r.map((_, t) => 0.1 * t);
const onDays = (from) => series(r, { dates: r.map((_, t) => (from + t) * 86_400_000) });

it.each([
  ["adf", { x: line }, /H605.*exactly/],
  ["adf", { x: r.map((_, t) => t % 2), lags: 3 }, /H605.*exactly/],
  ["adf", { x: r.slice(0, 10), lags: 5 }, /H605.*at least 14/],
  ["ljung_box", { x: r, lags: 2, fitted: 2 }, /H602/],
  ["hurst", { x: r.slice(0, 100) }, /H605.*at least 128/],
  ["power_law", { x: size.map((x) => -x) }, /H605.*above 0/],
  ["acf_decay", { x: r.map((x, t) => x - (r[t - 1] ?? 0)) }, /H605.*no positive power law/],
  ["price_impact", { r, volume: other }, /H602.*negative/],
  ["price_impact", { r, volume: volume.map((x, t) => (t < 500 ? 0 : x)) }, /H605.*no volume/],
  ["kde", { x: r, within: [1, 0] }, /H602/],
  ["modes", { x: r, bandwidth: 1e-9 }, /H605.*too narrow/],
  ["silverman", { x: r.map(Math.sign), modes: 2 }, /H605/],
  [
    "regress",
    { y: r, x: { size, walk, other, both: volume.map((_, t) => size[t] - other[t]) } },
    /`both`.*`size` and `other`,/,
  ],
  ["regress", { y: r, x: { flat: r.map(() => 0.1) } }, /H605.*`flat` is constant/],
  ["regress", { y: other, x: { a: onDays(0), b: onDays(1) } }, /H604/],
  ["regress", { y: [1, 2], x: { a: [3, 5] } }, /H605.*at least 3/],
  ["regressions", { fits: { a: 1 } }, /H601/],
])("%s explains bad input (%#)", (name, given, message) => expect(problemOf(name, given)).toMatch(message));

it("regress tests a mean, and names White's errors", () => {
  // The squared deviations add up to 10, so White's variance is 10/25.
  const fit = call("regress", { y: [1, 3, 2, 5, 4], newey_west: 0 });
  expectClose(fit.get("se").get("intercept"), Math.sqrt(0.4));
  expect([fit.get("errors"), fit.get("r2")]).toEqual(["White's", 0]);
});
