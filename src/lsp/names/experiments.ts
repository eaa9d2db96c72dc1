import { startingWords } from "../../../grammar/rules.js";
import { learnOptions } from "../../language/beliefs.js";
import type { Expression, Identifier } from "../../language/expression.js";
import { childrenOf } from "../../language/format/tree.js";
import type { Parameters } from "../../language/signature.js";
import type { Clause, Learn } from "../../language/syntax.js";
import { accessChain } from "../../language/walk.js";
import { type ExpressionReader, outside, type Scope } from "./expressions.js";
import { declaredAs, type Meaning, membersOf, optionsOf, type Table, tableOf, words } from "./meaning.js";
import type { ModelNames } from "./models.js";

/** What an experiment, a belief or a `learn` takes. Without `clauses`, any statement is offered. */
export interface BlockRules {
  readonly options: Parameters;
  readonly measuring?: readonly string[];
  readonly prefixes?: readonly string[];
  readonly clauses?: readonly string[];
}

type Statement = Clause | Learn;

/** What the statements that take a model's name can be given, for completion. Others take a parameter. */
const fits = new Map([
  ["feed", ["input", "shock", "process"]],
  ["observe", ["definition", "transition", "process"]],
]);

/** The names of an experiment or a belief: its measures and series, and those of its model. */
export class ExperimentNames {
  readonly own: Table;
  readonly model: Table;
  private readonly models: readonly ModelNames[];

  constructor(
    private readonly block: { name: Identifier; model: Identifier; clauses: readonly Statement[] },
    private readonly rules: BlockRules,
    private readonly reader: ExpressionReader,
    modelOf: (name: Identifier) => ModelNames | undefined,
  ) {
    const { clauses, name } = block;
    const variants = clauses.flatMap((clause) =>
      clause.kind === "vary" && clause.values?.kind === "list" ? clause.values.items : [],
    );
    const named = variants.flatMap((item) => (item.kind === "name" ? { text: item.name, span: item.span } : []));
    this.models = [block.model, ...named].flatMap((each) => modelOf(each) ?? []);
    const all = this.models.flatMap(({ scope }) => scope.tables.flatMap((table) => [...table.values()]));
    this.model = tableOf(all.filter(({ name, declarations }) => declarations ?? name === "agents"));
    this.own = tableOf(
      clauses.flatMap((clause) =>
        clause.kind === "measure" || clause.kind === "series" ? declaredAs({ ...clause, owner: name.text }) : [],
      ),
    );
  }

  /** `around` is where its values are read: in a belief, the model that holds it. */
  read(around = outside, clauses = this.block.clauses, rules = this.rules): void {
    const { reader } = this;
    const { links } = reader;
    for (const clause of clauses)
      switch (clause.kind) {
        case "option": {
          const { text } = clause.name;
          const options = Object.entries(rules.options);
          const absent = options.filter(
            ([key]) => !clauses.some((other) => other.kind === "option" && other.name.text === key),
          );
          const keywords = () =>
            rules.clauses
              ? startingWords("beliefClause").filter((word) => rules.clauses?.includes(word))
              : startingWords("clause");
          links.resolve(clause.name, [optionsOf(rules.options)], () => [
            optionsOf(Object.fromEntries(absent)),
            words("keyword", keywords()),
          ]);
          reader.value(
            clause.value,
            new Map(options).get(text),
            rules.measuring?.includes(text) ? this.measuring() : around,
          );
          break;
        }
        case "measure":
          links.resolve(clause.name, [this.own], () => []);
          reader.read(clause.value, this.measuring(clause.name));
          break;
        case "series":
          links.resolve(clause.name, [this.own], () => []);
          this.read(around, clause.clauses);
          break;
        case "learn":
          reader.parts(clause.dates, around);
          this.read(around, clause.clauses, { options: learnOptions.parameters, clauses: ["free"] });
          break;
        case "with":
          for (const name of clause.shocks)
            links.resolve(name, [tableOf(this.models.flatMap(({ shocks }) => [...shocks.values()]))]);
          break;
        case "setAll":
          this.carry(membersOf(reader.read(clause.value, around)), this.model);
          break;
        default:
          for (const [field, child] of childrenOf(clause))
            if (field.startsWith("target"))
              this.target((child.path ?? child) as Expression, child.initial ? "observe" : clause.kind, around);
          reader.parts(
            clause,
            "target" in clause || "targets" in clause ? around : this.measuring(),
            "target",
            "targets",
          );
      }
  }

  /** A name is the model's first, then another measure's, and then the scenario's. */
  private measuring(measure?: Identifier): Scope {
    const isHidden = ({ name, kind }: Meaning) =>
      kind !== "measure" || (name === measure?.text && !!this.reader.namespace.find(measure));
    const holds = () => this.models.map(({ owner }) => owner);
    const prefixes = tableOf((this.rules.prefixes ?? []).map((name) => ({ name, kind: "field", holds })));
    return { tables: [this.model, prefixes, tableOf([...this.own.values()].filter((each) => !isHidden(each)))] };
  }

  private target(path: Expression, statement: string, around: Scope): void {
    const { root, steps } = accessChain(path);
    if (root.kind !== "name") return;
    const kinds = ["agent", ...(fits.get(statement) ?? ["param"])];
    const keywords = words("keyword", statement === "free" ? ["each"] : fits.has(statement) ? [] : ["init"]);
    const offer = () => [tableOf([...this.model.values()].filter(({ kind }) => kinds.includes(kind))), keywords];
    let owners = this.reader.links.resolve({ text: root.name, span: root.span }, [this.model], offer)?.holds?.() ?? [];
    for (const { expression } of steps)
      if (expression.kind === "member") owners = this.reader.member(owners, expression.name, outside);
      else this.reader.parts(expression, around, "target");
  }

  /** `set fit.params` carries values over by name, even from another model. */
  private carry(from: Table, to: Table): void {
    for (const { name, kind, declarations = [], holds } of from.values()) {
      const counterpart = to.get(name);
      if (!counterpart || (kind !== "param" && kind !== "agent")) continue;
      for (const declared of declarations) this.reader.links.join(declared.name, counterpart);
      if (kind === "agent") this.carry(membersOf(holds?.() ?? []), membersOf(counterpart.holds?.() ?? []));
    }
  }
}
