import { exp, log } from "../math/index.js";
import { correlogram, crossCorrelations, lagRange, powerDecay } from "./autocorrelation.js";
import { centred, correlation, kurtosis, mean, standardDeviation } from "./descriptive.js";
import { jarqueBera, ljungBox } from "./diagnostics.js";
import { hurstExponent } from "./hurst.js";
import { extremeRuns, priceImpact } from "./market.js";
import { fitPowerLaw } from "./power-law.js";
import { hillIndex } from "./tail.js";
import { dickeyFuller } from "./unit-root.js";
import { aggregated } from "./windows.js";

export interface FactSettings {
  readonly lags: number;
  readonly tail: number;
  readonly runLength: number;
  readonly runSize: number;
}

/** Named numbers and curves, whose sizes depend on the settings alone. What is not defined is NaN. */
export type Facts = Readonly<Record<string, number | Float64Array>>;

export const horizons = Float64Array.of(1, 5, 10, 25, 50, 100);
export const ljungBoxLags = 10;
export const unitRootLags = 5;
export const volumeLags = lagRange(-25, 25);
const impactBins = 20;
const binWidth = 0.4;

/** The centres of the histogram's bins, in standard deviations. */
export const densityGrid = lagRange(-20, 20).map((i) => i * binWidth);

const [gridStart, gridRatio] = [0.25, 1.15];

/** Where tails are read off, in multiples of a series' own scale. */
export const tailGrid = lagRange(0, 34).map((i) => gridStart * exp(i * log(gridRatio)));

function histogram(deviations: Float64Array, scale: number): Float64Array {
  const counts = new Float64Array(densityGrid.length);
  for (let t = 0; t < deviations.length; t++) {
    const bin = Math.round((deviations[t] / scale - densityGrid[0]) / binWidth);
    if (bin >= 0 && bin < counts.length) counts[bin]++;
  }
  return counts.map((count) => count / (deviations.length * binWidth));
}

/** The share of values above each point of `tailGrid`, times `scale`. */
function survival(values: Float64Array, scale: number): Float64Array {
  const counts = new Float64Array(tailGrid.length);
  const limits = tailGrid.map((multiple) => multiple * scale);
  for (let t = 0; t < values.length; t++) for (let i = 0; i < limits.length && values[t] > limits[i]; i++) counts[i]++;
  return counts.map((count) => count / values.length);
}

function cumulated(returns: Float64Array): Float64Array {
  const levels = new Float64Array(returns.length + 1);
  for (let t = 0; t < returns.length; t++) levels[t + 1] = levels[t] + returns[t];
  return levels;
}

/** The stylized facts of returns that Cont (2001) lists. */
export function returnFacts(returns: Float64Array, settings: FactSettings) {
  const sizes = returns.map(Math.abs);
  const sd = standardDeviation(returns);
  const normality = jarqueBera(returns);
  const sizeCorrelations = correlogram(sizes, settings.lags);
  const runs = extremeRuns(returns, settings.runLength, settings.runSize);
  return {
    sd,
    meanSize: mean(sizes),
    skewness: normality.skewness,
    jarqueBeraP: normality.p,
    unitRootP: dickeyFuller(cumulated(returns), { trend: "trend", lags: unitRootLags })?.p ?? Number.NaN,
    ljungBoxP: ljungBox(returns, ljungBoxLags).p,
    sizeLjungBoxP: ljungBox(sizes, ljungBoxLags).p,
    hill: hillIndex(sizes, settings.tail),
    powerLaw: fitPowerLaw(sizes)?.alpha ?? Number.NaN,
    decay: powerDecay(sizeCorrelations).exponent,
    hurst: hurstExponent(sizes, "rescaled_range"),
    runRate: (1000 * runs.length) / returns.length,
    correlations: correlogram(returns, settings.lags),
    sizeCorrelations,
    // Fewer than ten separate spans say next to nothing about a fourth moment.
    excessKurtosis: horizons.map((periods) =>
      returns.length < 10 * periods ? Number.NaN : kurtosis(aggregated(returns, periods, periods > 1)) - 3,
    ),
    density: histogram(centred(returns), sd),
    tail: survival(sizes, sd),
  } satisfies Facts;
}

/** How volume goes with returns. Curves are in units of mean volume and of the returns' standard deviation. */
export function volumeFacts(returns: Float64Array, volumes: Float64Array) {
  const sizes = returns.map(Math.abs);
  const squares = returns.map((value) => value * value);
  const [typical, sd] = [mean(volumes), standardDeviation(returns)];
  const { volume, impact, exponent } = priceImpact(returns, volumes, impactBins);
  const padded = (values: Float64Array, unit: number) => new Float64Array(impactBins).map((_, i) => values[i] / unit);
  return {
    withSize: correlation(volumes, sizes),
    withSquare: correlation(volumes, squares),
    impactExponent: exponent,
    powerLaw: fitPowerLaw(volumes)?.alpha ?? Number.NaN,
    crossCorrelations: crossCorrelations(sizes, volumes, volumeLags),
    binVolume: padded(volume, typical),
    binImpact: padded(impact, sd),
    tail: survival(volumes, typical),
  } satisfies Facts;
}

export type ReturnFacts = ReturnType<typeof returnFacts>;
export type VolumeFacts = ReturnType<typeof volumeFacts>;
