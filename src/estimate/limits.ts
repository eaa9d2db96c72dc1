import { fixedValue } from "../graph/fixed.js";
import type { Limit, ModelGraph, Restriction } from "../graph/model-graph.js";
import { fail } from "../language/problem.js";
import { patternOf } from "../language/walk.js";
import { createRandom } from "../math/random.js";
import { parametersBehind } from "./state-space/dependence.js";

const trials = 200;
/** Stands for an endless bound. */
const far = 1e6;

/** The values to try for an open parameter: the ends of its own range, and some between. */
function candidatesFor({ graph, parameters }: ModelGraph, index: number): number[] {
  const name = graph.parameters[index];
  const own = parameters.get(name) ?? [...parameters.values()].find((other) => patternOf(other.name) === name);
  const { lower = -far, upper = far, possible = [-far, far] } = own ?? {};
  const [low, high] = [Math.max(lower, possible[0], -far), Math.min(upper, possible[1], far)];
  return [low, high, ...[-1, 0, 1, (low + high) / 2].filter((value) => value > low && value < high)];
}

function canBreak(model: ModelGraph, { excess }: Limit): boolean {
  const read = parametersBehind(model.graph, [excess]);
  const candidates = read.map((index) => candidatesFor(model, index));
  const [excessAt, random] = [fixedValue(model.graph, excess), createRandom("limits")];
  const point = new Float64Array(model.graph.parameters.length);
  for (let trial = 0; trial < trials; trial++) {
    for (const [i, values] of candidates.entries())
      point[read[i]] = values[Math.floor(random.uniform() * values.length)];
    if (excessAt(point) > 1e-9) return true;
  }
  return false;
}

const known = new WeakMap<ModelGraph, Restriction[]>();

/** What `restrict` says, and those of the model's other limits that the open parameters' own bounds do not ensure. */
export function restrictionsOf(model: ModelGraph): readonly Restriction[] {
  const all = known.get(model) ?? [...model.restrictions, ...model.limits.filter((limit) => canBreak(model, limit))];
  known.set(model, all);
  const sum = model.limits.find((limit) => limit.isSum && all.includes(limit));
  if (sum)
    fail(
      "H411",
      `The free parameters can break the rule that ${sum.label}.`,
      "Free all of the row's entries but one, and write that one as 1 less the others.",
      sum.span,
    );
  return all;
}
