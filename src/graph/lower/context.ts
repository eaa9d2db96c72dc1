import type { Diagnostics } from "../../language/diagnostics.js";
import type { Expression, Identifier } from "../../language/expression.js";
import type { Belief, Entry, Model, Scope, Start } from "../../language/model.js";
import type { DependencyEdge } from "../../language/outline.js";
import type { Problem } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import type { DeclarationOf, Member } from "../../language/syntax.js";
import type { BeliefFilter, Believed } from "../belief.js";
import type { GraphBuilder } from "../builder.js";
import type { Callable } from "../formula.js";
import type { NodeId } from "../graph.js";
import type { Distribution, Limit, ModelGraph, Position, Setting, Settings } from "../model-graph.js";

/** What lies outside a model. */
export interface Surroundings {
  readonly builtins: ReadonlyMap<string, Callable>;
  /** The `fn` definitions that are in sight of the file in which a name is written. */
  functionsFor(name: Identifier): ReadonlyMap<string, DeclarationOf<"fn">>;
  /** A top-level `let`: its value, "unknown" while it awaits data or a run, or nothing if there is none. May throw. */
  constant(name: Identifier): number | Float64Array | "unknown" | undefined;
  /** Lowers a model that an agent believes in. */
  believed(model: Model, settings: Settings): ModelGraph;
  /** May throw. */
  filterOf(believed: Believed): BeliefFilter;
  /** The first `count` columns of a top-level table, likewise. */
  table(name: Identifier, count: number): readonly TableColumn[] | "unknown" | undefined;
}

export interface TableColumn {
  readonly name: string;
  readonly values: readonly Key[];
}

/** The market, or one agent; each member of a family is an instance. */
export interface Instance {
  readonly scope: Scope;
  /** `trader[3]`, or the empty text for the market. */
  readonly name: string;
  readonly locals: Locals;
  /** Its place in its family. */
  readonly place?: Place;
  readonly slots: Map<string, Meaning | "busy">;
}

/** For each index, the position in its set and that set's size. */
export type Place = readonly Position[];

/** `step` is the value at `t`; `start` is the `init`; `fixed` is a parameter's own value. */
export type Mode = "step" | "start" | "fixed";

/** One parameter or variable; each element of an array is a cell. An agent's `share` may have no entry. */
export interface Cell {
  readonly name: string;
  /** The name without indices. */
  readonly pattern: string;
  readonly instance: Instance;
  readonly entry?: Entry;
  readonly start?: Start;
  readonly span: Span;
  /** The elements of its sets that it stands for. */
  readonly elements: readonly Meaning[];
  readonly place: Place;
  readonly values: Partial<Record<Mode, NodeId | "busy">>;
  /** Its value at `t`, but for scheduled shocks. */
  unshocked?: NodeId;
  /** The memory of a state's next value, and that of the cell's own value. */
  next?: number;
  history?: number;
  distribution?: Distribution;
  bounds?: readonly [number, number];
  hasMovingBound?: boolean;
  /** The range of an argument, such as an `sd`, that the cell stands as. */
  possible?: readonly [number, number];
}

export type Key = number | string;

/** What an expression stands for before it is reduced to a number. */
export type Meaning =
  | { readonly kind: "node"; readonly id: NodeId }
  | { readonly kind: "cell"; readonly cell: Cell }
  | { readonly kind: "label"; readonly text: string }
  | { readonly kind: "agent"; readonly instance: Instance }
  /** `path` is what has followed its name so far, with a dot after each part. */
  | { readonly kind: "belief"; readonly instance: Instance; readonly entry: Belief; readonly path: string }
  | {
      readonly kind: "list";
      readonly items: readonly Meaning[];
      /** For an array or a family: each element's position. Other lists count from 1. */
      readonly keys?: ReadonlyMap<Key, number>;
      /** It has an item for each of `agents`, or of a role. */
      readonly ofAgents?: boolean;
      /** For a generator with a filter: whether each item counts. */
      readonly included?: readonly NodeId[];
    }
  /** A list indexed by a value that is known only while running. */
  | { readonly kind: "choice"; readonly selector: NodeId; readonly options: readonly (readonly [number, Meaning])[] }
  /** An error has been reported, or the value awaits data. Nothing more is said about it. */
  | { readonly kind: "unknown" };

export type List = Extract<Meaning, { kind: "list" }>;

export type Locals = ReadonlyMap<string, Meaning>;

export interface Environment {
  /** Absent in the body of a `fn`, which sees no model. */
  readonly instance?: Instance;
  readonly locals: Locals;
  readonly mode: Mode;
  /** The cell whose equation this is. */
  readonly reader?: Cell;
  /** In a scheduled shock, what each of its targets was before it. */
  readonly before?: (cell: Cell) => NodeId | undefined;
  /** In a branch that is never taken, names are checked but nothing is computed. */
  readonly dead?: boolean;
  /** The functions that are being expanded. */
  readonly calls?: readonly DeclarationOf<"fn">[];
}

/** The state that the parts of lowering share, and the entries through which they call each other. */
export interface Lowering {
  readonly model: Model;
  readonly settings: Settings;
  readonly surroundings: Surroundings;
  readonly diagnostics: Diagnostics;
  readonly builder: GraphBuilder;
  readonly market: Instance;
  readonly used: Set<Member | DeclarationOf<"fn">>;
  readonly usedSettings: Set<Setting>;
  readonly dependencies: Map<string, DependencyEdge>;
  readonly limits: Map<NodeId, Limit>;
  /** Work that may read what is still being defined: the sources of memories. */
  readonly deferred: (() => void)[];
  /** The cells whose values are being worked out, outermost first. */
  readonly busy: Cell[];
  /** Counts work against the limit on a model's size. */
  spend(amount: number): void;
  /** The node of an unknown meaning. */
  unknown(): NodeId;
  /** Reports a problem and gives the unknown meaning. */
  reject(code: Problem["code"], message: string, help: string, span: Span | undefined): Meaning;
  meaning(expression: Expression, environment: Environment): Meaning;
  node(expression: Expression, environment: Environment): NodeId;
  nodeOf(meaning: Meaning, environment: Environment, span: Span): NodeId;
  value(cell: Cell, mode: Mode, span: Span): NodeId;
  unshocked(cell: Cell): NodeId;
  /** The number that a lag, an index or the end of a range must be. Nothing if it is unknown or depends on open parameters. */
  structure(id: NodeId): number | undefined;
  /** The first step of each scheduled shock that is on. */
  readonly shockStarts: Map<string, number>;
  /** Whether some size is not known yet, so that sizes cannot be compared. */
  awaitsStructure(): boolean;
}

export const unknown: Meaning = { kind: "unknown" };

export function isNode(id: NodeId): Meaning {
  return { kind: "node", id };
}

export function bind(locals: Locals, names: readonly string[], meanings: readonly Meaning[]): Locals {
  if (names.length === 0) return locals;
  const bound = new Map(locals);
  for (const [position, name] of names.entries()) bound.set(name, meanings[position] ?? unknown);
  return bound;
}

/** The cells or agents in a meaning, however deep its arrays are. */
export function leavesOf(meaning: Meaning): Meaning[] {
  return meaning.kind === "list" ? meaning.items.flatMap(leavesOf) : [meaning];
}

export function noteDependency(lowering: Lowering, from: Cell, to: Cell | undefined, delayed: boolean): void {
  if (!to || from.entry?.kind === "param" || to.entry?.kind === "param") return;
  lowering.dependencies.set(`${from.pattern} ${to.pattern} ${delayed}`, {
    from: from.pattern,
    to: to.pattern,
    delayed,
  });
}
