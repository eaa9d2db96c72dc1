import { describe, expect, it } from "vitest";
import { tailCount } from "../../src/stats/tail.js";
import { series, tableOf } from "../../src/values/value.js";
import { call, problemOf } from "../stats/call.js";
import { expectClose, expected, r, size, volume } from "../stats/samples.js";

const day = 86_400_000;
const dated = (values, from = 0) => series(values, { dates: Float64Array.from(values, (_, i) => (from + i) * day) });
const list = (name, given) => [...call(name, given).values];
const gap = Number.NaN;

describe("agrees with NumPy, SciPy and statsmodels", () => {
  it.each(Object.keys(expected.summaries))("%s", (name) => expectClose(call(name, { x: r }), expected.summaries[name]));

  it("quantile, acf and hill, for a list or one number", () => {
    for (const [name, x, key, settings, wanted] of [
      ["quantile", r, "q", [0, 0.05, 0.333, 0.9, 1], expected.quantiles],
      ["acf", size, "k", [0, 1, 20], expected.acf],
      ["hill", size, "tail", [0.05, 0.29], expected.hill],
    ]) {
      const results = list(name, { x, [key]: settings });
      expectClose(results, wanted);
      expect(settings.map((setting) => call(name, { x, [key]: setting }))).toEqual(results);
    }
  });

  it("correlation, covariance and ccf", () => {
    expectClose(call("correlation", { x: size, y: volume }), expected.correlation);
    expectClose(call("covariance", { x: size, y: volume }), expected.covariance);
    expectClose(call("ccf", { x: size, y: volume, k: [-3, 0, 3] }), expected.ccf);
  });
});

it("counts a tail as exact arithmetic would", () => {
  for (let thousandths = 1; thousandths < 1000; thousandths++) {
    const sizes = [100, 999, 1000, 6865, 68_660, 1e7];
    const exact = sizes.map((n) => Number((BigInt(n) * BigInt(thousandths)) / 1000n));
    expect(sizes.map((n) => tailCount(n, thousandths / 1000))).toEqual(exact);
  }
});

describe("groups", () => {
  const x = [1, 2, 3, 5];

  it("ascend for numbers, and keep their first order for text", () => {
    expect(list("mean", { x, by: [10, 9, 10, 9] })).toEqual([3.5, 2]);
    expect(list("groups", { by: [10, 9, 10, 9] })).toEqual([9, 10]);
    const by = ["z", "__proto__", "z", "z"];
    expect(list("groups", { by })).toEqual(["z", "__proto__"]);
    expect(list("count", { x, by })).toEqual([3, 1]);
    expect(list("last", { x, by })).toEqual([5, 2]);
    expect(list("max", { x: { x }, by })).toEqual([5, 2]);
    expect(list("quantile", { x, q: 0.25, by })).toEqual([2, 2]);
  });

  it("of dates give a dated series", () => {
    const by = { kind: "dates", values: Float64Array.of(day, 0, day, 0) };
    expect(call("sum", { x, by })).toEqual(dated([7, 4]));
  });
});

it("counts and picks in spite of missing values", () => {
  expect(call("count", { x: [1, gap, 3] })).toBe(3);
  expect(call("count", { x: tableOf([["a", series([1, 2])]]) })).toBe(2);
  expect(call("first", { x: [1, gap] })).toBe(1);
  expect(call("last", { x: ["a", "b"] })).toBe("b");
  expect(call("last", { x: { kind: "dates", values: Float64Array.of(0, day) } })).toBe("1970-01-02");
});

it("takes min and max of one series, or element by element", () => {
  expect(call("min", { x: { a: [3, 1, 2] } })).toBe(1);
  expect(call("max", { x: { a: 3, b: 7, c: 5 } })).toBe(7);
  expect(call("max", { x: { a: 2, b: [1, 5, gap], c: dated([3, 0, 0]) } })).toEqual(dated([3, 5, gap]));
});

describe("windows", () => {
  it("aggregate dates each block by its end", () => {
    const x = dated([1, 2, 3, 4, 5]);
    expect(call("aggregate", { x, k: 2 })).toEqual(series([3, 7], { dates: Float64Array.of(day, 3 * day) }));
    expect(call("aggregate", { x, k: 2, overlap: true })).toEqual(dated([3, 5, 7, 9], 1));
  });

  it.each([2, 7, 40])("rolling statistics over %i values equal each window's own, after an outlier too", (window) => {
    const x = r.slice(0, 40).with(5, 1e12);
    for (const name of ["mean", "sd"]) {
      const rolled = list(`rolling_${name}`, { x, window });
      expect(rolled.splice(0, window - 1).every(Number.isNaN)).toBe(true);
      const direct = Array.from({ length: 41 - window }, (_, i) => call(name, { x: x.slice(i, i + window) }));
      expectClose(rolled, direct);
    }
  });

  it("a missing value spoils only its own windows", () => {
    expect(list("rolling_mean", { x: [1, 3, gap, 5, 7, 9], window: 2 })).toEqual([gap, 2, gap, gap, 6, 8]);
  });

  it("ema and standardize", () => {
    expect(list("ema", { x: [4, 8, 0], alpha: 0.25 })).toEqual([4, 5, 3.75]);
    expect(list("ema", { x: [4, 8], alpha: 0.25, start: 0 })).toEqual([1, 2.75]);
    expect(call("standardize", { x: dated([2, 4, 6]) })).toEqual(dated([-1, 0, 1]));
  });
});

it.each([
  ["mean", { x: series([1, gap], { whyMissing: "1 of 2 replicates diverged" }) }, /H603.*replicates diverged/],
  ["min", { x: { x: [1, gap] } }, /H603/],
  ["last", { x: [1, gap] }, /H603.*element 2/],
  ["mean", { x: [1, 2], by: [1, gap] }, /H603/],
  ["mean", { x: [1, 2], by: [1, 2, 3] }, /H604/],
  ["correlation", { x: dated([1, 2, 4]), y: dated([1, 2, 3], 1) }, /H604/],
  ["mean", { x: [] }, /H605.*at least 1 value/],
  ["sd", { x: [1, 2, 3], by: ["a", "a", "b"] }, /H605 `sd` in the group b/],
  ["variance", { x: [1e200, -1e200] }, /H605.*too large/],
  ["kurtosis", { x: [0.1, 0.1, 0.1] }, /H605.*every value/],
  ["acf", { x: [0.1, 0.1, 0.1], k: 1 }, /H605.*every value/],
  ["acf", { x: [1, 2, 3], k: 3 }, /H605.*at least 4/],
  ["acf", { x: [1, 2, 3], k: 1.5 }, /H602/],
  ["quantile", { x: [1, 2], q: [0.1, 0.9], by: [1, 1] }, /H602/],
  ["hill", { x: r, tail: 0.9 }, /H605.*must be positive/],
  ["hill", { x: [1, 2, 3], tail: 0.05 }, /H605.*takes 0 of the 3/],
  ["hill", { x: [1, 2, 2, 2], tail: 0.5 }, /H605.*are all 2/],
])("%s explains bad input (%#)", (name, given, message) => expect(problemOf(name, given)).toMatch(message));
