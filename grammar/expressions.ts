import type { IToken, ParserMethod, TokenType } from "chevrotain";
import type { Argument, BinaryOperator, Expression, ExpressionOf } from "../src/language/expression.js";
import { joinSpans } from "../src/language/source.js";
import { StatementParser } from "./base.js";
import { tokenSpan } from "./lexer.js";
import * as T from "./tokens.js";

type Rule<Node = Expression> = ParserMethod<[], Node>;

const plainSigns = new Map([
  ["≤", "<="],
  ["≥", ">="],
  ["≠", "!="],
]);

function operatorOf({ tokenType, image }: IToken): BinaryOperator {
  return (
    tokenType === T.Minus ? "-" : tokenType === T.Times ? "*" : (plainSigns.get(image) ?? image)
  ) as BinaryOperator;
}

function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right, span: joinSpans(left.span, right.span) };
}

/** Only `\"` and `\\` are escapes, so that Windows paths and LaTeX read as they are written. */
export function unescapeText(raw: string): string {
  return raw.replace(/\\(["\\])/g, "$1");
}

/** Expressions, from the loosest operator to the tightest. */
export abstract class ExpressionParser extends StatementParser {
  private leftToRight(operator: TokenType, operand: Rule): Expression {
    let left = this.SUBRULE(operand);
    this.MANY(() => {
      const token = this.CONSUME(operator);
      const right = this.SUBRULE2(operand);
      left = this.ACTION(() => binary(operatorOf(token), left, right));
    });
    return left;
  }

  private prefixed(token: TokenType, operator: "-" | "not", operand: Rule): Expression {
    return this.located(() => {
      this.CONSUME(token);
      return { kind: "unary" as const, operator, operand: this.SUBRULE(operand) };
    });
  }

  protected readonly expression: Rule = this.RULE("expression", () =>
    this.leftToRight(T.reserved.or, this.conjunction),
  );

  private readonly conjunction: Rule = this.RULE("conjunction", () => this.leftToRight(T.reserved.and, this.negation));

  private readonly negation: Rule = this.RULE("negation", () =>
    this.OR({
      ERR_MSG: "a value",
      DEF: [
        { ALT: () => this.prefixed(T.reserved.not, "not", this.negation) },
        { ALT: () => this.SUBRULE(this.comparison) },
      ],
    }),
  );

  /** `a < b < c` means what it does on paper. */
  private readonly comparison: Rule = this.RULE("comparison", () => {
    let left = this.SUBRULE(this.range);
    let chain: Expression | undefined;
    this.MANY(() => {
      const token = this.CONSUME(T.Comparison);
      const right = this.SUBRULE2(this.range);
      this.ACTION(() => {
        const link = binary(operatorOf(token), left, right);
        [chain, left] = [chain ? binary("and", chain, link) : link, right];
      });
    });
    const subject = chain ?? left;
    const near = this.OPTION((): Expression => {
      this.CONSUME(T.Tilde);
      const right = this.SUBRULE3(this.range);
      this.CONSUME(T.PlusMinus);
      const tolerance = this.SUBRULE(this.sum);
      return this.ACTION(() => ({
        kind: "near",
        left: subject,
        right,
        tolerance,
        span: joinSpans(subject.span, tolerance.span),
      }));
    });
    return near ?? subject;
  });

  private readonly range: Rule = this.RULE("range", () => {
    const from = this.SUBRULE(this.sum);
    const range = this.OPTION((): Expression => {
      this.CONSUME(T.DotDot);
      const to = this.SUBRULE2(this.sum);
      return this.ACTION(() => ({ kind: "range", from, to, span: joinSpans(from.span, to.span) }));
    });
    return range ?? from;
  });

  protected readonly sum: Rule = this.RULE("sum", () => this.leftToRight(T.Additive, this.product));

  private readonly product: Rule = this.RULE("product", () => this.leftToRight(T.Multiplicative, this.signed));

  private readonly signed: Rule = this.RULE("signed", () =>
    this.OR({
      ERR_MSG: "a value",
      DEF: [
        { ALT: () => this.prefixed(T.Minus, "-", this.signed) },
        {
          ALT: () => {
            this.CONSUME(T.Plus);
            return this.SUBRULE2(this.signed);
          },
        },
        { ALT: () => this.SUBRULE(this.conditional) },
        { ALT: () => this.SUBRULE(this.power) },
      ],
    }),
  );

  private readonly conditional: Rule = this.RULE("conditional", () =>
    this.located(() => {
      this.CONSUME(T.reserved.if);
      const condition = this.SUBRULE(this.expression);
      this.CONSUME(T.reserved.then);
      const whenTrue = this.SUBRULE2(this.expression);
      this.CONSUME(T.reserved.else);
      return { kind: "if" as const, condition, whenTrue, whenFalse: this.SUBRULE3(this.expression) };
    }),
  );

  private readonly power: Rule = this.RULE("power", () => {
    const base = this.SUBRULE(this.access);
    const power = this.OPTION(() => {
      this.CONSUME(T.Caret);
      const exponent = this.SUBRULE(this.signed);
      return this.ACTION(() => binary("^", base, exponent));
    });
    return power ?? base;
  });

  protected readonly access: Rule = this.RULE("access", () => {
    const first = this.LA(1);
    let target = this.SUBRULE(this.primary);
    const member = () => {
      this.CONSUME(T.Dot);
      const token = this.OR2({
        ERR_MSG: "a name",
        DEF: [{ ALT: () => this.CONSUME(T.Name) }, { ALT: () => this.CONSUME(T.reserved.t) }],
      });
      target = this.ACTION(() => ({ kind: "member", target, name: this.identifier(token), span: this.since(first) }));
    };
    const index = () => {
      const indices: Expression[] = [];
      this.CONSUME(T.OpenBracket);
      this.AT_LEAST_ONE_SEP({
        SEP: T.Comma,
        ERR_MSG: "an index",
        DEF: () => indices.push(this.SUBRULE(this.expression)),
      });
      this.CONSUME(T.CloseBracket);
      target = this.ACTION(() => ({ kind: "index", target, indices, span: this.since(first) }));
    };
    this.MANY(() => this.OR([{ ALT: member }, { ALT: index }]));
    return target;
  });

  private readonly primary: Rule = this.RULE("primary", () => {
    const leaf = <Node>(type: TokenType, make: (token: IToken) => Node) => ({
      ALT: () => this.located(() => make(this.CONSUME(type))),
    });
    const number = (value: number) => ({ kind: "number" as const, value });
    return this.OR<Expression>({
      ERR_MSG: "a value",
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => this.next(T.OpenParen, 2), ALT: () => this.SUBRULE(this.call) },
        leaf(T.Name, (token) => ({ kind: "name" as const, name: this.identifier(token).text })),
        leaf(T.NumberLiteral, ({ image }) => number(Number(image.replaceAll("_", "").replace("\u2212", "-")))),
        leaf(T.reserved.true, () => number(1)),
        leaf(T.reserved.false, () => number(0)),
        leaf(T.reserved.t, () => ({ kind: "time" as const })),
        { ALT: () => this.SUBRULE(this.text) },
        { ALT: () => this.SUBRULE(this.list) },
        { ALT: () => this.SUBRULE(this.bracketed) },
      ],
    });
  });

  private readonly bracketed: Rule = this.RULE("bracketed", () =>
    this.located(() => {
      this.CONSUME(T.OpenParen);
      const inner = this.SUBRULE(this.expression);
      this.CONSUME(T.CloseParen);
      return inner;
    }),
  );

  protected readonly text: Rule<ExpressionOf<"text">> = this.RULE("text", () => {
    const token = this.CONSUME(T.Text);
    const value = token.tokenType === T.LongText ? token.image.slice(3, -3) : unescapeText(token.image.slice(1, -1));
    return { kind: "text" as const, value, span: tokenSpan(this.source, token) };
  });

  /** Items between `open` and `close`, with commas between them and perhaps after the last. */
  protected separated<Node>(open: TokenType, item: () => Node, close: TokenType): Node[] {
    const items: Node[] = [];
    this.CONSUME8(open);
    this.MANY8({
      GATE: () => items.length === 0 || this.next(T.Comma, 0),
      DEF: () => {
        items.push(item());
        this.OPTION8(() => this.CONSUME8(T.Comma));
      },
    });
    this.CONSUME8(close);
    return items;
  }

  protected readonly list: Rule<ExpressionOf<"list">> = this.RULE("list", () =>
    this.located(() => ({
      kind: "list" as const,
      items: this.separated(T.OpenBracket, () => this.SUBRULE(this.item), T.CloseBracket),
    })),
  );

  protected readonly call: Rule<ExpressionOf<"call">> = this.RULE("call", () =>
    this.located(() => ({
      kind: "call" as const,
      callee: this.identifier(this.CONSUME(T.Name)),
      args: this.separated(T.OpenParen, () => this.SUBRULE(this.argument), T.CloseParen),
    })),
  );

  private readonly argument: Rule<Argument> = this.RULE("argument", () => {
    const quoted = () => {
      const { value, span } = this.SUBRULE(this.text);
      return { text: value, span, quoted: true };
    };
    const name = this.OPTION({
      GATE: () => this.next(T.Colon, 2),
      DEF: () => {
        const name = this.OR([
          { ALT: () => ({ ...this.identifier(this.CONSUME(T.Name)), quoted: false }) },
          { ALT: quoted },
        ]);
        this.CONSUME(T.Colon);
        return name;
      },
    });
    return { name, value: this.SUBRULE(this.item) };
  });

  /** An expression, or a generator: `body for name in domain if filter`. */
  private readonly item: Rule = this.RULE("item", () => {
    const first = this.LA(1);
    const body = this.SUBRULE(this.expression);
    const generator = this.OPTION((): Expression => {
      this.CONSUME(T.reserved.for);
      const variable = this.identifier(this.CONSUME(T.Name));
      this.CONSUME(T.reserved.in);
      const domain = this.SUBRULE2(this.expression);
      const filter = this.OPTION2(() => {
        this.CONSUME(T.reserved.if);
        return this.SUBRULE3(this.expression);
      });
      return this.ACTION(() => ({ kind: "generator", body, variable, domain, filter, span: this.since(first) }));
    });
    return generator ?? body;
  });
}
