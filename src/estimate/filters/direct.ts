import type { NodeId } from "../../graph/graph.js";
import type { Distribution } from "../../graph/model-graph.js";
import type { Algebra } from "../algebra.js";
import { isDiscrete, logDensity } from "../densities.js";
import { drawsIn, readersOf } from "../state-space/dependence.js";
import { solveInwards } from "../state-space/invert.js";
import type { Observation, StateSpace } from "../state-space/state-space.js";

/** The value that `shock` must have for `expression` to equal `value`, and the log density of that value. */
export function solveFor(algebra: Algebra, shock: NodeId, law: Distribution, expression: NodeId, value: NodeId) {
  const chain = solveInwards(
    algebra,
    expression,
    value,
    readersOf(algebra, [expression], [shock]),
    (id) => id === shock,
  );
  const solved = chain[chain.length - 1];
  if (solved.node !== shock) return undefined;
  const density = logDensity(algebra, law, solved.value);
  return { value: solved.value, logDensity: isDiscrete(law) ? density : algebra.plus(density, solved.logJacobian) };
}

/** The log density of an observation that needs no filter, because all that is unknown in it is a shock of its own. */
export function directLogDensity(algebra: Algebra, space: StateSpace, observation: Observation): NodeId | undefined {
  const others = space.observations.filter((other) => other !== observation).map(({ expression }) => expression);
  const elsewhere = new Set(drawsIn(algebra, [...others, ...space.hidden.map(({ next }) => next)]));
  if (drawsIn(algebra, [observation.expression]).some((draw) => elsewhere.has(draw))) return undefined;
  for (const [shock, law] of space.laws) {
    const found = solveFor(algebra, shock, law, observation.expression, observation.value)?.logDensity;
    if (found !== undefined && drawsIn(algebra, [found]).length === 0) return found;
  }
  return undefined;
}
