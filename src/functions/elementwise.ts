import { type Formula, logGammaFormula } from "../graph/formula.js";
import type { Operation } from "../math/operations.js";
import { elementwise, type Numeric, scalarOf } from "../values/arithmetic.js";
import { type Builtin, builtin } from "../values/builtin.js";

function declare(
  name: string,
  about: string,
  parameterAbouts: Record<string, string>,
  how: Operation | Formula,
): Builtin {
  const names = Object.keys(parameterAbouts);
  const scalar =
    typeof how === "string"
      ? scalarOf(how)
      : (...args: number[]) =>
          how<number>(
            args,
            (operation, a, b, c) => scalarOf(operation)(a, b, c),
            (value) => value,
          );
  return builtin({
    name,
    about,
    parameters: Object.fromEntries(
      names.map((key) => [key, { kind: "numeric", about: parameterAbouts[key] } as const]),
    ),
    returns: "numeric",
    ...(typeof how === "string" ? { operation: how } : { formula: how }),
    run: (args, { warn }) =>
      elementwise(
        name,
        scalar,
        names.map((key): Numeric => args[key]),
        warn,
      ),
  });
}

const x = { x: "a number or a series" };
const simple = (operation: Operation, about: string) => declare(operation, about, x, operation);

/** The functions that work element by element, in models and outside them. */
export const elementwiseFunctions: Builtin[] = [
  simple("abs", "The absolute value."),
  simple("sign", "−1, 0 or 1."),
  simple("floor", "The nearest whole number below."),
  simple("ceil", "The nearest whole number above."),
  simple("round", "The nearest whole number; a tie goes to the even one."),
  simple("sqrt", "The square root."),
  simple("exp", "The exponential."),
  simple("expm1", "exp(x) − 1, accurate near 0."),
  simple("log", "The natural logarithm."),
  simple("log1p", "log(1 + x), accurate near 0."),
  simple("tanh", "The hyperbolic tangent."),
  simple("atan", "The inverse tangent, in radians."),
  simple("sin", "The sine of an angle in radians."),
  simple("cos", "The cosine of an angle in radians."),
  simple("erfc", "The complementary error function."),
  declare("tan", "The tangent of an angle in radians.", x, ([a], op) => op("divide", op("sin", a), op("cos", a))),
  declare("sinh", "The hyperbolic sine.", x, ([a], op, number) =>
    op("divide", op("subtract", op("expm1", a), op("expm1", op("negate", a))), number(2)),
  ),
  declare("cosh", "The hyperbolic cosine.", x, ([a], op, number) =>
    op("divide", op("add", op("exp", a), op("exp", op("negate", a))), number(2)),
  ),
  declare("log10", "The logarithm to base 10.", x, ([a], op, number) => {
    const rough = (value: typeof a) => op("divide", op("log", value), number(Math.LN10));
    // Counting from the nearest power of ten makes log10(1000) exactly 3, which `floor` depends on.
    const power = op("min", op("max", op("round", rough(a)), number(-300)), number(300));
    return op("add", power, rough(op("divide", a, op("power", number(10), power))));
  }),
  declare(
    "log_gamma",
    "The logarithm of the gamma function, for x above 0: log(n!) is `log_gamma(n + 1)`.",
    x,
    logGammaFormula,
  ),
  // At 0 it is written as its tangent, for the sake of its derivative.
  declare("exprel", "(exp(x) − 1) / x, and 1 at 0.", x, ([a], op, number) =>
    op("select", a, op("divide", op("expm1", a), a), op("add", number(1), op("multiply", a, number(0.5)))),
  ),
  simple("logistic", "1 / (1 + exp(−x))."),
  declare("normal_cdf", "The probability that a standard normal is below x.", x, ([a], op, number) =>
    op("multiply", number(0.5), op("erfc", op("multiply", a, number(-Math.SQRT1_2)))),
  ),
  declare(
    "mod",
    "The remainder of a division, with the sign of the divisor.",
    { ...x, divisor: "what it is divided by" },
    ([a, b], op) => op("subtract", a, op("multiply", b, op("floor", op("divide", a, b)))),
  ),
  declare(
    "clamp",
    "x, kept between two ends.",
    { ...x, lower: "the least result", upper: "the greatest result" },
    ([a, lower, upper], op) => op("min", op("max", a, lower), upper),
  ),
];
