import type { IToken, ParserMethod } from "chevrotain";
import type { Expression } from "../src/language/expression.js";
import type { Problem } from "../src/language/problem.js";
import type { Source } from "../src/language/source.js";
import type { Declaration, ExperimentKeyword, Option, ReportItem } from "../src/language/syntax.js";
import { BeliefParser } from "./beliefs.js";
import { clauseForms, declarationForms, itemForms, memberForms, optionForm } from "./forms.js";
import * as T from "./tokens.js";

type Rule<Node = Declaration> = ParserMethod<[], Node>;

/** A whole file. `validate` runs Chevrotain's checks of the grammar itself, which only a test needs. */
export class HamletParser extends BeliefParser {
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  parseFile(source: Source, tokens: IToken[]): { declarations: Declaration[]; problems: Problem[] } {
    this.start(source, tokens);
    return { declarations: this.file(), problems: this.problems };
  }

  parseExpression(source: Source, tokens: IToken[]): { expression?: Expression; problems: Problem[] } {
    this.start(source, tokens);
    const expression = this.expression();
    const [error] = this.errors;
    if (!error) return { expression, problems: this.problems };
    this.complain(error.message, error.token, "Write one expression here.");
    return { problems: this.problems };
  }

  private readonly file: Rule<Declaration[]> = this.RULE("file", () =>
    this.statements(this.declaration, declarationForms, false),
  );

  private readonly declaration: Rule = this.RULE("declaration", () =>
    this.OR<Declaration>({
      ERR_MSG: "a declaration",
      DEF: [this.use, this.fn, this.let, this.data, this.model, this.experiment, this.verdict, this.report].map(
        (rule) => ({
          ALT: () => this.SUBRULE(rule),
        }),
      ),
    }),
  );

  private oneOf<const Word extends keyof typeof T.keyword>(words: readonly Word[]): Word {
    return this.OR(words.map((word) => ({ ALT: () => this.CONSUME(T.keyword[word]).image as Word })));
  }

  private named(word: keyof typeof T.keyword) {
    this.CONSUME(T.keyword[word]);
    return this.identifier(this.CONSUME(T.Name));
  }

  private options(): Option[] {
    const follows = () => this.next(T.OpenBrace) || this.next(T.OpenBrace, 2);
    return this.OPTION({ GATE: follows, DEF: () => this.block(this.setting, optionForm) }) ?? [];
  }

  private readonly use: Rule = this.RULE("use", () =>
    this.located(() => {
      this.CONSUME(T.keyword.use);
      return { kind: "use" as const, path: this.SUBRULE(this.text) };
    }),
  );

  private readonly fn: Rule = this.RULE("fn", () =>
    this.located(() => ({
      kind: "fn" as const,
      name: this.named("fn"),
      parameters: this.separated(T.OpenParen, () => this.identifier(this.CONSUME2(T.Name)), T.CloseParen),
      body: this.assigned(),
    })),
  );

  private readonly let: Rule = this.RULE("let", () =>
    this.located(() => ({ kind: "let" as const, name: this.named("let"), value: this.assigned() })),
  );

  private readonly data: Rule = this.RULE("data", () =>
    this.located(() => {
      const name = this.named("data");
      this.CONSUME(T.keyword.from);
      return { kind: "data" as const, name, location: this.SUBRULE(this.expression), options: this.options() };
    }),
  );

  private readonly model: Rule = this.RULE("model", () =>
    this.located(() => ({
      kind: "model" as const,
      name: this.named("model"),
      base: this.base(),
      members: this.block(this.member, memberForms),
    })),
  );

  private readonly experiment: Rule = this.RULE("experiment", () =>
    this.located(() => ({
      kind: "experiment" as const,
      keyword: this.oneOf<ExperimentKeyword>(["simulate", "sweep", "impulse", "estimate"]),
      name: this.identifier(this.CONSUME2(T.Name)),
      model: this.named("of"),
      clauses: this.block(this.clause, clauseForms),
    })),
  );

  private readonly verdict: Rule = this.RULE("verdict", () =>
    this.located(() => {
      const kind = this.oneOf(["check", "claim"]);
      const label = this.SUBRULE(this.text);
      this.CONSUME(T.Colon);
      this.OPTION(() => this.CONSUME(T.Newline));
      return { kind, label, condition: this.SUBRULE(this.expression) };
    }),
  );

  private readonly report: Rule = this.RULE("report", () =>
    this.located(() => {
      this.CONSUME(T.keyword.report);
      return { kind: "report" as const, title: this.SUBRULE(this.text), items: this.block(this.reportItem, itemForms) };
    }),
  );

  private readonly reportItem: Rule<ReportItem> = this.RULE("reportItem", () =>
    this.located(() => {
      const worded = () => ({
        kind: this.oneOf(["text", "section", "equations", "plot", "table"]),
        value: this.SUBRULE(this.expression),
      });
      const item = this.OR2<Pick<ReportItem, "kind" | "value">>({
        ERR_MSG: "a report item",
        IGNORE_AMBIGUITIES: true,
        DEF: [
          { ALT: worded },
          { GATE: () => this.next(T.OpenParen, 2), ALT: () => ({ kind: "show", value: this.SUBRULE(this.call) }) },
        ],
      });
      return { ...item, options: this.options() };
    }),
  );
}
