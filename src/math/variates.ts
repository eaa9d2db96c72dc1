import type { Arithmetic, Routine, Value } from "./arithmetic.js";
import { exp } from "./exponential.js";
import { polynomial } from "./extended.js";
import { log, log1p } from "./logarithm.js";
import { cos } from "./trigonometry.js";

/** log(1 + x) − x, without the cancellation near 0 that a large shape or rate would magnify. */
function logShortfall(m: Arithmetic, x: Value): Value {
  const series = m.multiply(m.multiply(x, x), polynomial(m, x, [-1 / 2, 1 / 3, -1 / 4, 1 / 5, -1 / 6]));
  return m.select(m.less(m.abs(x), 0.001), series, m.subtract(log1p(m, x), x));
}

/** Marsaglia and Tsang (2000) for a shape of d + ⅓ ≥ 1, with a normal by Box and Muller (1958). */
const gammaRejection: Routine = {
  arity: 3,
  body(m, previous, d, c) {
    const radius = m.scramble(previous);
    const angle = m.scramble(radius);
    const u = m.scramble(angle);
    const normal = m.multiply(m.sqrt(m.multiply(log(m, radius), -2)), cos(m, m.multiply(angle, 2 * Math.PI)));
    const w = m.multiply(c, normal);
    const root = m.add(w, 1);
    // 1 − v + log v, for v = (1 + w)³.
    const gap = m.subtract(m.multiply(logShortfall(m, w), 3), m.multiply(m.multiply(w, w), m.add(w, 3)));
    const bound = m.add(m.multiply(m.multiply(normal, normal), 0.5), m.multiply(d, gap));
    const result = m.multiply(d, m.multiply(root, m.multiply(root, root)));
    return { result, done: m.less(log(m, u), bound), next: [u, d, c] };
  },
};

function isUniform(m: Arithmetic, u: Value): Value {
  return m.and(m.less(0, u), m.less(u, 1));
}

/** With unit scale. A shape below 1 is raised by 1, and the result multiplied by u^(1/shape). */
export function gammaVariate(m: Arithmetic, u: Value, shape: Value): Value {
  const possible = m.and(m.less(0, shape), m.less(shape, Infinity));
  const small = m.less(shape, 1);
  const d = m.subtract(m.select(possible, m.add(shape, m.keep(small, 1)), 1), 1 / 3);
  const variate = m.call(gammaRejection, u, d, m.divide(1 / 3, m.sqrt(d)));
  const shrink = exp(m, m.keep(small, m.divide(log(m, u), shape)));
  return m.select(m.and(possible, isUniform(m, u)), m.multiply(variate, shrink), Number.NaN);
}

/** Walks up the distribution function. Rounding can leave a sliver of `left`, so a vanishing mass ends the walk too. */
const poissonInversion: Routine = {
  arity: 4,
  body(m, left, mass, count, rate) {
    const following = m.add(count, 1);
    return {
      result: count,
      done: m.or(m.lessOrEqual(left, mass), m.less(mass, 1e-17)),
      next: [m.subtract(left, mass), m.multiply(mass, m.divide(rate, following)), following, rate],
    };
  },
};

/** By Stirling's series for Γ(count + 9), which is accurate from count = 0 on. */
function logPoissonMass(m: Arithmetic, count: Value, rate: Value): Value {
  const n = m.add(count, 8);
  let ratio: Value = m.divide(m.add(count, 1), rate);
  for (let i = 2; i <= 8; i++) ratio = m.multiply(ratio, m.divide(m.add(count, i), rate));
  const inverse = m.divide(1, n);
  const series = polynomial(m, m.multiply(inverse, inverse), [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188]);
  const deviance = m.multiply(n, logShortfall(m, m.divide(m.subtract(rate, n), n)));
  const width = m.multiply(m.sqrt(n), Math.sqrt(2 * Math.PI));
  return m.add(m.subtract(deviance, m.multiply(inverse, series)), log(m, m.divide(ratio, width)));
}

type Hat = Readonly<Record<"a" | "b" | "scale" | "shift" | "mean", Value>>;

/** A count from Hörmann's (1993) hat function, with the log of a uniform height under the hat there. */
function proposal(m: Arithmetic, previous: Value, { a, b, scale, shift, mean }: Hat) {
  const first = m.scramble(previous);
  const v = m.scramble(first);
  const u = m.subtract(first, 0.5);
  const margin = m.subtract(0.5, m.abs(u));
  const offset = m.multiply(m.add(m.divide(m.add(a, a), margin), b), u);
  const count = m.floor(m.add(m.add(offset, shift), mean));
  const hat = m.divide(m.multiply(v, scale), m.add(m.divide(a, m.multiply(margin, margin)), b));
  return { count, logHat: log(m, hat), v };
}

/** Hörmann's (1993) transformed rejection, for a rate of 10 or more. */
const poissonRejection: Routine = {
  arity: 2,
  body(m, previous, rate) {
    const b = m.add(m.multiply(m.sqrt(rate), 2.53), 0.931);
    const a = m.subtract(m.multiply(b, 0.02483), 0.059);
    const scale = m.add(m.divide(1.1328, m.subtract(b, 3.4)), 1.1239);
    const { count, logHat, v } = proposal(m, previous, { a, b, scale, shift: 0.43, mean: rate });
    const done = m.and(m.lessOrEqual(0, count), m.lessOrEqual(logHat, logPoissonMass(m, count, rate)));
    return { result: count, done, next: [v, rate] };
  },
};

/** The mean from which rejection takes over from inversion. */
const rejectFrom = 10;

export function poissonVariate(m: Arithmetic, u: Value, rate: Value): Value {
  const possible = m.and(isUniform(m, u), m.and(m.lessOrEqual(0, rate), m.less(rate, Infinity)));
  const small = m.and(possible, m.less(rate, rejectFrom));
  const smallRate = m.keep(small, rate);
  const inverted = m.call(poissonInversion, m.keep(small, u), exp(m, m.negate(smallRate)), 0, smallRate);
  const large = m.and(possible, m.not(small));
  const accepted = m.callWhere(large, poissonRejection, u, m.select(large, rate, rejectFrom));
  return m.select(possible, m.select(small, inverted, accepted), Number.NaN);
}

/** As `poissonInversion`. The mass is exactly 0 past the last trial, which no count may exceed. */
const binomialInversion: Routine = {
  arity: 5,
  body(m, left, mass, count, trials, odds) {
    const following = m.add(count, 1);
    const nextMass = m.multiply(mass, m.divide(m.multiply(m.subtract(trials, count), odds), following));
    return {
      result: count,
      done: m.or(m.lessOrEqual(left, mass), m.less(nextMass, 1e-17)),
      next: [m.subtract(left, mass), nextMass, following, trials, odds],
    };
  },
};

/** Hörmann's (1993) transformed rejection, for p ≤ ½ and a mean of 10 or more. */
const binomialRejection: Routine = {
  arity: 3,
  body(m, previous, trials, p) {
    const mean = m.multiply(trials, p);
    const spread = m.sqrt(m.multiply(mean, m.subtract(1, p)));
    // Up to a constant, the mass is that of independent Poisson counts of successes and of failures.
    const logMass = (count: Value) =>
      m.add(logPoissonMass(m, count, mean), logPoissonMass(m, m.subtract(trials, count), m.subtract(trials, mean)));
    const b = m.add(m.multiply(spread, 2.53), 1.15);
    const a = m.add(m.subtract(m.multiply(b, 0.0248), 0.0873), m.multiply(p, 0.01));
    const scale = m.multiply(m.add(m.divide(5.1, b), 2.83), spread);
    const { count, logHat, v } = proposal(m, previous, { a, b, scale, shift: 0.5, mean });
    const peak = logMass(m.floor(m.add(mean, p)));
    const possible = m.and(m.lessOrEqual(0, count), m.lessOrEqual(count, trials));
    const done = m.and(possible, m.lessOrEqual(logHat, m.subtract(logMass(count), peak)));
    return { result: count, done, next: [v, trials, p] };
  },
};

export function binomialVariate(m: Arithmetic, u: Value, trials: Value, p: Value): Value {
  const isCount = m.and(m.equal(m.abs(m.floor(trials)), trials), m.lessOrEqual(trials, Number.MAX_SAFE_INTEGER));
  // The rarer outcome is counted.
  const rare = m.min(p, m.subtract(1, p));
  const possible = m.and(m.and(isUniform(m, u), isCount), m.lessOrEqual(0, rare));
  const small = m.and(possible, m.less(m.multiply(trials, rare), rejectFrom));
  const [few, chance] = [m.keep(small, trials), m.keep(small, rare)];
  const none = exp(m, m.multiply(few, log1p(m, m.negate(chance))));
  const inverted = m.call(binomialInversion, m.keep(small, u), none, 0, few, m.divide(chance, m.subtract(1, chance)));
  const large = m.and(possible, m.not(small));
  const many = m.select(large, trials, 2 * rejectFrom);
  const accepted = m.callWhere(large, binomialRejection, u, many, m.select(large, rare, 0.5));
  const count = m.select(small, inverted, accepted);
  return m.select(possible, m.select(m.less(0.5, p), m.subtract(trials, count), count), Number.NaN);
}
