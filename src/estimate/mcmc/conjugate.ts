import type { Graph, NodeId } from "../../graph/graph.js";
import { reachable } from "../../graph/traverse.js";
import { Algebra } from "../algebra.js";
import { jacobian } from "../filters/linearise.js";
import { parametersBehind } from "../state-space/dependence.js";
import type { StateSpace } from "../state-space/state-space.js";
import type { JointPrior } from "./prior.js";

/** A variance with an inverse gamma prior, or a precision with a gamma prior, and the noises whose size it sets. */
export interface Conjugate {
  /** Its place among the unknowns. */
  readonly unknown: number;
  readonly isVariance: boolean;
  /** Places among the state space's noises. */
  readonly noises: readonly number[];
}

/** Whether `roots` stay as they are when each of `powers`' nodes is multiplied by that power of one positive number. */
function isInvariant(graph: Graph, roots: readonly NodeId[], powers: ReadonlyMap<NodeId, number>): boolean {
  const degrees = new Map(powers);
  const degreeOf = (id: NodeId) => degrees.get(id) ?? 0;
  for (const id of reachable(graph, roots, false)) {
    const node = graph.nodes[id];
    if (node.kind !== "operation") continue;
    const [a, b, c] = node.args.map(degreeOf);
    const second = graph.nodes[node.args[1]];
    const rules = new Map<unknown, number>([
      ["multiply", a + b],
      ["divide", a - b],
      ["sqrt", a / 2],
      ["negate", a],
      ["abs", a],
      ["power", second?.kind === "constant" ? a * second.value : Number.NaN],
      ["add", a === b ? a : Number.NaN],
      ["subtract", a === b ? a : Number.NaN],
      ["select", a === 0 && b === c ? b : Number.NaN],
    ]);
    degrees.set(id, node.args.every((arg) => degreeOf(arg) === 0) ? 0 : (rules.get(node.operation) ?? Number.NaN));
  }
  return roots.every((root) => degreeOf(root) === 0);
}

/**
 * The unknowns that have a gamma posterior once the states are drawn. Such a one does nothing but scale some noises, by
 * its root if it is a variance, so that changing it and undoing the change in those noises leaves every equation as it was.
 */
export function conjugatesOf(space: StateSpace, { unknowns }: JointPrior): Conjugate[] {
  const algebra = new Algebra(space.graph);
  const dynamics = [...space.hidden.map(({ next }) => next), ...space.observations.map(({ expression }) => expression)];
  const remembered = reachable(algebra, dynamics, true).flatMap((id) => {
    const node = algebra.nodes[id];
    return node.kind === "past" ? [algebra.memories[node.memory].initial, algebra.memories[node.memory].source] : [];
  });
  const roots = [
    ...dynamics,
    ...remembered,
    ...space.hidden.map(({ start }) => start),
    ...space.observations.flatMap(({ value, logJacobian }) => [value, logJacobian]),
  ];
  const scaledBy = space.noises.map((noise) => parametersBehind(algebra, jacobian(algebra, dynamics, [noise]).flat()));
  const taken = new Set<number>();
  return unknowns.flatMap(({ position, law: { name } }, unknown) => {
    const isVariance = name === "inverse_gamma";
    const noises = [...scaledBy.keys()].filter((i) => scaledBy[i].includes(position));
    if ((!isVariance && name !== "gamma") || noises.length === 0 || noises.some((i) => taken.has(i))) return [];
    const powers = new Map(noises.map((i) => [space.noises[i], isVariance ? -0.5 : 0.5]));
    powers.set(algebra.node({ kind: "parameter", index: position }), 1);
    if (!isInvariant(algebra, roots, powers)) return [];
    for (const i of noises) taken.add(i);
    return [{ unknown, isVariance, noises }];
  });
}
