import fc from "fast-check";
import { expect, it } from "vitest";
import { createRandom } from "../../src/math/random.js";
import { autocorrelation, hill, select } from "../../src/math/reductions.js";

it("selects what a sort would put at each rank", () => {
  const lists = fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer()), { minLength: 1, maxLength: 60 });
  const property = fc.property(lists, (list) => {
    const values = Float64Array.from(list);
    expect(list.map((_, rank) => select(values, rank))).toEqual(list.toSorted((a, b) => a - b));
    expect([...values]).toEqual(list);
  });
  fc.assert(property, { seed: 1 });
  expect(select(Float64Array.of(1, Number.NaN), 0)).toBeNaN();
});

it("takes autocorrelations about the whole sample's mean", () => {
  const values = Float64Array.of(1, 2, 3, 4, 5);
  expect([0, 1, 2, 4].map((lag) => autocorrelation(values, lag))).toEqual([1, 0.4, -0.1, -0.4]);
});

it("gives Hill's index of a geometric sequence, whose product of ratios overflows", () => {
  const values = Float64Array.from({ length: 300 }, (_, i) => 2 ** ((i * 7) % 300));
  expect(hill(values, 200)).toBeCloseTo(2 / (201 * Math.LN2), 14);
  expect(hill(Float64Array.of(0, 1, 2), 2)).toBeNaN();
});

it("tells apart seeds that seedrandom alone would not", () => {
  const firsts = ["ab", "abab", "a", "\u0161", "", "ab"].map((seed) => createRandom(seed).uniform());
  expect(new Set(firsts).size).toBe(5);
});

it("selects in long samples, whether shuffled, sorted or full of ties", () => {
  const random = createRandom("long samples");
  const shuffled = Float64Array.from({ length: 5000 }, random.normal);
  for (const values of [shuffled, shuffled.toSorted(), shuffled.toSorted().reverse(), shuffled.map(Math.ceil)]) {
    const ranks = [0, 1, 250, 2499, 2500, 4749, 4999];
    const ascending = values.toSorted();
    expect(ranks.map((rank) => select(values, rank) + 0)).toEqual(ranks.map((rank) => ascending[rank] + 0));
  }
});
