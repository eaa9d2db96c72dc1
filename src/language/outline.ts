import type { Expression } from "./expression.js";
import type { Belief } from "./model.js";
import type { MemberOf } from "./syntax.js";

/** The `k in assets` of an array. A state's equation may leave out the set that its `init` names. */
export interface OutlineIndex {
  readonly name: string;
  readonly domain?: Expression;
}

/** One line of a model, as its author wrote it. Processes appear as the equations that they stand for. */
export type OutlineLine = {
  /** The role from which an agent has it. */
  readonly role?: string;
  readonly indices?: readonly OutlineIndex[];
} /** `name = value`, `name[t+1] = value` and `init name = value`. */ & (
  | { readonly kind: "definition" | "transition" | "start" | "stop"; readonly name: string; readonly value: Expression }
  /** `shock name ~ law` and `init name ~ law`; the law is a call such as `normal(sd: s)`. */
  | { readonly kind: "shock" | "randomStart"; readonly name: string; readonly law: Expression }
  | { readonly kind: "input"; readonly name: string }
  /** `solve name in range such that value`, whose value is `left == right`. */
  | {
      readonly kind: "solve";
      readonly name: string;
      readonly value: Expression;
      readonly range?: readonly [Expression, Expression];
    }
);

/** The market's own lines, or one agent's. */
export interface OutlineGroup {
  readonly agent?: string;
  /** The `i in 1..100` of a family. */
  readonly family?: readonly OutlineIndex[];
  readonly sets?: readonly { readonly name: string; readonly value: Expression }[];
  readonly lines: readonly OutlineLine[];
  readonly beliefs?: readonly Belief[];
  readonly priors?: readonly MemberOf<"prior">[];
  readonly restrictions?: readonly MemberOf<"restriction">[];
}

export interface OutlineParameter {
  /** With its agent's name in front, where it has one. */
  readonly name: string;
  readonly indices?: readonly OutlineIndex[];
  readonly value: Expression;
  readonly bounds?: readonly [Expression, Expression];
  readonly description?: string;
}

export interface OutlineShock {
  readonly name: string;
  readonly from: Expression;
  /** Absent for a shock at one step. */
  readonly to?: Expression;
  readonly changes: readonly { target: Expression; operator: "=" | "+=" | "-=" | "*=" | "/="; value: Expression }[];
}

export interface DependencyNode {
  /** The full name; a family's members count as one, `trader.demand`. */
  readonly name: string;
  readonly agent?: string;
  readonly role: "state" | "variable" | "shock" | "input";
}

export interface DependencyEdge {
  readonly from: string;
  readonly to: string;
  /** Whether `to` reads an earlier value of `from`. */
  readonly delayed: boolean;
}

/** A model as a reader wants to see it, after `extends` has been applied. */
export interface ModelOutline {
  readonly name: string;
  readonly groups: readonly OutlineGroup[];
  /** `logit(intensity:, lag:)` or `transition(rate:, intensity:, lag:)`, with the defaults filled in. */
  readonly switching?: { readonly rule: "logit" | "transition"; readonly args: Readonly<Record<string, Expression>> };
  /** The `fn` definitions that the model calls. */
  readonly functions: readonly { name: string; parameters: readonly string[]; body: Expression }[];
  readonly scheduledShocks: readonly OutlineShock[];
  readonly parameters: readonly OutlineParameter[];
  readonly dependencies: { readonly nodes: readonly DependencyNode[]; readonly edges: readonly DependencyEdge[] };
}
