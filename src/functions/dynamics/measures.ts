import { periodDefaults, periodOf } from "../../dynamics/period.js";
import { fail } from "../../language/problem.js";
import { builtin } from "../../values/builtin.js";

/** A measure's compiler replaces every call of this, so one that is evaluated stands elsewhere. */
export const lyapunov = builtin({
  name: "lyapunov",
  about:
    "In a measure, the largest Lyapunov exponent along the run, per step, from the model's own derivatives (Benettin and others 1980). With `noise: false` it is the skeleton's.",
  parameters: {
    x: { kind: "any", optional: true, about: "a variable of the model; only the states that it depends on then count" },
  },
  returns: "number",
  run: () =>
    fail(
      "H207",
      "`lyapunov` follows a model's equations along a run, so it has a meaning only in a measure.",
      "Put `measure exponent = lyapunov()` in a `simulate` or a `sweep`, and read `NAME.exponent`.",
    ),
});

export const period = builtin({
  name: "period",
  about: "The length of the cycle in the second half of a path: 1 at a fixed point, and 0 where no cycle is seen.",
  parameters: {
    x: { kind: "sample", about: "a path" },
    most: {
      kind: "integer",
      named: true,
      default: periodDefaults.most,
      min: 1,
      about: "the longest cycle to look for",
    },
    tolerance: {
      kind: "number",
      named: true,
      default: periodDefaults.tolerance,
      min: 0,
      about: "how far equal values may differ, as a share of the path's size where that is above 1",
    },
  },
  returns: "number",
  run({ x: { values }, most, tolerance }) {
    if (values.length < 4)
      fail("H605", `\`period\` needs at least 4 values, but has ${values.length}.`, "Give it a longer path.");
    return periodOf(values, most, tolerance);
  },
});
