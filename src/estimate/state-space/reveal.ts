import { differentiate } from "../../graph/differentiate.js";
import type { NodeId } from "../../graph/graph.js";
import { reachable } from "../../graph/traverse.js";
import { Algebra } from "../algebra.js";
import type { StateSpace } from "./state-space.js";

/** Takes the quantity that observation `row` fixes as a state, in the place of one that it adds or subtracts. */
function reveal(space: StateSpace, row: number): StateSpace {
  const graph = new Algebra(space.graph);
  const { name, expression, value, active } = space.observations[row];
  const leaves = space.hidden.map(({ node }) => node);
  const isTimeless = (id: NodeId) =>
    leaves.includes(id) || ["constant", "parameter", "operation"].includes(graph.nodes[id].kind);
  if (active !== graph.one || !reachable(graph, [expression], false).every(isTimeless)) return space;
  const slopes = leaves.map((leaf) => differentiate(graph, [expression], new Map([[leaf, graph.one]]))[0]);
  const pivot = space.hidden.findLastIndex(
    ({ revealed }, i) => !revealed && Math.abs(graph.constantValue(slopes[i]) ?? 0) === 1,
  );
  if (pivot < 0) return space;

  const node = leaves[pivot];
  const [rest] = graph.at([expression], [node], [graph.zero]);
  const given = (total: NodeId, id: NodeId) =>
    graph.at([id], [node], [graph.times(slopes[pivot], graph.minus(total, rest))])[0];
  const hidden = space.hidden.map((state) => ({ ...state, next: given(value, state.next) }));
  const [start, next] = (["start", "next"] as const).flatMap((when) =>
    graph.at(
      [expression],
      leaves,
      hidden.map((state) => state[when]),
    ),
  );
  hidden[pivot] = { name, node, start, next, diffuse: false, revealed: true };
  const observations = space.observations.map((observation, i) => ({
    ...observation,
    expression: i === row ? node : given(node, observation.expression),
  }));
  return { ...space, graph, hidden, observations, variables: new Map(), equations: [] };
}

/**
 * A linear state space with the same likelihood and the same noises, but none of the variables. Where a sum of states is
 * observed without error, one of them follows from the others, and the filter need not update it.
 */
export function withSumsRevealed(space: StateSpace): StateSpace {
  if (space.hidden.some(({ diffuse }) => diffuse)) return space;
  return [...space.observations.keys()].reduce(reveal, space);
}
