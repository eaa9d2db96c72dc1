import { exp, log } from "../../math/index.js";

/** A map from the whole line onto an interval. Samplers move along the line, where no step meets a bound. */
export class Scale {
  constructor(
    private readonly lower: number,
    private readonly upper: number,
  ) {}

  outer(z: number): number {
    const { lower, upper } = this;
    if (lower === -Infinity && upper === Infinity) return z;
    const growth = exp(upper < Infinity ? -z : z);
    if (lower === -Infinity) return upper - growth;
    return lower + (upper < Infinity ? (upper - lower) / (1 + growth) : growth);
  }

  inner(x: number): number {
    const { lower, upper } = this;
    if (lower === -Infinity) return upper < Infinity ? -log(upper - x) : x;
    return log(upper < Infinity ? (x - lower) / (upper - x) : x - lower);
  }

  /** The logarithm of dx / dz at x, less a constant. */
  logSlope(x: number): number {
    const { lower, upper } = this;
    if (lower === -Infinity && upper === Infinity) return 0;
    return log((lower > -Infinity ? x - lower : 1) * (upper < Infinity ? upper - x : 1));
  }
}

export function scaleOf({ lower, upper }: { lower: number; upper: number }): Scale {
  return new Scale(lower, upper);
}
