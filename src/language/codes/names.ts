import type { CodeTable } from "./entry.js";

export const nameCodes = {
  H201: {
    title: "An unknown name",
    explanation:
      "Names are case-sensitive. Inside an agent, a name means the agent's own variable if it has one, and the model's otherwise; from outside, write `agent.name`.",
  },
  H202: {
    title: "An unknown function",
    explanation:
      "Functions have a namespace of their own: the built-in ones, and those defined with `fn` here or in a used file.",
  },
  H203: {
    title: "A name defined twice",
    explanation:
      "Declarations may stand in any order, so a name has one definition. To replace one, extend the model: `model B extends A { … }`.",
  },
  H204: {
    title: "A cycle",
    explanation:
      "The message prints the path. Within a model, break it with a lag, `x[t-1]`, or make one of its variables a state, `x[t+1] = …`.",
  },
  H205: {
    title: "A wrong argument or option",
    explanation:
      "It is unknown, repeated, missing, of the wrong kind, or must be given by name. A normal's spread is always `sd:`, because papers write both N(μ, σ) and N(μ, σ²).",
  },
  H206: {
    title: "A used file cannot be read",
    explanation:
      'A path in `use` is relative to the file that it stands in. The shipped models are `use "hamlet:NAME"`.',
  },
  H207: {
    title: "Something out of its place",
    explanation:
      "A model computes one number for each variable at each step; statistics work on whole paths, in a `measure` or a `let`. Each kind of experiment takes its own statements.",
  },
  H208: {
    title: "A name that is never used",
    explanation:
      "A parameter, shock, input, data set or function that nothing reads is often a misspelling elsewhere. Start its name with `_` to keep it without the warning. The same goes for an `init` of a variable that is never lagged, and a `fitness` without `switching`.",
    warning: true,
  },
} as const satisfies CodeTable;
