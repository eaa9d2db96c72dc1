import { readFileSync } from "node:fs";
import { expect } from "vitest";

/** Values from NumPy, SciPy and statsmodels; fixtures/expected.py shows the call behind each. */
export const expected = JSON.parse(readFileSync(new URL("fixtures/expected.json", import.meta.url), "utf8"));

/** Roughly normal, from arithmetic that Python repeats exactly. */
export function noise(count, seed) {
  let state = seed;
  return new Float64Array(count).map(() => {
    let total = 0;
    for (let i = 0; i < 4; i++) {
      state = (state * 48271) % 2147483647;
      total += state / 2147483647;
    }
    return (total - 2) * Math.sqrt(3);
  });
}

/** GARCH(1, 1) returns. */
export function clustered(count, seed) {
  let variance = 1;
  return noise(count, seed).map((z) => {
    const value = z * Math.sqrt(variance);
    variance = 0.02 + 0.13 * value * value + 0.85 * variance;
    return value;
  });
}

export function autoregression(shocks, first, second = 0) {
  const values = shocks.slice();
  for (let t = 1; t < values.length; t++) values[t] += first * values[t - 1] + second * (values[t - 2] ?? 0);
  return values;
}

export const cumulated = (values) => autoregression(values, 1);

export const r = clustered(1500, 1);
export const size = r.map(Math.abs);
export const other = noise(1500, 2);
export const volume = size.map((value, t) => value + Math.abs(other[t]));
export const walk = cumulated(autoregression(r, 0.4, -0.2));
const sides = noise(400, 4);
export const mixture = noise(400, 3).map((value, t) => value + 1.6 * Math.sign(sides[t]));

/** Compares numbers, lists or series to a relative tolerance. */
export function expectClose(actual, wanted, tolerance = 1e-10, label = "") {
  const [got, list] = [actual, wanted].map((x) => (typeof x === "number" ? [x] : Array.from(x.kind ? x.values : x)));
  expect(got.length, label).toBe(list.length);
  for (const [i, value] of list.entries())
    expect(Math.abs(got[i] - value), `${label} ${got[i]} for ${value}`).toBeLessThanOrEqual(
      tolerance * Math.abs(value),
    );
}
