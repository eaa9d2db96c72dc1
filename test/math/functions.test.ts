import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import * as exported from "../../src/math/index.js";

const math = { ...exported };
const expected = JSON.parse(readFileSync(new URL("fixtures/expected.json", import.meta.url), "utf8"));

/** Doubles in order are whole numbers in order. */
function rank(x) {
  const bits = new BigInt64Array(Float64Array.of(Math.abs(x)).buffer)[0];
  return x < 0 ? -bits : bits;
}

it.each(Object.keys(expected))("%s is within 4 ulp of mpmath", (name) => {
  const wrong = expected[name].filter(
    (row) => Math.abs(Number(rank(math[name](...row.slice(0, -1))) - rank(row.at(-1)))) > 4,
  );
  expect(expected[name].length).toBeGreaterThan(200);
  expect(wrong).toEqual([]);
});

describe("special values, as in IEEE 754", () => {
  const { NaN: nan, MIN_VALUE: least, MAX_VALUE: most } = Number;
  const points = [0, -0, Infinity, -Infinity, nan, least, -least, 1e-310];
  const odd = (atInfinity) => [0, -0, atInfinity, -atInfinity, nan, least, -least, 1e-310];

  it.each([
    ["exp", [1, 1, Infinity, 0, nan, 1, 1, 1]],
    ["expm1", [0, -0, Infinity, -1, nan, least, -least, 1e-310]],
    ["log", [-Infinity, -Infinity, Infinity, nan, nan, -744.4400719213812, nan, -713.8013788281542]],
    ["log1p", [0, -0, Infinity, nan, nan, least, -least, 1e-310]],
    ["logistic", [0.5, 0.5, 1, 0, nan, 0.5, 0.5, 0.5]],
    ["tanh", odd(1)],
    ["atan", odd(Math.PI / 2)],
    ["sin", odd(nan)],
    ["cos", [1, 1, nan, nan, nan, 1, 1, 1]],
    ["erfc", [1, 1, 0, 2, nan, 1, 1, 1]],
  ])("%s", (name, values) => {
    expect(points.map((x) => math[name](x))).toEqual(values);
  });

  it("overflows and underflows at the right place", () => {
    expect([709.79, most, -745.1, -745.2, -most].map((x) => math.exp(x))).toEqual([Infinity, Infinity, least, 0, 0]);
    expect([math.log(1), math.log(-1), math.log1p(-1), math.log1p(-2)]).toEqual([0, nan, -Infinity, nan]);
  });

  it("refuses an angle too large to reduce", () => {
    expect([math.sin(1.1e12), math.cos(-1e300)]).toEqual([nan, nan]);
  });

  it("pow", () => {
    const special = [0, -0, Infinity, -Infinity, nan, 1, -1];
    const all = [...special, 0.5, -0.5, 2, -2, 3, -3, 5, -5, 2.5, -2.5, least, most, -most];
    // ECMAScript fixes these cases, and differs from IEEE 754 only where the base is 1 or −1.
    const ieee = (x, y) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y);
    for (const x of all)
      for (const y of special.includes(x) ? all : special) expect(math.pow(x, y), `${x} ^ ${y}`).toBe(ieee(x, y));
    expect(math.pow(-8, 1 / 3)).toBeNaN();
  });

  it("gives a power that is a double exactly", () => {
    for (let k = 0; k <= 22; k++) expect(math.pow(10, k)).toBe(Number(`1e${k}`));
    expect([math.pow(2, -1074), math.pow(-3, 7), math.pow(16, 0.25)]).toEqual([least, -2187, 2]);
  });
});

it("rounds ties to even", () => {
  const rounded = [0.5, 1.5, 2.5, -0.5, -1.5, -2.5, 0.49999999999999994].map((x) => math.scalarOperations.round(x));
  expect(rounded).toEqual([0, 2, 2, -0, -2, -2, 0]);
});
