import type { ExperimentKeyword } from "../language/syntax.js";
import { impulse } from "./impulse.js";
import type { ExperimentKind } from "./kind.js";
import { simulate } from "./simulate.js";
import { sweep } from "./sweep/index.js";

export { estimationMethods } from "./methods.js";

/** An `estimate` takes its kind from its `method:`. */
export const experimentKinds: Readonly<Record<Exclude<ExperimentKeyword, "estimate">, ExperimentKind>> = {
  simulate,
  sweep,
  impulse,
};
