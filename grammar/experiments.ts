import type { ParserMethod } from "chevrotain";
import type { Expression } from "../src/language/expression.js";
import type { Clause, IndexBinding, Option, Target } from "../src/language/syntax.js";
import { clauseForms } from "./forms.js";
import { ModelParser } from "./models.js";
import * as T from "./tokens.js";

type Rule<Node = Clause> = ParserMethod<[], Node>;

/** What stands inside `simulate`, `sweep`, `impulse` and `estimate`. */
export abstract class ExperimentParser extends ModelParser {
  protected readonly clause: Rule = this.RULE("clause", () =>
    this.OR<Clause>({
      ERR_MSG: "a setting",
      IGNORE_AMBIGUITIES: true,
      DEF: [
        this.introduced(T.keyword.set, this.setClause),
        this.introduced(T.keyword.with, this.withClause),
        this.introduced(T.keyword.feed, this.feed),
        this.introduced(T.keyword.observe, this.observe),
        this.introduced(T.keyword.vary, this.vary),
        this.introduced(T.keyword.measure, this.measure),
        this.introduced(T.keyword.free, this.free),
        this.introduced(T.keyword.series, this.panelSeries),
        { ALT: () => this.SUBRULE(this.setting) },
      ],
    }),
  );

  protected readonly setting: Rule<Option> = this.RULE("setting", () =>
    this.located(() => {
      const name = this.identifier(this.CONSUME(T.Name));
      this.CONSUME(T.Colon);
      return { kind: "option" as const, name, value: this.SUBRULE(this.expression) };
    }),
  );

  private readonly target: Rule<Target> = this.RULE("target", () => ({
    initial: !!this.OPTION({ GATE: () => this.next(T.Name, 2), DEF: () => this.CONSUME(T.keyword.init) }),
    path: this.SUBRULE(this.access),
  }));

  /** Items with commas between them. A comma before `name:`, or before a word and a name or text, starts the next statement. */
  private several<Node>(item: (again: boolean) => Node): Node[] {
    const items = [item(false)];
    this.MANY({
      GATE: () => ![T.Colon, T.Name, T.Text].some((type) => this.next(type, 3)),
      DEF: () => {
        this.CONSUME(T.Comma);
        items.push(item(true));
      },
    });
    return items;
  }

  private readonly setClause: Rule = this.RULE("setClause", () =>
    this.located(() => {
      this.CONSUME(T.keyword.set);
      const target = this.SUBRULE(this.target);
      const value = this.OPTION(() => this.assigned());
      return value ? { kind: "set" as const, target, value } : { kind: "setAll" as const, value: target.path };
    }),
  );

  private readonly withClause: Rule = this.RULE("withClause", () =>
    this.located(() => {
      this.CONSUME(T.keyword.with);
      return {
        kind: "with" as const,
        shocks: this.several((again) => this.identifier(this.consume(Number(again), T.Name))),
      };
    }),
  );

  private supplied(kind: "feed" | "observe"): Clause {
    return this.located(() => {
      this.CONSUME(T.keyword[kind]);
      return { kind, target: this.SUBRULE(this.access), value: this.assigned() };
    });
  }

  private readonly feed: Rule = this.RULE("feed", () => this.supplied("feed"));

  private readonly observe: Rule = this.RULE("observe", () => this.supplied("observe"));

  private readonly vary: Rule = this.RULE("vary", () =>
    this.located(() => {
      this.CONSUME(T.keyword.vary);
      const target = this.SUBRULE(this.target);
      const values = this.OPTION(() => {
        this.CONSUME(T.reserved.in);
        return this.SUBRULE(this.expression);
      });
      const between = () => {
        this.CONSUME(T.keyword.from);
        const low = this.SUBRULE2(this.expression);
        this.CONSUME(T.keyword.to);
        return [low, this.SUBRULE3(this.expression)] as const;
      };
      return { kind: "vary" as const, target, values, range: this.OPTION2({ GATE: () => !values, DEF: between }) };
    }),
  );

  private over(indices: readonly IndexBinding[], body: Expression): Expression {
    return indices.reduceRight((inner, { variable, domain }): Expression => {
      if (domain) return { kind: "generator", body: inner, variable, domain, span: body.span };
      this.reject(variable.span, `The index \`${variable.text}\` has no set.`, `Write \`${variable.text} in SET\`.`);
      return inner;
    }, body);
  }

  private readonly measure: Rule = this.RULE("measure", () =>
    this.located(() => {
      const { name, indices } = this.timeless(T.keyword.measure);
      const body = this.assigned();
      return this.ACTION(() => ({
        kind: "measure" as const,
        name,
        rank: indices.length,
        value: this.over(indices, body),
      }));
    }),
  );

  private readonly free: Rule = this.RULE("free", () =>
    this.located(() => {
      this.CONSUME(T.keyword.free);
      const each = !!this.OPTION({ GATE: () => this.next(T.Name, 2), DEF: () => this.CONSUME(T.keyword.each) });
      return {
        kind: "free" as const,
        each,
        targets: this.several((again) => this.subrule(Number(again), this.access)),
      };
    }),
  );

  private readonly panelSeries: Rule = this.RULE("panelSeries", () =>
    this.located(() => {
      this.CONSUME(T.keyword.series);
      return {
        kind: "series" as const,
        name: this.identifier(this.CONSUME(T.Name)),
        clauses: this.block(this.clause, clauseForms),
      };
    }),
  );
}
