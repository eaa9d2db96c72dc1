import fc from "fast-check";
import { expect, test } from "vitest";
import { orderDistances, roomToOrder, sorter } from "../../src/stats/order.js";

test("values and their sizes come in the order of the built-in sort", () => {
  const close = fc.integer({ min: -3, max: 3 }).map((k) => Math.sign(k) + k * Number.EPSILON);
  const property = fc.property(fc.array(fc.oneof(fc.double({ noNaN: true }), close), { size: "medium" }), (list) => {
    const values = Float64Array.from(list, (value) => value + 0);
    const { ascending, order } = sorter(list.length)(values);
    const sizes = values.map(Math.abs);
    const distances = orderDistances({ ascending, order }, 0, roomToOrder(list.length));
    expect(ascending).toEqual(values.toSorted());
    expect(Float64Array.from(order, (i) => values[i])).toEqual(ascending);
    expect(distances.ascending).toEqual(sizes.toSorted());
    expect(Float64Array.from(distances.order, (i) => sizes[i])).toEqual(distances.ascending);
    expect([...order.toSorted()]).toEqual([...list.keys()]);
  });
  fc.assert(property, { seed: 1 });
});
