import type { CodeTable } from "./entry.js";

export const modelCodes = {
  H301: {
    title: "A lag or a state without `init`",
    explanation: "`init x` is a state's value at t = 0 and any variable's value before it. There is no silent zero.",
  },
  H302: {
    title: "A lead on the right-hand side",
    explanation: "An equation reads the present and the past. `x[t+1]` stands only on the left.",
  },
  H303: {
    title: "A time index on something fixed",
    explanation:
      "A parameter has no time index. To change one for a while, schedule a shock: `shock name during 400..599 { kappa = 0 }`.",
  },
  H304: {
    title: "A value outside its bounds",
    explanation:
      "The bounds of `param x = 1 in [0, 5]` hold for its own value, and for every value that an experiment sets, varies or estimates.",
  },
  H305: {
    title: "Not fixed before the run",
    explanation:
      "Parameters, lags and sets are made of numbers and parameters. An `init` may also read other starting values, but no shock or input.",
  },
  H306: {
    title: "A wrong index",
    explanation:
      "An array takes one index for each of its sets, then perhaps the time: `price[k, t-1]`. A lag is `t - k`, with `k` a whole number from 0 up.",
  },
  H307: {
    title: "Agents and their switching rule disagree",
    explanation:
      "Under `switching`, every agent defines `fitness`, and the rule defines `share`. The shares sum to 1, also at the start and after a scheduled shock.",
  },
  H308: {
    title: "An `init` that starts nothing",
    explanation:
      "`init x` belongs beside an equation, shock or input named `x`. A process takes its `start:` argument instead.",
  },
} as const satisfies CodeTable;
