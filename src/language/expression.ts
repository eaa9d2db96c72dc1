import type { Signature } from "./signature.js";
import type { Span } from "./source.js";

export interface Identifier {
  readonly text: string;
  readonly span: Span;
}

export type BinaryOperator = "+" | "-" | "*" | "/" | "^" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "and" | "or";

export interface Argument {
  /** `sd` in `sd: 1`. A quoted name (`"S&P 500": x`) labels one of a function's repeated arguments. */
  readonly name?: Identifier & { readonly quoted: boolean };
  readonly value: Expression;
}

/** The tree keeps no brackets: precedence puts them back. */
export type Expression = {
  readonly span: Span;
  /** In a process's equation: the process whose `sd:` this is, and whose range it has to keep. */
  readonly spreadOf?: Signature;
  /** There too: the square of its noise, whose mean is 1. */
  readonly isSquaredNoise?: boolean;
} & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "name"; readonly name: string }
  /** `t` */
  | { readonly kind: "time" }
  | { readonly kind: "member"; readonly target: Expression; readonly name: Identifier }
  /** `x[t-1]`, `trader[i]`, `d["Adj Close"]` */
  | { readonly kind: "index"; readonly target: Expression; readonly indices: readonly Expression[] }
  | { readonly kind: "call"; readonly callee: Identifier; readonly args: readonly Argument[] }
  | { readonly kind: "unary"; readonly operator: "-" | "not"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** `a..b` */
  | { readonly kind: "range"; readonly from: Expression; readonly to: Expression }
  /** `left ~ right +- tolerance` */
  | { readonly kind: "near"; readonly left: Expression; readonly right: Expression; readonly tolerance: Expression }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  /** `body for variable in domain if filter`, as the only argument of a call or the only item in square brackets. */
  | {
      readonly kind: "generator";
      readonly body: Expression;
      readonly variable: Identifier;
      readonly domain: Expression;
      readonly filter?: Expression;
    }
  /** Stands where the text did not parse; the error has been reported. */
  | { readonly kind: "invalid" }
);

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

/** The functions that combine the values of a generator, as in `sum(a.demand for a in agents)`. */
export const reductionNames: readonly string[] = ["sum", "product", "mean", "variance", "sd", "min", "max"];
