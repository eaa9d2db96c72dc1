import type { CodeTable } from "./entry.js";

export const valueCodes = {
  H601: {
    title: "A value of the wrong kind",
    explanation:
      "A function or operator was given, say, text where it needs a number, or a series where it needs one number.",
  },
  H602: {
    title: "An argument outside its range",
    explanation:
      "The argument has the right kind but an impossible value, such as a quantile of 1.5 or a negative lag.",
  },
  H603: {
    title: "Missing values",
    explanation:
      "A statistic of a series with missing values is an error, so that nothing is dropped silently. The message says why they are missing. `dropna` leaves them out.",
  },
  H604: {
    title: "Series that do not line up",
    explanation:
      "Series are combined element by element, so they need the same length, and dated series the same dates.",
  },
  H605: {
    title: "A statistic that is not defined",
    explanation: "The series is too short, constant or otherwise unfit for the statistic that was asked for.",
  },
  H606: {
    title: "No such column, field or element",
    explanation: "Elements, columns and replicates are counted from 1. The message lists what there is.",
  },
  H607: {
    title: "A result that is not a number",
    explanation:
      "Arithmetic gave an infinite or undefined result, as the logarithm of zero does. Those elements are missing from there on.",
    warning: true,
  },
  H608: {
    title: "A result to be read with care",
    explanation: "The result was computed, but the message names a reason to doubt it.",
    warning: true,
  },
} as const satisfies CodeTable;
