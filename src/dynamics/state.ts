import { diffuseMemory, type Learner, runningLikelihood } from "../graph/belief.js";
import type { Graph, NodeId } from "../graph/graph.js";
import { reachable } from "../graph/traverse.js";
import { fail } from "../language/problem.js";
import type { Span } from "../language/source.js";

/** One number that a step hands to the next: a memory at one lag. */
export interface Coordinate {
  readonly memory: number;
  readonly lag: number;
}

export interface State {
  /** Every memory that the roots read, at once or through other memories, in canonical order. */
  readonly memories: readonly number[];
  /** Those of a filter's diffuse start, which are not among them, since they are 0 after its first steps. */
  readonly spent: readonly number[];
  /** Each memory from lag 1 to the longest at which a later step depends on it. A lag that is only reported is not one. */
  readonly coordinates: readonly Coordinate[];
  /**
   * Shares that sum to 1, as the last of them and the others. The last is no coordinate, or their sum would show as
   * an eigenvalue of 1 that no run can excite.
   */
  readonly remainders: ReadonlyMap<number, readonly number[]>;
}

const mostCoordinates = 2000;

function pastsRead(graph: Graph, roots: readonly NodeId[], throughTime: boolean): Coordinate[] {
  return reachable(graph, roots, throughTime)
    .map((id) => graph.nodes[id])
    .filter((node) => node.kind === "past");
}

function remaindersOf(graph: Graph, memories: readonly number[]): Map<number, number[]> {
  const markets = new Map<string, number[]>();
  for (const memory of memories) {
    // An impulse response holds two copies of a model, each with shares of its own.
    const match = /^(shocked\.|baseline\.)?.*\.share for switching$/.exec(graph.memories[memory].name);
    if (match) markets.set(match[1] ?? "", [...(markets.get(match[1] ?? "") ?? []), memory]);
  }
  return new Map(Array.from(markets.values(), (shares) => [shares[shares.length - 1], shares.slice(0, -1)]));
}

/** The variables without a belief's running log-likelihood, which is part of the state only if another one reads it. */
export function dynamicAmong(graph: Graph, variables: readonly NodeId[]): NodeId[] {
  const totals = new Set(
    graph.memories.flatMap(({ name, source }) => (name.includes(runningLikelihood) ? [source] : [])),
  );
  return variables.filter((node) => !totals.has(node));
}

/** An agent's estimate is made outside the graph, so no derivative passes through it. */
export function requireNoLearning(
  graph: Graph,
  roots: readonly NodeId[],
  learners: readonly Learner[],
  span?: Span,
): void {
  if (learners.length === 0) return;
  const inputs = reachable(graph, roots, true).flatMap((id) => {
    const node = graph.nodes[id];
    return node.kind === "input" ? [graph.inputs[node.index]] : [];
  });
  const learner = learners.find(({ channels }) => channels.some((channel) => inputs.includes(channel)));
  if (learner)
    fail(
      "H482",
      `\`${learner.name}\` learns, and derivatives cannot follow a change through its estimates.`,
      "Analyse a variant without `learn`, or one that writes the estimate out, as with `rolling_mean`.",
      span,
    );
}

/** The state of the part of `graph` that `roots` depend on. */
export function stateOf(graph: Graph, roots: readonly NodeId[]): State {
  const all = [...new Set(pastsRead(graph, roots, true).map(({ memory }) => memory))];
  const isSpent = (memory: number) => graph.memories[memory].name.includes(diffuseMemory);
  const memories = all.filter((memory) => !isSpent(memory));
  const remainders = remaindersOf(graph, memories);
  const depths = new Map<number, number>();
  const sources = memories.map((memory) => graph.memories[memory].source);
  for (const { memory, lag } of pastsRead(graph, sources, false))
    if (!remainders.has(memory) && !isSpent(memory)) depths.set(memory, Math.max(lag, depths.get(memory) ?? 0));
  const size = [...depths.values()].reduce((total, depth) => total + depth, 0);
  if (size > mostCoordinates)
    fail(
      "H105",
      `With its lags this model's state has ${size} dimensions, and its dynamics can be analysed in at most ${mostCoordinates}.`,
      "Use shorter lags or fewer agents.",
    );
  const coordinates = [...depths].flatMap(([memory, depth]) =>
    Array.from({ length: depth }, (_, i) => ({ memory, lag: i + 1 })),
  );
  return { memories, spent: all.filter(isSpent), coordinates, remainders };
}
