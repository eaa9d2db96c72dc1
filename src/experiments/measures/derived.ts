import { leastExponent, logGrowth } from "../../dynamics/lyapunov.js";
import { dynamicAmong, requireNoLearning, stateOf } from "../../dynamics/state.js";
import type { Reduction } from "../../engine/index.js";
import type { GraphBuilder } from "../../graph/builder.js";
import type { NodeId } from "../../graph/graph.js";
import { fail } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import { constantTerm, type Term } from "../../values/term.js";
import type { Runnable } from "../runnable.js";

/** The plan that a measure is being compiled into. */
interface Plan {
  readonly runnable: Runnable;
  readonly builder: GraphBuilder;
  readonly length: number;
  readonly burn: number;
  readonly read: Set<NodeId>;
  reduce(reduction: Reduction): Term;
  count(skip: number): Term;
}

/** Whether a function is derived from the model's equations, so that only a kernel can compute it. */
export const readsEquations = (name: string) => name === "lyapunov";

const growths = new WeakMap<Plan, Map<NodeId | undefined, NodeId>>();

/** The largest Lyapunov exponent of the states that `subject` depends on, or of them all. */
export function lyapunovTerm(plan: Plan, subject: NodeId | undefined, span?: Span): Term {
  const { graph, variables, name, learners } = plan.runnable;
  const roots = subject === undefined ? dynamicAmong(graph, [...variables.values()]) : [subject];
  requireNoLearning(graph, roots, learners, span);
  const state = stateOf(graph, roots);
  if (state.memories.length === 0)
    fail(
      "H482",
      `${subject === undefined ? `\`${name}\` has` : "This variable depends on"} no state or lag, so it has no Lyapunov exponent.`,
      "The exponent says how fast a difference in the state grows from step to step.",
      span,
    );
  if (plan.length < 2) fail("H482", "A Lyapunov exponent needs at least one step.", "Raise `steps`.", span);
  // A variable that carries itself forward by a lag could otherwise overflow unseen.
  for (const { memory } of state.coordinates) {
    const lagged = variables.get(graph.memories[memory].name);
    if (lagged !== undefined) plan.read.add(lagged);
  }
  const known = growths.get(plan) ?? new Map<NodeId | undefined, NodeId>();
  const node = known.get(subject) ?? logGrowth(plan.builder, state, plan.burn);
  growths.set(plan, known.set(subject, node));
  const total = plan.reduce({ kind: "sum", node, skip: 1 });
  const mean: Term = { kind: "operation", operation: "divide", args: [total, plan.count(1)] };
  return { kind: "operation", operation: "max", args: [mean, constantTerm(leastExponent)] };
}
