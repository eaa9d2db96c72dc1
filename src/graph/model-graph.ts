import type { DependencyEdge, DependencyNode } from "../language/outline.js";
import type { Span } from "../language/source.js";
import type { DeclarationOf, Member } from "../language/syntax.js";
import type { Learner } from "./belief.js";
import type { Graph, NodeId } from "./graph.js";

/** A distribution with its arguments, as a shock or a random start has it. */
export interface Distribution {
  readonly name: string;
  readonly args: Readonly<Record<string, NodeId>>;
}

/** In the order of the sets. */
export interface Position {
  readonly position: number;
  readonly size: number;
}

/** Among the elements of an array and among the members of a family, where there are such. */
export interface Places {
  readonly inArray?: Position;
  readonly inFamily?: Position;
}

export interface ModelVariable {
  /** With its agent and indices: `trader[3].demand`. */
  readonly name: string;
  readonly places: Places;
  readonly role: DependencyNode["role"];
  /** Its value at `t`. */
  readonly node: NodeId;
  /** For a state: the memory whose source is its next value and whose initial value is its `init`. */
  readonly memory?: number;
  /** A shock's distribution, or that of a state's random start. */
  readonly distribution?: Distribution;
  /** Whether it is the unknown of a `solve`. */
  readonly solved?: boolean;
  readonly span: Span;
}

export interface ModelParameter {
  readonly name: string;
  readonly places: Places;
  /** A constant, or an expression in the open parameters. Scheduled shocks do not touch it. */
  readonly node: NodeId;
  readonly lower: number;
  readonly upper: number;
  /** Whether a bound is more than a number, and so may move with other parameters. */
  readonly hasMovingBound?: boolean;
  /** Where it is itself an `sd` or a probability: the values that make sense there, whatever its bounds. */
  readonly possible?: readonly [number, number];
  readonly description?: string;
  readonly span: Span;
}

/** A parameter's prior, cut off at `lower` and `upper`. */
export interface Prior {
  readonly distribution: Distribution;
  readonly lower: number;
  readonly upper: number;
  readonly span: Span;
}

/** A condition on parameters, which estimates have to meet. */
export interface Restriction {
  readonly label: string;
  readonly node: NodeId;
  readonly span: Span;
}

/** A bound or a rule of probability that depends on open parameters. It is broken where `excess` is positive. */
export interface Limit extends Restriction {
  readonly excess: NodeId;
  /** It is an equation, which no search could keep to. */
  readonly isSum?: boolean;
}

/** A model lowered to one graph, under one experiment's settings. */
export interface ModelGraph {
  readonly name: string;
  readonly graph: Graph;
  /** Sorted by name, as are the parameters. */
  readonly variables: ReadonlyMap<string, ModelVariable>;
  readonly parameters: ReadonlyMap<string, ModelParameter>;
  readonly priors: ReadonlyMap<string, Prior>;
  readonly restrictions: readonly Restriction[];
  readonly limits: readonly Limit[];
  readonly learners: readonly Learner[];
  /** The elements of its sets, roles and families, and of `agents`. An agent is given by its name. */
  readonly sets: ReadonlyMap<string, readonly (number | string)[]>;
  /** A run ends with the first step in which this is not 0. */
  readonly stop?: NodeId;
  /** The first step of each scheduled shock that is on, and the parameters that they change, without indices. */
  readonly schedule?: { readonly starts: ReadonlyMap<string, number>; readonly parameters: ReadonlySet<string> };
  /** Open parameters that fix a lag, the size of a set or the time of a shock. If there is one, the graph is not fit to run. */
  readonly structural: ReadonlySet<string>;
  /** What the equations read, for warnings and the report. */
  readonly used: ReadonlySet<Member | DeclarationOf<"fn">>;
  readonly dependencies: readonly DependencyEdge[];
}

/** A name from an experiment. It may leave out indices to mean every member: `trader.phi`. `init x` names a start. */
export interface Setting {
  readonly name: string;
  readonly span?: Span;
  /** It came with others, as in `set fit.params`, and so gives way without a word. */
  readonly isOneOfMany?: boolean;
}

/** What an experiment changes in its model. */
export interface Settings {
  /** A list gives one value to each member of an array or a family. */
  readonly fixed?: readonly (Setting & { readonly value: number | Float64Array })[];
  /** These become `Graph.parameters`, in this order. */
  readonly open?: readonly Setting[];
  /** The scheduled shocks that are on, or all of them. */
  readonly shocks?: readonly Setting[] | "all";
  /** Inputs and random shocks that are fed. They come first in `Graph.inputs`, in this order. */
  readonly fed?: readonly Setting[];
  /** With `false`, every random shock and start is its mean: the model's deterministic skeleton. */
  readonly noise?: boolean;
  /** Rolling windows are full, and written out in lags. They then hold no running total, and do not read `t`. */
  readonly plainWindows?: boolean;
  /** The model may start after t = 0, so the `t` of an `init` is an open parameter, under the name `clockInput`. */
  readonly opensLate?: boolean;
}
