import type { Expression } from "../../language/expression.js";
import { numberParameter as number } from "../../language/laws.js";
import { limits } from "../../language/limits.js";
import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { plainWindows, RollingWindows, type Windows } from "../rolling.js";
import { isNode, unknown } from "./context.js";
import { argument } from "./given.js";
import type { Intrinsic } from "./intrinsics.js";
import { structuralNumber } from "./scheduled.js";

const shared = new WeakMap<GraphBuilder, Windows>();

type Statistic = (windows: Windows, series: readonly NodeId[], window: number, builder: GraphBuilder) => NodeId;

function rolling(
  name: string,
  noun: string,
  names: readonly string[],
  isSpread: boolean,
  statistic: Statistic,
): Intrinsic {
  const least = isSpread ? 2 : 1;
  return {
    name,
    about: `The ${noun} over the last \`window\` steps, this one included, or over all so far while there are fewer.`,
    parameters: {
      ...Object.fromEntries(names.map((key) => [key, number("a variable or an expression")])),
      window: number("the number of steps", { kind: "integer", min: least }),
    },
    lower(lowering, args, environment) {
      const { builder } = lowering;
      const series = names.map((key) => lowering.node(argument(args, key) as Expression, environment));
      const length = argument(args, "window") as Expression;
      const window = structuralNumber(lowering, length, environment);
      if (window === undefined || environment.dead) return unknown;
      if (!Number.isInteger(window) || window < least || window > limits.lag)
        return lowering.reject(
          "H313",
          `The window of \`${name}\` is a whole number of steps from ${least} to ${limits.lag}, but this is ${window}.`,
          "Count in steps, not in units of time; `round` it if need be.",
          length.span,
        );
      if (environment.mode !== "step") return isNode(isSpread ? builder.constant(0) : series[0]);
      const windows =
        shared.get(builder) ?? (lowering.settings.plainWindows ? plainWindows(builder) : new RollingWindows(builder));
      shared.set(builder, windows);
      return isNode(statistic(windows, series, window, builder));
    },
  };
}

export const windowIntrinsics: readonly Intrinsic[] = [
  rolling("rolling_sum", "sum", ["x"], false, (windows, [x], window) => windows.sum(x, window)),
  rolling("rolling_mean", "mean", ["x"], false, (windows, [x], window, builder) =>
    builder.apply("divide", windows.sum(x, window), windows.count(window)),
  ),
  rolling("rolling_variance", "variance", ["x"], true, (windows, [x], window) => windows.covariance(x, x, window)),
  rolling("rolling_sd", "standard deviation", ["x"], true, (windows, [x], window, builder) =>
    builder.apply("sqrt", windows.covariance(x, x, window)),
  ),
  rolling("rolling_covariance", "covariance", ["x", "y"], true, (windows, [x, y], window) =>
    windows.covariance(x, y, window),
  ),
];
