import type { CodeTable } from "./entry.js";

export const arrayCodes = {
  H311: {
    title: "An equation that cannot fix its unknown",
    explanation:
      "The equation of `solve x such that …` has to read `x` at t. Its range and first guess have to be known without `x`.",
  },
  H312: {
    title: "An equation without a solution",
    explanation:
      "The equation of a `solve` is the same in every step, and has no solution in its range, or a whole line of them. One that fails only in some steps ends those runs, which count as diverged.",
  },
  H313: {
    title: "A wrong window",
    explanation: "A rolling statistic covers a whole number of steps, fixed before the run.",
  },
  H314: {
    title: "Arrays that do not fit together",
    explanation:
      "A vector is a list or an array with one index, and a matrix one with two. Those of one call have the same size.",
  },
  H315: {
    title: "A table that cannot be interpolated",
    explanation:
      "`interpolate` reads a table with a column for each coordinate, and then one of values. It needs a value for every combination of coordinates, and at least two points along the last.",
  },
  H316: {
    title: "A measure over a set that is not fixed",
    explanation: "An array of measures has the same elements in every cell of a sweep.",
  },
} as const satisfies CodeTable;
