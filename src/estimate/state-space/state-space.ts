import type { Graph, NodeId } from "../../graph/graph.js";
import type { Distribution } from "../../graph/model-graph.js";

/** One number that a step hands to the next, and that the data do not fix. A hidden variable has one for each lag. */
export interface HiddenState {
  /** The variable that it is a value of. */
  readonly name: string;
  /** Stands for it in the expressions. It is a `draw` node, so whatever reads no draw is known. */
  readonly node: NodeId;
  /** Its value at t = 0, made of parameters and `once` draws. */
  readonly start: NodeId;
  readonly next: NodeId;
  /** Nothing is known of its start. */
  readonly diffuse: boolean;
  /** The observations of its own step fix it, so it is uncertain only before them. */
  readonly revealed: boolean;
}

/** The equation `expression = value`, where the left is random and the right is known. */
export interface Observation {
  readonly name: string;
  readonly expression: NodeId;
  /** The data, or their image where an `exp` or a `log` has been undone. */
  readonly value: NodeId;
  /** What that change of variable adds to the log density. */
  readonly logJacobian: NodeId;
  /** 0 where the observation is missing, or comes before any noise has reached it. */
  readonly active: NodeId;
  /** The first step that noise reaches. */
  readonly from: number;
}

/** A model's equations, split into what the observations fix and what they leave hidden. It is plain data. */
export interface StateSpace {
  /**
   * Its parameters are the model's open ones. Its inputs are the model's, and then one for each observed variable, in
   * which NaN is a gap. Its memories hold only what follows from the data.
   */
  readonly graph: Graph;
  /**
   * 1 if step t observes the states' next values, and its inputs hold the data of t + 1. A shock is then seen in the step
   * that draws it, so that more follows from the data. Otherwise 0.
   */
  readonly lead: 0 | 1;
  readonly hidden: readonly HiddenState[];
  /** The draws of a step, and those of the start. */
  readonly noises: readonly NodeId[];
  readonly startNoises: readonly NodeId[];
  /** In the order in which they are taken. Each may read the data of those before it. */
  readonly observations: readonly Observation[];
  /** The shocks that are not normal. */
  readonly laws: ReadonlyMap<NodeId, Distribution>;
  /** The model's variables, with the data up to their own step put in. */
  readonly variables: ReadonlyMap<string, NodeId>;
  /** For messages: each form that a variable's equation takes. `next` marks that of a state's next value. */
  readonly equations: readonly { readonly name: string; readonly next: boolean; readonly node: NodeId }[];
}

/** The input of a state space that holds a variable's data. */
export function dataInput(name: string): string {
  return `observed ${name}`;
}
