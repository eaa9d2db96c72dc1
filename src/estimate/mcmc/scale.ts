import { exp, log } from "../../math/index.js";

/** A map from the whole line onto an interval. Samplers move along the line, where no step meets a bound. */
export interface Scale {
  outer(z: number): number;
  inner(x: number): number;
  /** The logarithm of dx / dz at x, less a constant. */
  logSlope(x: number): number;
}

export function scaleOf({ lower, upper }: { lower: number; upper: number }): Scale {
  if (lower > -Infinity && upper < Infinity)
    return {
      outer: (z) => lower + (upper - lower) / (1 + exp(-z)),
      inner: (x) => log((x - lower) / (upper - x)),
      logSlope: (x) => log((x - lower) * (upper - x)),
    };
  if (lower > -Infinity)
    return { outer: (z) => lower + exp(z), inner: (x) => log(x - lower), logSlope: (x) => log(x - lower) };
  if (upper < Infinity)
    return { outer: (z) => upper - exp(-z), inner: (x) => -log(upper - x), logSlope: (x) => log(upper - x) };
  return { outer: (z) => z, inner: (x) => x, logSlope: () => 0 };
}
