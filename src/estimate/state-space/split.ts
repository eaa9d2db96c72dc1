import type { NodeId } from "../../graph/graph.js";
import type { Distribution, ModelGraph } from "../../graph/model-graph.js";
import { substitute } from "../../graph/substitute.js";
import { Algebra } from "../algebra.js";
import { drawsIn, readersOf } from "./dependence.js";
import { solveInwards } from "./invert.js";
import { dataInput, type HiddenState, type Observation, type StateSpace } from "./state-space.js";

export interface Observed {
  /** A variable of the model. */
  readonly name: string;
  /** Some of its values may be missing, so nothing can be taken to follow from it. */
  readonly gaps: boolean;
}

/** A memory that the observed variables read, as far back as `depth`. Its latest `hidden` values are hidden. */
export interface History {
  readonly memory: number;
  readonly name: string;
  readonly depth: number;
  readonly diffuse: boolean;
  hidden: number;
}

/** Expressions that undergo the same substitutions. */
class Tracked {
  private nodes: NodeId[] = [];

  constructor(private readonly algebra: Algebra) {}

  add(id: NodeId): () => NodeId {
    const position = this.nodes.push(id) - 1;
    return () => this.nodes[position];
  }

  replace(replacements: ReadonlyMap<NodeId, NodeId>): void {
    this.nodes = substitute(this.algebra, this.nodes, (id) => replacements.get(id));
  }
}

/** Puts a stand-in for each hidden value of a history, and a memory of its own for the older ones. */
function separate(algebra: Algebra, tracked: Tracked, histories: readonly History[]) {
  const replacements = new Map<NodeId, NodeId>();
  const lagged = algebra.nodes.flatMap((node, id) => (node.kind === "past" ? [{ ...node, id }] : []));
  const parts = new Map(
    histories.map((history) => {
      const { name, initial, source } = algebra.memories[history.memory];
      const leaves = Array.from({ length: history.hidden }, (_, i) => algebra.draw(`hidden ${name} ${i}`, "normal"));
      const known = history.hidden < history.depth ? algebra.memory(name, initial) : undefined;
      const values = [source, ...leaves].map((id) => tracked.add(id));
      return [history.memory, { history, initial, leaves, known, values }];
    }),
  );
  const unread = algebra.draw("unread", "normal");
  for (const { id, memory, lag } of lagged) {
    const { leaves = [], known = undefined } = parts.get(memory) ?? {};
    replacements.set(id, leaves[lag - 1] ?? (known === undefined ? unread : algebra.past(known, lag - leaves.length)));
  }
  tracked.replace(replacements);
  return [...parts.values()];
}

/** The model's step under a guess at what is hidden, and the histories for which that guess is too small. */
export function split(model: ModelGraph, observed: readonly Observed[], histories: readonly History[], lead: number) {
  const algebra = new Algebra(model.graph);
  const tracked = new Tracked(algebra);
  const variables = Array.from(model.variables.values(), ({ name, node, memory, role, distribution }) => ({
    name,
    now: tracked.add(node),
    next: memory === undefined ? undefined : tracked.add(model.graph.memories[memory].source),
    law:
      role === "shock" && distribution && distribution.name !== "normal"
        ? {
            ...distribution,
            args: Object.entries(distribution.args).map(([key, id]) => [key, tracked.add(id)] as const),
          }
        : undefined,
  }));
  const parts = separate(algebra, tracked, histories);
  const laws = new Map<NodeId, Distribution>();
  const equations: StateSpace["equations"][number][] = [];
  function note(): void {
    for (const { name, now, next, law } of variables) {
      if (next) equations.push({ name, next: true, node: next() });
      else equations.push({ name, next: false, node: now() });
      if (law && drawsIn(algebra, [now()]).length > 0)
        laws.set(now(), { name: law.name, args: Object.fromEntries(law.args.map(([key, id]) => [key, id()])) });
    }
  }

  const current = () => new Map(variables.map(({ name, now }) => [name, now()]));
  const unseen = current();
  const observations = observed.map(({ name, gaps }): Omit<Observation, "from"> => {
    note();
    const { now, next = now } = variables.find((variable) => variable.name === name) as (typeof variables)[number];
    const root = lead ? next() : now();
    const input = algebra.input(dataInput(name));
    const active = gaps || lead ? algebra.apply("equal", input, input) : algebra.one;
    // The last step has no next value. Any possible one serves, since nothing that counts reads it.
    const data = lead ? algebra.when(active, input, now()) : input;
    const unknown = readersOf(algebra, [root], drawsIn(algebra, [root]));
    const chain = solveInwards(algebra, root, data, unknown, (id) => laws.has(id));
    if (!gaps) tracked.replace(new Map(chain.map(({ node, value }) => [node, value])));
    const { node: expression, value, logJacobian } = chain.findLast(({ curved }) => curved) ?? chain[0];
    return { name, expression, value, logJacobian, active };
  });
  note();

  const hidden = parts.flatMap(({ history: { name, diffuse }, initial, leaves, values }) =>
    leaves.map((node, i): HiddenState => {
      const revealed = values[i + 1]() !== node;
      return { name, node, start: initial, next: values[i](), diffuse, revealed };
    }),
  );
  const tooSmall = parts.flatMap(({ history, known, values }) => {
    if (known === undefined) return [];
    const source = values[history.hidden]();
    algebra.remember(known, source);
    return drawsIn(algebra, [source]).length > 0 ? [history] : [];
  });

  return { algebra, hidden, observations, laws, variables: lead ? unseen : current(), equations, tooSmall };
}
