import { exp, log, log1p } from "../math/index.js";

/** B(2k) / (2k (2k − 1)), from the Bernoulli numbers. */
const stirlingTerms = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];

/** `coefficients[0] + coefficients[1] x + …` */
export function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((total, coefficient) => total * x + coefficient, 0);
}

/** ln Γ(x) for x > 0, by Stirling's series after stepping up to 12. */
export function logGamma(x: number): number {
  if (!(x > 0)) return Number.NaN;
  if (x === 1 || x === 2) return 0;
  let product = 1;
  let z = x;
  while (z < 12) product *= z++;
  return (z - 0.5) * log(z) - z + 0.5 * log(2 * Math.PI) + polynomial(stirlingTerms, 1 / (z * z)) / z - log(product);
}

/** `first + a(1) / (b(1) + a(2) / (b(2) + …))`, by Lentz's (1976) method. */
function continuedFraction(first: number, term: (i: number) => readonly [a: number, b: number]): number {
  const tiny = 1e-300;
  let value = first || tiny;
  let forward = value;
  let backward = 0;
  for (let i = 1; i < 1e6; i++) {
    const [a, b] = term(i);
    backward = 1 / (b + a * backward || tiny);
    forward = b + a / forward || tiny;
    value *= forward * backward;
    if (!(Math.abs(forward * backward - 1) > 2 * Number.EPSILON)) break;
  }
  return value;
}

/** The regularised upper incomplete gamma function Q(shape, x). */
export function upperGamma(shape: number, x: number): number {
  if (Number.isNaN(x) || !(shape > 0)) return Number.NaN;
  if (x <= 0 || x === Infinity) return x <= 0 ? 1 : 0;
  const front = exp(shape * log(x) - x - logGamma(shape));
  if (x > shape + 1) return front / continuedFraction(x + 1 - shape, (i) => [i * (shape - i), x + 2 * i + 1 - shape]);
  let total = 0;
  for (let i = 1, term = 1 / shape; term > total * 1e-17; term *= x / (shape + i++)) total += term;
  return 1 - front * total;
}

/** The regularised incomplete beta function I at x = odds / (1 + odds); odds keep both x and 1 − x accurate. */
export function incompleteBeta(a: number, b: number, odds: number): number {
  if (Number.isNaN(odds) || !(a > 0 && b > 0)) return Number.NaN;
  if (odds > (a + 1) / (b + 1)) return 1 - betaFraction(b, a, 1 / odds);
  return betaFraction(a, b, odds);
}

function betaFraction(a: number, b: number, odds: number): number {
  if (odds === 0) return 0;
  const x = odds / (1 + odds);
  const front = exp(logGamma(a + b) - logGamma(a) - logGamma(b) - a * log1p(1 / odds) - b * log1p(odds)) / a;
  const fraction = continuedFraction(1, (i) => {
    const m = Math.floor(i / 2);
    const numerator = i % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    return [(numerator * x) / ((a + i - 1) * (a + i)), 1];
  });
  return front / fraction;
}
