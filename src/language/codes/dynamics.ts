import type { CodeTable } from "./entry.js";

export const dynamicsCodes = {
  H481: {
    title: "Equations that change with time",
    explanation:
      "Fixed points and cobwebs belong to one map. A model that reads `t` is another map in each step, and `at:` picks one. A model that reads an input needs a parameter in its place.",
  },
  H482: {
    title: "A model or sweep that does not suit the analysis",
    explanation:
      "A Lyapunov exponent needs a state, and a cobweb a state of one dimension. A bifurcation diagram needs a sweep of one parameter, and basins a sweep of one or two starts whose runs have settled.",
  },
} as const satisfies CodeTable;
