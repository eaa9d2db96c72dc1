import type { CodeTable } from "./entry.js";

export const experimentCodes = {
  H401: {
    title: "A setting that does not fit the model",
    explanation:
      "`set`, `vary` and `free` name a parameter, `set init` and `vary init` a variable with an `init`, `feed` an input or random shock, and `with` a scheduled shock.",
  },
  H402: {
    title: "A fed series is absent or too short",
    explanation:
      "Every `input` needs a `feed`. Its first element is t = 0, and it needs one for each step of `burn` and `steps`.",
  },
  H403: {
    title: "A sweep that cannot be laid out",
    explanation:
      "A sweep varies at least one thing. `vary x in list` takes the values given; `vary x from a to b` needs `points:`, and is filled by the `design:`.",
  },
  H404: {
    title: "Runs that diverged",
    explanation:
      "A run in which a variable stops being finite is recorded with the step and the variable. Its measures are missing and `diverged` is 1; the other runs are not disturbed.",
    warning: true,
  },
  H405: {
    title: "A measure that is undefined in some runs",
    explanation:
      "The kurtosis of a constant path, say. It is missing in those runs, and the message gives the first of them.",
    warning: true,
  },
  H406: {
    title: "A scheduled shock that is not seen",
    explanation:
      "The shock comes after the run's last step, or it changes a parameter that a measure reads. In a measure a parameter is one number: its own value, as `param`, `set` or `vary` gives it.",
    warning: true,
  },
} as const satisfies CodeTable;
