import { expect, test } from "vitest";
import { received, share } from "../../src/run/sharing.js";

test("a specification reaches a thread whole, with its long arrays shared", () => {
  const long = Float64Array.from({ length: 10_000 }, (_, i) => i);
  const spec = { cells: { values: long }, feeds: [long.slice(0, 3), long], names: new Map([["a", -0]]), none: null };
  const copy = received(structuredClone(share(spec)));
  expect(copy).toEqual(spec);
  expect([copy.cells.values, copy.feeds[1]].map(({ buffer }) => buffer instanceof SharedArrayBuffer)).toEqual([
    true,
    true,
  ]);
});
