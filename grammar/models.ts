import type { ParserMethod, TokenType } from "chevrotain";
import type { Expression, Identifier } from "../src/language/expression.js";
import type { Span } from "../src/language/source.js";
import type { Change, ChangeOperator, Head, IndexBinding, Member } from "../src/language/syntax.js";
import { ExpressionParser } from "./expressions.js";
import { changeForm, memberForms } from "./forms.js";
import * as T from "./tokens.js";

type Rule<Node = Member> = ParserMethod<[], Node>;

interface TimedHead extends Omit<Head, "span"> {
  /** A last index that is no `name` or `name in set`. */
  readonly time?: Expression;
}

function isNextStep(time: Expression): boolean {
  if (time.kind !== "binary" || time.operator !== "+") return false;
  return time.left.kind === "time" && time.right.kind === "number" && time.right.value === 1;
}

/** What stands inside `model { }`. */
export abstract class ModelParser extends ExpressionParser {
  protected abstract readonly belief: Rule;

  protected reject(span: Span, message: string, help: string): void {
    this.problems.push({ code: "H104", message, help, span });
  }

  /** A keyword starts a statement unless it is itself being defined, as in `input = 1` or `from: 3`. */
  protected introduced<Node>(word: TokenType, rule: Rule<Node>) {
    const isDefined = () => [T.Equals, T.OpenBracket, T.Colon].some((type) => this.next(type, 2));
    return { GATE: () => this.next(word) && !isDefined(), ALT: () => this.SUBRULE(rule) };
  }

  protected assigned(): Expression {
    this.CONSUME7(T.Equals);
    return this.SUBRULE7(this.expression);
  }

  protected base(): Identifier | undefined {
    return this.OPTION7(() => {
      this.CONSUME7(T.keyword.extends);
      return this.identifier(this.CONSUME7(T.Name));
    });
  }

  protected readonly member: Rule = this.RULE("member", () =>
    this.OR<Member>({
      ERR_MSG: "a declaration or an equation",
      IGNORE_AMBIGUITIES: true,
      DEF: [
        this.introduced(T.keyword.param, this.param),
        this.introduced(T.keyword.init, this.initial),
        this.introduced(T.keyword.shock, this.shock),
        this.introduced(T.keyword.process, this.process),
        this.introduced(T.keyword.input, this.inputSeries),
        this.introduced(T.keyword.set, this.namedSet),
        this.introduced(T.keyword.agent, this.agent),
        this.introduced(T.keyword.role, this.role),
        this.introduced(T.keyword.switching, this.switching),
        this.introduced(T.keyword.solve, this.solve),
        this.introduced(T.keyword.belief, this.belief),
        this.introduced(T.keyword.prior, this.prior),
        this.introduced(T.keyword.restrict, this.restriction),
        this.introduced(T.keyword.stop, this.stop),
        { ALT: () => this.SUBRULE(this.equation) },
      ],
    }),
  );

  private readonly head: Rule<TimedHead> = this.RULE("head", () => {
    const name = this.identifier(this.CONSUME(T.Name));
    const indices: IndexBinding[] = [];
    let time: Expression | undefined;
    const index = () => {
      const index = this.SUBRULE(this.expression);
      const domain = this.OPTION2(() => {
        this.CONSUME(T.reserved.in);
        return this.SUBRULE2(this.expression);
      });
      this.ACTION(() => {
        if (time) this.reject(time.span, "The time index comes last.", "Write it as `x[k in assets, t+1]`.");
        if (index.kind === "name") indices.push({ variable: { text: index.name, span: index.span }, domain });
        else if (domain)
          this.reject(
            index.span,
            "Only an index of an array runs over a set.",
            "For a stretch of time, write `if 10 <= t <= 20 then … else …`.",
          );
        else time = index;
      });
    };
    this.OPTION(() => this.separated(T.OpenBracket, index, T.CloseBracket));
    return { name, indices, time };
  });

  protected timeless(word: TokenType): Omit<Head, "span"> {
    const { image } = this.CONSUME(word);
    const { name, indices, time } = this.SUBRULE(this.head);
    if (time)
      this.reject(
        time.span,
        `\`${image}\` takes no time index and no single element.`,
        `Write \`${image} ${name.text}\`, or \`${name.text}[k in assets]\` for an array.${image === "init" ? ` For a lag with a start of its own, make it a state: \`before[t+1] = ${name.text}\`, with \`init before\`.` : ""}`,
      );
    return { name, indices };
  }

  /** A head of a kind that has no arrays. */
  private single(head: Omit<Head, "span">, noun: string, help: string): Omit<Head, "span"> {
    const index = head.indices?.[0];
    if (index) this.reject(index.variable.span, `${noun} takes no indices.`, help);
    return head;
  }

  private readonly equation: Rule = this.RULE("equation", () =>
    this.located(() => {
      const { name, indices, time } = this.SUBRULE(this.head);
      const next = !!time && isNextStep(time);
      if (time && !next && time.kind !== "time")
        this.reject(
          time.span,
          "An equation defines `x` or `x[t+1]`, and nothing else.",
          `Shift it so that its left side is \`${name.text}\` or \`${name.text}[t+1]\`; a starting value is \`init ${name.text} = …\`.`,
        );
      return { kind: next ? ("transition" as const) : ("definition" as const), name, indices, value: this.assigned() };
    }),
  );

  private interval(): readonly [Expression, Expression] | undefined {
    return this.OPTION(() => {
      this.CONSUME(T.reserved.in);
      this.CONSUME(T.OpenBracket);
      const lower = this.SUBRULE(this.expression);
      this.CONSUME(T.Comma);
      const upper = this.SUBRULE2(this.expression);
      this.CONSUME(T.CloseBracket);
      return [lower, upper] as const;
    });
  }

  /** `left = right`, or the same with `==`. */
  private readonly equality: Rule<Expression> = this.RULE("equality", () =>
    this.located(() => {
      const left = this.SUBRULE(this.expression);
      if (left.kind === "binary" && left.operator === "==" && !this.next(T.Equals)) return left;
      return { kind: "binary" as const, operator: "==" as const, left, right: this.assigned() };
    }),
  );

  private readonly solve: Rule = this.RULE("solve", () =>
    this.located(() => {
      const head = this.timeless(T.keyword.solve);
      const range = this.interval();
      const guess = this.OPTION2(() => {
        this.CONSUME(T.keyword.from);
        return this.SUBRULE3(this.expression);
      });
      this.CONSUME(T.keyword.such);
      this.CONSUME(T.keyword.that);
      this.OPTION3(() => this.CONSUME(T.Newline));
      return { kind: "definition" as const, ...head, value: this.SUBRULE(this.equality), solving: { range, guess } };
    }),
  );

  private readonly stop: Rule = this.RULE("stop", () =>
    this.located(() => {
      const name = { ...this.identifier(this.CONSUME(T.keyword.stop)), text: "stopped" };
      this.CONSUME(T.keyword.when);
      return { kind: "definition" as const, name, indices: [], value: this.SUBRULE(this.expression), stops: true };
    }),
  );

  private readonly param: Rule = this.RULE("param", () =>
    this.located(() => {
      const head = this.timeless(T.keyword.param);
      const value = this.assigned();
      const bounds = this.interval();
      return {
        kind: "param" as const,
        ...head,
        value,
        bounds,
        description: this.OPTION2(() => this.SUBRULE(this.text).value),
      };
    }),
  );

  private drawn() {
    this.CONSUME(T.Tilde);
    return this.SUBRULE(this.call);
  }

  private readonly prior: Rule = this.RULE("prior", () =>
    this.located(() => ({
      kind: "prior" as const,
      ...this.timeless(T.keyword.prior),
      law: this.drawn(),
      range: this.interval(),
    })),
  );

  private readonly restriction: Rule = this.RULE("restriction", () =>
    this.located(() => ({
      kind: "restriction" as const,
      name: this.identifier(this.CONSUME(T.keyword.restrict)),
      indices: [],
      condition: this.SUBRULE(this.expression),
    })),
  );

  private readonly initial: Rule = this.RULE("initial", () =>
    this.located(() => {
      const head = this.timeless(T.keyword.init);
      const start = () => ({ kind: "start" as const, ...head, value: this.assigned() });
      const randomStart = () => ({ kind: "randomStart" as const, ...head, law: this.drawn() });
      return this.OR<ReturnType<typeof start | typeof randomStart>>({
        ERR_MSG: "`=` or `~`",
        DEF: [{ ALT: start }, { ALT: randomStart }],
      });
    }),
  );

  private readonly shock: Rule = this.RULE("shock", () =>
    this.located(() => {
      const head = this.timeless(T.keyword.shock);
      const random = () => ({ kind: "shock" as const, ...head, law: this.drawn() });
      const scheduled = () => ({
        kind: "scheduled" as const,
        ...this.single(
          head,
          "A scheduled shock",
          "Name an array inside it to change every element, or declare it in a family.",
        ),
        ...this.SUBRULE(this.schedule),
        changes: this.block(this.change, changeForm),
      });
      return this.OR<ReturnType<typeof random | typeof scheduled>>({
        ERR_MSG: "`~`, `at` or `during`",
        DEF: [{ ALT: random }, { ALT: scheduled }],
      });
    }),
  );

  private readonly schedule: Rule<{ from: Expression; to?: Expression }> = this.RULE("schedule", () => {
    const at = () => {
      this.CONSUME(T.keyword.at);
      return { from: this.SUBRULE(this.sum) };
    };
    const during = () => {
      this.CONSUME(T.keyword.during);
      const from = this.SUBRULE2(this.sum);
      this.CONSUME(T.DotDot);
      return { from, to: this.SUBRULE3(this.sum) };
    };
    return this.OR([{ ALT: at }, { ALT: during }]);
  });

  private readonly change: Rule<Change> = this.RULE("change", () => ({
    target: this.SUBRULE(this.access),
    operator: this.CONSUME(T.Change).image.replace("\u2212", "-") as ChangeOperator,
    value: this.SUBRULE(this.expression),
  }));

  private readonly process: Rule = this.RULE("process", () =>
    this.located(() => {
      const head = this.timeless(T.keyword.process);
      this.CONSUME(T.Equals);
      return { kind: "process" as const, ...head, law: this.SUBRULE(this.call) };
    }),
  );

  private readonly inputSeries: Rule = this.RULE("inputSeries", () =>
    this.located(() => ({ kind: "input" as const, ...this.timeless(T.keyword.input) })),
  );

  private readonly namedSet: Rule = this.RULE("namedSet", () =>
    this.located(() => ({
      kind: "set" as const,
      ...this.single(
        this.timeless(T.keyword.set),
        "A set",
        "Write the range where it is used, as in `x[k in 1..3, j in 1..k]`.",
      ),
      value: this.assigned(),
    })),
  );

  private group(kind: "agent" | "role"): Member {
    const checked = (head: Omit<Head, "span">) =>
      kind === "role" ? this.single(head, "A role", "Give them to the agent that extends it.") : head;
    return this.located(() => ({
      kind,
      ...checked(this.timeless(T.keyword[kind])),
      base: this.base(),
      members: this.block(this.member, memberForms),
    }));
  }

  private readonly agent: Rule = this.RULE("agent", () => this.group("agent"));

  private readonly role: Rule = this.RULE("role", () => this.group("role"));

  private readonly switching: Rule = this.RULE("switching", () =>
    this.located(() => ({
      kind: "switching" as const,
      name: this.identifier(this.CONSUME(T.keyword.switching)),
      indices: [],
      rule: this.SUBRULE(this.call),
    })),
  );
}
