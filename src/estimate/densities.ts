import type { NodeId } from "../graph/graph.js";
import type { Distribution } from "../graph/model-graph.js";
import { log } from "../math/index.js";
import type { Algebra } from "./algebra.js";

export const logTwoPi = log(2 * Math.PI);

const stirling = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360];
const stirlingFrom = 12;

/** Stirling's series, once the recurrence has moved the argument to where it holds. */
function logGamma(algebra: Algebra, x: NodeId): NodeId {
  const shifted = (by: number) => algebra.plus(x, algebra.constant(by));
  let product = x;
  for (let i = 1; i < stirlingFrom; i++) product = algebra.times(product, shifted(i));
  const far = shifted(stirlingFrom);
  const square = algebra.times(far, far);
  const series = stirling.reduceRight(
    (rest, term) => algebra.plus(algebra.constant(term), algebra.over(rest, square)),
    algebra.zero,
  );
  const leading = algebra.minus(algebra.times(shifted(stirlingFrom - 0.5), algebra.apply("log", far)), far);
  const whole = algebra.sum([leading, algebra.constant(logTwoPi / 2), algebra.over(series, far)]);
  return algebra.minus(whole, algebra.apply("log", product));
}

export function normalLogDensity(algebra: Algebra, deviation: NodeId, variance: NodeId): NodeId {
  const distance = algebra.over(algebra.times(deviation, deviation), variance);
  return algebra.scaled(-0.5, algebra.sum([algebra.constant(logTwoPi), algebra.apply("log", variance), distance]));
}

export function isDiscrete({ name }: Distribution): boolean {
  return name === "bernoulli" || name === "poisson";
}

/** The logarithm of a distribution's density at `x`, or of its probability if it is discrete. */
export function logDensity(algebra: Algebra, { name, args }: Distribution, x: NodeId): NodeId {
  const { zero, one } = algebra;
  const ln = (id: NodeId) => algebra.apply("log", id);
  const ordered = (low: NodeId, high: NodeId) => algebra.apply("lessOrEqual", low, high);
  const within = (support: NodeId, value: NodeId) => algebra.when(support, value, algebra.constant(-Infinity));
  const timesLog = (factor: NodeId, id: NodeId) => algebra.when(factor, algebra.times(factor, ln(id)));
  switch (name) {
    case "normal":
      return normalLogDensity(algebra, algebra.minus(x, args.mean), algebra.times(args.sd, args.sd));
    case "uniform":
      return within(
        algebra.apply("and", ordered(args.min, x), ordered(x, args.max)),
        algebra.apply("negate", ln(algebra.minus(args.max, args.min))),
      );
    case "student": {
      const standard = algebra.over(algebra.minus(x, args.mean), args.scale);
      const power = algebra.scaled(0.5, algebra.plus(args.df, one));
      const width = algebra.times(algebra.scaled(Math.PI, args.df), algebra.times(args.scale, args.scale));
      const gammas = algebra.minus(logGamma(algebra, power), logGamma(algebra, algebra.scaled(0.5, args.df)));
      const tail = algebra.apply("log1p", algebra.over(algebra.times(standard, standard), args.df));
      return algebra.minus(algebra.minus(gammas, algebra.scaled(0.5, ln(width))), algebra.times(power, tail));
    }
    case "bernoulli": {
      const failure = algebra.when(algebra.apply("equal", x, zero), algebra.minus(one, args.p));
      return ln(algebra.when(algebra.apply("equal", x, one), args.p, failure));
    }
    case "exponential":
      return within(ordered(zero, x), algebra.minus(ln(args.rate), algebra.times(args.rate, x)));
    case "gamma": {
      const rate = algebra.over(args.rate, args.scale);
      const scale = algebra.minus(algebra.times(args.shape, ln(rate)), logGamma(algebra, args.shape));
      const kernel = algebra.minus(timesLog(algebra.minus(args.shape, one), x), algebra.times(rate, x));
      return within(ordered(zero, x), algebra.plus(scale, kernel));
    }
    default: {
      const isCount = algebra.apply("and", ordered(zero, x), algebra.apply("equal", x, algebra.apply("floor", x)));
      const scale = algebra.plus(args.rate, logGamma(algebra, algebra.plus(x, one)));
      return within(isCount, algebra.minus(timesLog(x, args.rate), scale));
    }
  }
}
