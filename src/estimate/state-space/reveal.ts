import { isFixed } from "../../graph/traverse.js";
import { Algebra } from "../algebra.js";
import { jacobian } from "../filters/linearise.js";
import type { StateSpace } from "./state-space.js";

/**
 * A linear state space with the same likelihood and the same noises, but none of the variables. Where all that is observed is
 * a sum of states, without error, the sum takes the place of one of them, and the filter need not update that one. With
 * unequal weights, or a second series that looks at a small part, the same step would lose digits.
 */
export function withSumsRevealed(space: StateSpace): StateSpace {
  if (space.observations.length > 1 || space.hidden.some(({ diffuse }) => diffuse)) return space;
  const graph = new Algebra(space.graph);
  const [observation] = space.observations;
  const { name, expression, value, active } = observation;
  const leaves = space.hidden.map(({ node }) => node);
  if (active !== graph.one || !isFixed(graph, expression, leaves)) return space;
  const [slopes] = jacobian(graph, [expression], leaves);
  const weights = slopes.map((slope) => Math.abs(graph.constantValue(slope) ?? Number.NaN));
  const pivot = space.hidden.findLastIndex(({ revealed }, i) => !revealed && weights[i] === 1);
  if (pivot < 0 || !weights.every((weight) => weight === 0 || weight === 1)) return space;

  const node = leaves[pivot];
  const [rest] = graph.at([expression], [node], [graph.zero]);
  const given = graph.times(slopes[pivot], graph.minus(value, rest));
  const hidden = space.hidden.map((state) => ({ ...state, next: graph.at([state.next], [node], [given])[0] }));
  const [start, next] = (["start", "next"] as const).flatMap((when) =>
    graph.at(
      [expression],
      leaves,
      hidden.map((state) => state[when]),
    ),
  );
  hidden[pivot] = { name, node, start, next, diffuse: false, revealed: true };
  const observations = [{ ...observation, expression: node }];
  return { ...space, graph, hidden, observations, variables: new Map(), equations: [] };
}
