import { startingWords } from "../../../grammar/rules.js";
import type { ExperimentKind } from "../../experiments/kind.js";
import type { Expression, Identifier } from "../../language/expression.js";
import { childrenOf } from "../../language/format/tree.js";
import type { Clause, DeclarationOf } from "../../language/syntax.js";
import { accessChain } from "../../language/walk.js";
import { kindOf, methodOption } from "../reference.js";
import { type ExpressionReader, outside, type Scope } from "./expressions.js";
import { declaredAs, type Meaning, membersOf, optionsOf, type Table, tableOf, words } from "./meaning.js";
import type { ModelNames } from "./models.js";

/** What the statements that take a model's name can be given, for completion. */
const fits = new Map([
  ["feed", ["input", "shock", "process"]],
  ["observe", ["definition", "transition", "process"]],
]);

/** The names of one experiment: its measures and series, and those of its model. */
export class ExperimentNames {
  readonly own: Table;
  readonly model: Table;
  private readonly models: readonly ModelNames[];
  private readonly kind?: ExperimentKind;

  constructor(
    private readonly declaration: DeclarationOf<"experiment">,
    private readonly reader: ExpressionReader,
    modelOf: (name: Identifier) => ModelNames | undefined,
  ) {
    const { clauses, name } = declaration;
    const variants = clauses.flatMap((clause) =>
      clause.kind === "vary" && clause.values?.kind === "list" ? clause.values.items : [],
    );
    const named = variants.flatMap((item) => (item.kind === "name" ? { text: item.name, span: item.span } : []));
    this.models = [declaration.model, ...named].flatMap((each) => modelOf(each) ?? []);
    this.kind = kindOf(declaration);
    const all = [...membersOf(this.models.map(({ owner }) => owner)).values()];
    this.model = tableOf(all.filter(({ kind }) => kind !== "role" && kind !== "set"));
    this.own = tableOf(
      clauses.flatMap((clause) =>
        clause.kind === "measure" || clause.kind === "series" ? declaredAs({ ...clause, owner: name.text }) : [],
      ),
    );
  }

  read(clauses: readonly Clause[] = this.declaration.clauses): void {
    const { reader, kind } = this;
    const { links } = reader;
    for (const clause of clauses)
      switch (clause.kind) {
        case "option": {
          const parameters = { ...(this.declaration.keyword === "estimate" && methodOption), ...kind?.options };
          const { text } = clause.name;
          const absent = Object.entries(parameters).filter(
            ([key]) => !clauses.some((other) => other.kind === "option" && other.name.text === key),
          );
          const keywords = () =>
            startingWords("clause").filter((word) => kind?.clauses.some((each) => each === word) ?? true);
          links.resolve(clause.name, [optionsOf(parameters)], () => [
            optionsOf(Object.fromEntries(absent)),
            words("keyword", keywords()),
          ]);
          const scope = kind?.measuring?.includes(text) ? this.measuring() : outside;
          reader.value(clause.value, new Map(Object.entries(parameters)).get(text), scope);
          break;
        }
        case "measure":
          links.resolve(clause.name, [this.own], () => []);
          reader.read(clause.value, this.measuring(clause.name));
          break;
        case "series":
          links.resolve(clause.name, [this.own], () => []);
          this.read(clause.clauses);
          break;
        case "with":
          for (const name of clause.shocks)
            links.resolve(name, [tableOf(this.models.flatMap(({ shocks }) => [...shocks.values()]))]);
          break;
        case "setAll":
          this.carry(membersOf(reader.read(clause.value, outside)), this.model);
          break;
        default:
          for (const [field, child] of childrenOf(clause))
            if (field.startsWith("target"))
              this.target((child.path ?? child) as Expression, child.initial ? "observe" : clause.kind);
          reader.parts(
            clause,
            "target" in clause || "targets" in clause ? outside : this.measuring(),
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
    const prefixes = tableOf((this.kind?.prefixes ?? []).map((name) => ({ name, kind: "field", holds })));
    return { tables: [this.model, prefixes, tableOf([...this.own.values()].filter((each) => !isHidden(each)))] };
  }

  private target(path: Expression, statement: string): void {
    const { root, steps } = accessChain(path);
    if (root.kind !== "name") return;
    const kinds = ["agent", ...(fits.get(statement) ?? ["param"])];
    const offer = () => [tableOf([...this.model.values()].filter(({ kind }) => kinds.includes(kind)))];
    let owners = this.reader.links.resolve({ text: root.name, span: root.span }, [this.model], offer)?.holds?.() ?? [];
    for (const { expression } of steps)
      if (expression.kind === "member") owners = this.reader.member(owners, expression.name, outside);
      else this.reader.parts(expression, outside, "target");
  }

  /** `set fit.params` carries values over by name, even from another model. */
  private carry(from: Table, to: Table): void {
    for (const { name, kind, declarations = [], holds } of from.values()) {
      const counterpart = to.get(name);
      if (!counterpart) continue;
      for (const declared of kind === "param" || kind === "agent" ? declarations : [])
        this.reader.links.join(declared.name, counterpart);
      if (kind === "agent") this.carry(membersOf(holds?.() ?? []), membersOf(counterpart.holds?.() ?? []));
    }
  }
}
