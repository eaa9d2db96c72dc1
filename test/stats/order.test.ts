import fc from "fast-check";
import { expect, test } from "vitest";
import { orderOf, orderOfSizes } from "../../src/stats/order.js";

test("values and their sizes come in the order of the built-in sort", () => {
  const close = fc.integer({ min: -3, max: 3 }).map((k) => Math.sign(k) + k * Number.EPSILON);
  const property = fc.property(fc.array(fc.oneof(fc.double({ noNaN: true }), close), { size: "medium" }), (list) => {
    const values = Float64Array.from(list);
    const order = orderOf(values);
    const sizes = values.map(Math.abs);
    expect(Float64Array.from(order, (i) => values[i])).toEqual(values.toSorted());
    expect(Float64Array.from(orderOfSizes(values, order), (i) => sizes[i])).toEqual(sizes.toSorted());
    expect([...order.toSorted()]).toEqual([...list.keys()]);
  });
  fc.assert(property, { seed: 1 });
});
