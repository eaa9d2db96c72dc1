import type { CodeTable } from "./entry.js";

export const momentCodes = {
  H431: {
    title: "A moment that cannot be computed from the data",
    explanation:
      "Each moment is computed twice, from the data and from a simulation. So it reads at least one variable that has an `observe` line and nothing else of the model, and gives a number or a list whose length does not depend on the sample.",
  },
  H432: {
    title: "Weights that cannot be used",
    explanation:
      "`weights:` is `day_bootstrap(…)`, `block_bootstrap(…)`, `diagonal`, `identity`, a number for each moment, or a symmetric matrix that never gives a negative loss.",
  },
  H433: {
    title: "Moments whose covariance is singular",
    explanation:
      "The weights are the inverse of the moments' covariance across resamples of the data. It has none if a moment never varies, if one is a combination of others, or if there are no more resamples than moments.",
  },
  H434: {
    title: "A moment that the bootstrap cannot resample",
    explanation:
      "The day bootstrap draws single days, each with its own lagged values. That serves `acf`, `ccf` and every statistic that ignores the order of its values. Others, such as `hurst`, need `block_bootstrap`. Under either, a moment must be defined in nearly every resample.",
  },
  H435: {
    title: "A simulation that gives no moments",
    explanation:
      "For more than half of the seeds, every point that was tried diverged or left a moment undefined. The message says what happens at the start.",
  },
  H436: {
    title: "Seeds or resamples that fall short",
    explanation:
      "A seed for which no point gave moments counts as the worst when the median loss is found. A resample in which a moment is undefined is left out of the covariance. A moment that picks days by their position reads the blocks end to end, jumps and all.",
    warning: true,
  },
  H437: {
    title: "Parameters that the moments do not identify",
    explanation:
      "The moments do not move with the parameter, or other parameters can undo its effect, or its 95% interval is wider than its whole range. Fix it with `set`, or add a moment that responds to it.",
    warning: true,
  },
  H438: {
    title: "A simulation whose length misleads",
    explanation:
      "A sum or a count is larger in a longer series, so the simulation's cannot be set beside the data's. Use a mean, or simulate `replicates` of the data's length. A run that stops early is noisier than the standard errors allow for.",
    warning: true,
  },
  H439: {
    title: "Seeds that ended far apart",
    explanation:
      "One seed reached a loss far below the median, by more than its draws should explain. The loss probably has several minima, and most searches stopped in a poor one.",
    warning: true,
  },
} as const satisfies CodeTable;
