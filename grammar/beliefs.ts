import type { ParserMethod } from "chevrotain";
import type { Clause, Learn, Member } from "../src/language/syntax.js";
import { ExperimentParser } from "./experiments.js";
import { beliefForms, learnForms } from "./forms.js";
import * as T from "./tokens.js";

type Rule<Node = Member> = ParserMethod<[], Node>;

/** A `belief` stands in a model, but is written like an experiment on another. */
export abstract class BeliefParser extends ExperimentParser {
  protected readonly belief: Rule = this.RULE("belief", () =>
    this.located(() => {
      this.CONSUME(T.keyword.belief);
      const name = this.identifier(this.CONSUME(T.Name));
      this.CONSUME(T.keyword.of);
      const model = this.identifier(this.CONSUME2(T.Name));
      return { kind: "belief" as const, name, indices: [], model, clauses: this.block(this.beliefClause, beliefForms) };
    }),
  );

  private readonly beliefClause: Rule<Clause | Learn> = this.RULE("beliefClause", () =>
    this.OR<Clause | Learn>({
      ERR_MSG: "a setting",
      IGNORE_AMBIGUITIES: true,
      DEF: [this.introduced(T.keyword.learn, this.learn), { ALT: () => this.SUBRULE(this.clause) }],
    }),
  );

  private readonly dates: Rule<Learn["dates"]> = this.RULE("dates", () => {
    const at = () => {
      this.CONSUME(T.keyword.at);
      return { at: this.SUBRULE(this.expression) };
    };
    const every = () => {
      this.CONSUME(T.keyword.every);
      const every = this.SUBRULE(this.sum);
      const from = this.OPTION(() => {
        this.CONSUME(T.keyword.from);
        return this.SUBRULE2(this.sum);
      });
      const to = this.OPTION2(() => {
        this.CONSUME(T.keyword.to);
        return this.SUBRULE3(this.sum);
      });
      return { every, from, to };
    };
    return this.OR<Learn["dates"]>({ ERR_MSG: "`at` or `every`", DEF: [{ ALT: at }, { ALT: every }] });
  });

  private readonly learn: Rule<Learn> = this.RULE("learn", () =>
    this.located(() => {
      const word = this.identifier(this.CONSUME(T.keyword.learn));
      const dates = this.SUBRULE(this.dates);
      return { kind: "learn" as const, word, dates, clauses: this.block(this.clause, learnForms) };
    }),
  );
}
