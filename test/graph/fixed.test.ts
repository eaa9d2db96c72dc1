import { expect, test } from "vitest";
import { GraphBuilder } from "../../src/graph/builder.js";
import { fixedValue } from "../../src/graph/fixed.js";

test("a fixed value is the same before and after it has been asked for often enough to be compiled", () => {
  const builder = new GraphBuilder();
  const op = builder.apply.bind(builder);
  const [a, b] = [builder.parameter("a"), builder.parameter("b")];
  const inside = op("and", op("less", b, a), op("less", op("abs", a), builder.constant(0.7)));
  const root = op(
    "select",
    inside,
    op("divide", op("subtract", a, b), op("add", a, b)),
    op("negate", op("max", op("multiply", a, b), b)),
  );
  const value = fixedValue(builder, root);
  for (let i = 0; i < 2000; i++) {
    const [x, y] = [Math.sin(i), Math.cos(3 * i)];
    expect(value([x, y])).toBe(y < x && Math.abs(x) < 0.7 ? (x - y) / (x + y) : -Math.max(x * y, y));
  }
});
