import fc from "fast-check";
import { expect, test } from "vitest";
import { inParts, without } from "../../src/run/ranges.js";

const itemsOf = (ranges) => ranges.flatMap(({ from, to }) => Array.from({ length: to - from }, (_, i) => from + i));
const apart = fc.uniqueArray(fc.nat(40)).map((cuts) => {
  const sorted = cuts.sort((a, b) => a - b);
  return sorted.flatMap((from, i) => (i % 2 === 0 && i + 1 < sorted.length ? [{ from, to: sorted[i + 1] }] : []));
});
const overlapping = fc.array(
  fc.tuple(fc.nat(40), fc.nat(9), fc.boolean()).map(([from, more, sound]) => ({ from, to: from + 1 + more, sound })),
);

test("each item is taken once from a sound cover, or else left", () => {
  const holds = fc.property(apart, overlapping, (ranges, covers) => {
    const taken = [];
    const left = without(ranges, covers, ({ sound }) => (sound ? (piece) => taken.push(piece) : undefined));
    const covered = new Set(itemsOf(covers.filter(({ sound }) => sound)));
    expect(itemsOf(taken)).toEqual(itemsOf(ranges).filter((item) => covered.has(item)));
    expect(itemsOf(left)).toEqual(itemsOf(ranges).filter((item) => !covered.has(item)));
  });
  fc.assert(holds, { seed: 1, numRuns: 300 });
});

test("parts have every item once, and one size but for the last", () => {
  const holds = fc.property(apart, fc.integer({ min: 1, max: 9 }), (ranges, size) => {
    const parts = inParts(ranges, size).map(itemsOf);
    expect(parts.flat()).toEqual(itemsOf(ranges));
    expect(parts.slice(0, -1).filter(({ length }) => length !== size)).toEqual([]);
  });
  fc.assert(holds, { seed: 1 });
});
