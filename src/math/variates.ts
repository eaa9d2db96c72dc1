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

/** Hörmann's (1993) transformed rejection, for a rate of 10 or more. */
const poissonRejection: Routine = {
  arity: 2,
  body(m, previous, rate) {
    const b = m.add(m.multiply(m.sqrt(rate), 2.53), 0.931);
    const a = m.subtract(m.multiply(b, 0.02483), 0.059);
    const first = m.scramble(previous);
    const v = m.scramble(first);
    const u = m.subtract(first, 0.5);
    const margin = m.subtract(0.5, m.abs(u));
    const offset = m.multiply(m.add(m.divide(m.add(a, a), margin), b), u);
    const count = m.floor(m.add(m.add(offset, 0.43), rate));
    const height = m.multiply(v, m.add(m.divide(1.1328, m.subtract(b, 3.4)), 1.1239));
    const hat = m.divide(height, m.add(m.divide(a, m.multiply(margin, margin)), b));
    const done = m.and(m.lessOrEqual(0, count), m.lessOrEqual(log(m, hat), logPoissonMass(m, count, rate)));
    return { result: count, done, next: [v, rate] };
  },
};

const poissonSwitch = 10;

export function poissonVariate(m: Arithmetic, u: Value, rate: Value): Value {
  const possible = m.and(isUniform(m, u), m.and(m.lessOrEqual(0, rate), m.less(rate, Infinity)));
  const small = m.and(possible, m.less(rate, poissonSwitch));
  const smallRate = m.keep(small, rate);
  const inverted = m.call(poissonInversion, m.keep(small, u), exp(m, m.negate(smallRate)), 0, smallRate);
  const large = m.and(possible, m.not(small));
  const accepted = m.callWhere(large, poissonRejection, u, m.select(large, rate, poissonSwitch));
  return m.select(possible, m.select(small, inverted, accepted), Number.NaN);
}
