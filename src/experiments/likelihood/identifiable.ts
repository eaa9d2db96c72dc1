import { parametersBehind } from "../../estimate/state-space/dependence.js";
import type { StateSpace } from "../../estimate/state-space/state-space.js";
import { fail } from "../../language/problem.js";
import { counted } from "../../values/format.js";
import type { Experiment } from "../kind.js";
import type { Options } from "./options.js";
import type { Coordinate, Member } from "./panel.js";

function dynamicsOf({ hidden, observations }: StateSpace): number[] {
  return [
    ...hidden.flatMap(({ start, next }) => [start, next]),
    ...observations.flatMap(({ expression, value, logJacobian }) => [expression, value, logJacobian]),
  ];
}

/** The coordinates that the priors of other parameters read. */
function hyperparameters({ placed: { model, positions } }: Member): number[] {
  const args = [...model.priors.values()].flatMap(({ distribution }) => Object.values(distribution.args));
  return parametersBehind(model.graph, args).map((index) => positions[index]);
}

/** Fails if a free parameter has no bearing on the data, or there are too few of them. */
export function requireIdentifiable(
  experiment: Experiment,
  { method }: Options,
  members: readonly Member[],
  coordinates: readonly Coordinate[],
  observations: number,
): void {
  const read = new Set(
    members.flatMap(({ sample: { space, positions } }) =>
      parametersBehind(space.graph, dynamicsOf(space)).map((index) => positions[index]),
    ),
  );
  const inPriors = new Set(method === "mcmc" ? members.flatMap(hyperparameters) : []);
  const idle = coordinates.find((_, position) => !read.has(position) && !inPriors.has(position));
  if (idle)
    fail(
      "H411",
      `The likelihood does not depend on \`${idle.name}\`.`,
      "Leave it out, or observe a variable that it affects. The `init` of an observed state is replaced by its first observation.",
      idle.span,
    );
  const free = coordinates.filter(({ held }, position) => !held && read.has(position));
  const tallies = [
    ...members.flatMap(({ name, count }) =>
      name === undefined ? [] : [{ name, count, needed: free.filter(({ owner }) => owner === name).length }],
    ),
    { name: experiment.name, count: observations, needed: free.length },
  ];
  for (const { name, count, needed } of tallies)
    if (count <= needed)
      fail(
        "H414",
        `\`${name}\` has ${counted(count, "observation")} to count, and ${counted(needed, "free parameter")}.`,
        "Give it more data, or free fewer parameters.",
        experiment.span,
      );
}
