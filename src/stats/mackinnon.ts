import { normalCdf } from "./distributions.js";
import { polynomial } from "./special.js";

export type Trend = "none" | "constant" | "trend";

/**
 * MacKinnon's response surfaces for one series, as statsmodels tabulates them: polynomials in the statistic for the
 * normal score of its p-value (1994), and in 1/n for the critical values at 1, 5 and 10% (1996 and 2010).
 */
const surfaces = {
  none: {
    range: [-19.04, Infinity],
    split: -1.04,
    small: [0.6344, 1.2378, 0.032496],
    large: [0.4797, 0.93557, -0.06999, 0.033066],
    critical: [
      [-2.56574, -2.2358, -3.627],
      [-1.941, -0.2686, -3.365, 31.223],
      [-1.61682, 0.2656, -2.714, 25.364],
    ],
  },
  constant: {
    range: [-18.83, 2.74],
    split: -1.61,
    small: [2.1659, 1.4412, 0.038269],
    large: [1.7339, 0.93202, -0.12745, -0.010368],
    critical: [
      [-3.43035, -6.5393, -16.786, -79.433],
      [-2.86154, -2.8903, -4.234, -40.04],
      [-2.56677, -1.5384, -2.809],
    ],
  },
  trend: {
    range: [-16.18, 0.7],
    split: -2.89,
    small: [3.2512, 1.6047, 0.049588],
    large: [2.5261, 0.61654, -0.37956, -0.060285],
    critical: [
      [-3.95877, -9.0531, -28.428, -134.155],
      [-3.41049, -4.3904, -9.036, -45.374],
      [-3.12705, -2.5856, -3.925, -22.38],
    ],
  },
} as const;

export function dickeyFullerP(statistic: number, trend: Trend): number {
  const { range, split, small, large } = surfaces[trend];
  if (statistic < range[0]) return 0;
  if (statistic > range[1]) return 1;
  return normalCdf(polynomial(statistic <= split ? small : large, statistic));
}

/** At 1, 5 and 10%. */
export function dickeyFullerCriticalValues(observations: number, trend: Trend): number[] {
  return surfaces[trend].critical.map((coefficients) => polynomial(coefficients, 1 / observations));
}
