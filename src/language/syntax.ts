import type { Expression, ExpressionOf, Identifier } from "./expression.js";
import type { Source, Span } from "./source.js";

/** One member of a union for each kind, so that a test of `kind` narrows it. */
type Each<Kind extends string, Rest> = Kind extends unknown ? { readonly kind: Kind } & Rest : never;

/** `k in assets`. A state's equation may leave out the set that its `init` names. */
export interface IndexBinding {
  readonly variable: Identifier;
  readonly domain?: Expression;
}

/** The left side of a declaration in a model. */
export interface Head {
  readonly name: Identifier;
  readonly indices: readonly IndexBinding[];
  readonly span: Span;
}

export type Call = ExpressionOf<"call">;

export type ChangeOperator = "=" | "+=" | "-=" | "*=" | "/=";

export interface Change {
  readonly target: Expression;
  readonly operator: ChangeOperator;
  readonly value: Expression;
}

/** The `in [lower, upper]` and `from guess` of a `solve`. */
export interface Solving {
  readonly range?: readonly [Expression, Expression];
  readonly guess?: Expression;
}

/** `learn at dates { … }` or `learn every n from first to last { … }`, in a belief. */
export interface Learn {
  readonly kind: "learn";
  readonly word: Identifier;
  readonly dates:
    | { readonly at: Expression }
    | { readonly every: Expression; readonly from?: Expression; readonly to?: Expression };
  readonly clauses: readonly Clause[];
  readonly span: Span;
}

export type Member =
  | (Head & {
      readonly kind: "param";
      readonly value: Expression;
      readonly bounds?: readonly [Expression, Expression];
      readonly description?: string;
    })
  | (Head & {
      readonly kind: "definition";
      readonly value: Expression;
      /** For `solve x such that value`, whose value is `left == right`. */
      readonly solving?: Solving;
      /** For `stop when value`, which defines `stopped`. */
      readonly stops?: boolean;
    })
  /** `x[t+1] = value`, `init x = value` and `set x = value`. */
  | (Head & Each<"transition" | "start" | "set", { readonly value: Expression }>)
  /** `shock x ~ law`, `init x ~ law` and `process x = law`. */
  | (Head & Each<"shock" | "randomStart" | "process", { readonly law: Call }>)
  | (Head & { readonly kind: "input" })
  /** `belief view of Model { … }` */
  | (Head & { readonly kind: "belief"; readonly model: Identifier; readonly clauses: readonly (Clause | Learn)[] })
  /** `prior x ~ law in [lower, upper]` */
  | (Head & { readonly kind: "prior"; readonly law: Call; readonly range?: readonly [Expression, Expression] })
  /** `restrict condition`, whose name is its keyword. */
  | (Head & { readonly kind: "restriction"; readonly condition: Expression })
  | (Head & {
      readonly kind: "scheduled";
      readonly from: Expression;
      readonly to?: Expression;
      readonly changes: readonly Change[];
    })
  /** A role is what several agents have in common: `agent naive extends investor`. */
  | (Head & Each<"agent" | "role", { readonly base?: Identifier; readonly members: readonly Member[] }>)
  | (Head & { readonly kind: "switching"; readonly rule: Call });

export type MemberOf<Kind extends Member["kind"]> = Extract<Member, { kind: Kind }>;

export interface Option {
  readonly kind: "option";
  readonly name: Identifier;
  readonly value: Expression;
  readonly span: Span;
}

/** What an experiment changes: a parameter, or with `initial` a variable's `init`. */
export interface Target {
  readonly path: Expression;
  readonly initial: boolean;
}

/** A statement in an experiment. */
export type Clause =
  | Option
  | ({ readonly span: Span } & (
      | { readonly kind: "set"; readonly target: Target; readonly value: Expression }
      /** `set fit.params`, `set "parameters.yaml"` */
      | { readonly kind: "setAll"; readonly value: Expression }
      | { readonly kind: "with"; readonly shocks: readonly Identifier[] }
      | Each<"feed" | "observe", { readonly target: Expression; readonly value: Expression }>
      /** `vary x in values`, `vary x from low to high`, or `vary x` over its bounds. */
      | {
          readonly kind: "vary";
          readonly target: Target;
          readonly values?: Expression;
          readonly range?: readonly [Expression, Expression];
        }
      /** The value of an array of measures is `rank` generators, one inside the other. */
      | { readonly kind: "measure"; readonly name: Identifier; readonly rank: number; readonly value: Expression }
      /** With `each`, every series of a panel has its own value. */
      | { readonly kind: "free"; readonly each: boolean; readonly targets: readonly Expression[] }
      /** One series of a panel. */
      | { readonly kind: "series"; readonly name: Identifier; readonly clauses: readonly Clause[] }
    ));

export type ClauseOf<Kind extends Clause["kind"]> = Extract<Clause, { kind: Kind }>;

/** `show` is a bare call that gives a ready-made section. */
export interface ReportItem {
  readonly kind: "text" | "section" | "equations" | "plot" | "table" | "show";
  readonly value: Expression;
  readonly options: readonly Option[];
  readonly span: Span;
}

export type ExperimentKeyword = "simulate" | "sweep" | "impulse" | "estimate";

export type Declaration = { readonly span: Span } & (
  | { readonly kind: "use"; readonly path: ExpressionOf<"text"> }
  | {
      readonly kind: "fn";
      readonly name: Identifier;
      readonly parameters: readonly Identifier[];
      readonly body: Expression;
    }
  | { readonly kind: "let"; readonly name: Identifier; readonly value: Expression }
  | {
      readonly kind: "data";
      readonly name: Identifier;
      readonly location: Expression;
      readonly options: readonly Option[];
    }
  | {
      readonly kind: "model";
      readonly name: Identifier;
      readonly base?: Identifier;
      readonly members: readonly Member[];
    }
  | {
      readonly kind: "experiment";
      readonly keyword: ExperimentKeyword;
      readonly name: Identifier;
      readonly model: Identifier;
      readonly clauses: readonly Clause[];
    }
  | Each<"check" | "claim", { readonly label: ExpressionOf<"text">; readonly condition: Expression }>
  | { readonly kind: "report"; readonly title: ExpressionOf<"text">; readonly items: readonly ReportItem[] }
);

export type DeclarationOf<Kind extends Declaration["kind"]> = Extract<Declaration, { kind: Kind }>;

export interface SyntaxTree {
  readonly source: Source;
  readonly declarations: readonly Declaration[];
}
