import { logGammaFormula } from "../graph/formula.js";
import type { NodeId } from "../graph/graph.js";
import type { Distribution } from "../graph/model-graph.js";
import { discreteLaws } from "../language/laws.js";
import { log } from "../math/index.js";
import type { Algebra } from "./algebra.js";

export const logTwoPi = log(2 * Math.PI);

function logGamma(algebra: Algebra, x: NodeId): NodeId {
  return logGammaFormula(
    [x],
    (operation, ...args) => algebra.apply(operation, ...args),
    (value) => algebra.constant(value),
  );
}

export function normalLogDensity(algebra: Algebra, deviation: NodeId, variance: NodeId): NodeId {
  const distance = algebra.over(algebra.times(deviation, deviation), variance);
  return algebra.scaled(-0.5, algebra.sum([algebra.constant(logTwoPi), algebra.apply("log", variance), distance]));
}

export function isDiscrete({ name }: Distribution): boolean {
  return discreteLaws.has(name);
}

/** The logarithm of a distribution's density at `x`, or of its probability if it is discrete. */
export function logDensity(algebra: Algebra, { name, args }: Distribution, x: NodeId): NodeId {
  const { zero, one } = algebra;
  const ln = (id: NodeId) => algebra.apply("log", id);
  const ordered = (low: NodeId, high: NodeId) => algebra.apply("lessOrEqual", low, high);
  const within = (support: NodeId, value: NodeId) => algebra.when(support, value, algebra.constant(-Infinity));
  const timesLog = (factor: NodeId, id: NodeId) => algebra.when(factor, algebra.times(factor, ln(id)));
  const isCount = () => algebra.apply("and", ordered(zero, x), algebra.apply("equal", x, algebra.apply("floor", x)));
  const logFactorial = (id: NodeId) => logGamma(algebra, algebra.plus(id, one));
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
    case "binomial": {
      const failures = algebra.minus(args.n, x);
      const ways = algebra.minus(logFactorial(args.n), algebra.plus(logFactorial(x), logFactorial(failures)));
      const mass = algebra.sum([ways, timesLog(x, args.p), timesLog(failures, algebra.minus(one, args.p))]);
      return within(algebra.apply("and", isCount(), ordered(x, args.n)), mass);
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
      const scale = algebra.plus(args.rate, logFactorial(x));
      return within(isCount(), algebra.minus(timesLog(x, args.rate), scale));
    }
  }
}
