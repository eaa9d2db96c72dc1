import { startingWords } from "../../../grammar/rules.js";
import { dataOptions } from "../../data/options.js";
import { beliefOptions, beliefPrefixes } from "../../language/beliefs.js";
import { Diagnostics } from "../../language/diagnostics.js";
import type { Identifier } from "../../language/expression.js";
import type { Parameters } from "../../language/signature.js";
import type { Source } from "../../language/source.js";
import type { Declaration, DeclarationOf, MemberOf, Option } from "../../language/syntax.js";
import { descendants } from "../../language/walk.js";
import { resolveExperiment } from "../../scenario/experiments.js";
import type { Unit } from "../../scenario/files.js";
import { type Named, Namespace } from "../../scenario/namespace.js";
import { itemOptions } from "../../scenario/report.js";
import { Resolver } from "../../scenario/resolve.js";
import { kindOf, methodOption } from "../reference.js";
import { ExperimentNames } from "./experiments.js";
import { ExpressionReader, outside, type Scope } from "./expressions.js";
import { Links } from "./links.js";
import { declaredAs, layered, type Owner, once, optionsOf, type Table, tableOf, words } from "./meaning.js";
import { ModelNames } from "./models.js";
import { resultsOf } from "./results.js";

const dataSet: Owner = { members: () => words("field", ["date"]), isData: true };

function kept<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

/** Reads a scenario and the files that it uses. It evaluates nothing, and goes on past every error. */
class ScenarioReader extends ExpressionReader {
  private readonly tables = new Map<Source, Table>();
  private readonly held = new Map<Named, readonly Owner[]>();
  private readonly models = new Map<Declaration, ModelNames | undefined>();
  private readonly experiments = new Map<Declaration, ExperimentNames>();

  private readonly modelNamed = (name: Identifier) => this.modelOf(this.namespace.find(name));

  believed({ model }: MemberOf<"belief">): readonly Owner[] {
    const owner = this.modelNamed(model)?.owner;
    if (!owner) return [];
    const prefixes = tableOf(beliefPrefixes.map((name) => ({ name, kind: "field", holds: () => [owner] })));
    return [{ members: once(() => layered(words("field", ["loglik"]), owner.members(), prefixes)) }];
  }

  belief(belief: MemberOf<"belief">, scope: Scope): void {
    const rules = {
      options: beliefOptions.parameters,
      measuring: ["diffuse"],
      clauses: ["observe", "feed", "set", "learn"],
    };
    this.modelName(belief.model);
    new ExperimentNames(belief, rules, this, this.modelNamed).read(scope);
  }

  globals(source: Source): Table {
    const meaningOf = (named: Named) => {
      const description = named.kind === "experiment" ? kindOf(named)?.about : undefined;
      return declaredAs({ ...named, description }, () => this.holds(named));
    };
    return kept(this.tables, source, () => tableOf([...this.namespace.values(source).values()].map(meaningOf)));
  }

  readAll(): void {
    const all = this.namespace.units.flatMap(({ declarations }) => declarations);
    for (const declaration of all) this.diagnostics.attempt(declaration.span, () => this.declaration(declaration));
    for (const fn of all)
      if (fn.kind === "fn" && !this.called.has(fn))
        this.diagnostics.attempt(fn.span, () => this.apply(fn, new Map(), outside));
  }

  private holds(named: Named): readonly Owner[] {
    const known = this.held.get(named);
    if (known) return known;
    // A cycle is the checker's to report.
    this.held.set(named, []);
    this.held.set(named, this.ownersOf(named));
    return this.holds(named);
  }

  private ownersOf(named: Named): readonly Owner[] {
    if (named.kind === "let") return this.read(named.value, outside);
    if (named.kind === "data") return [dataSet];
    if (named.kind === "model") return [this.modelOf(named)?.owner ?? []].flat();
    const resolved = resolveExperiment(named, new Resolver(this.namespace, new Set(), this.diagnostics));
    const { own, model } = this.experimentOf(named);
    return resolved ? resultsOf(resolved.experiment, resolved.kind, own, model) : [];
  }

  private modelOf(declaration: Named | undefined): ModelNames | undefined {
    if (declaration?.kind !== "model") return undefined;
    return kept(this.models, declaration, () => {
      const model =
        this.namespace.gathered(declaration) ?? this.namespace.gathered({ ...declaration, base: undefined });
      return model && new ModelNames(model, this);
    });
  }

  private experimentOf(declaration: DeclarationOf<"experiment">): ExperimentNames {
    const kind = kindOf(declaration);
    const rules = { ...kind, options: { ...(declaration.keyword === "estimate" && methodOption), ...kind?.options } };
    return kept(this.experiments, declaration, () => new ExperimentNames(declaration, rules, this, this.modelNamed));
  }

  private modelName(name: Identifier): void {
    const models = [...this.globals(name.span.source).values()].filter(({ kind }) => kind === "model");
    this.links.resolve(name, [tableOf(models)]);
  }

  private options(options: readonly Option[], parameters: Parameters): void {
    for (const { name, value } of options) {
      this.links.resolve(name, [optionsOf(parameters)]);
      this.value(value, new Map(Object.entries(parameters)).get(name.text), outside);
      // What a comparison in `where:` starts with may be a column, whatever the scenario declares.
      for (const part of name.text === "where" ? descendants(value) : [])
        if (part.kind === "binary" && part.left.kind === "name")
          this.links.at({ text: part.left.name, span: part.left.span }).doubtful = true;
    }
  }

  private declaration(declaration: Declaration): void {
    const { source } = declaration.span;
    if ("name" in declaration)
      this.links.resolve(
        declaration.name,
        [declaration.kind === "fn" ? this.functionsOf(source) : this.globals(source)],
        () => [],
      );
    switch (declaration.kind) {
      case "use":
      case "fn":
        break;
      case "data":
        this.read(declaration.location, outside);
        this.options(declaration.options, dataOptions);
        break;
      case "model": {
        const { base } = declaration;
        if (base) this.modelName(base);
        this.modelOf(declaration)?.read(base && this.modelNamed(base));
        break;
      }
      case "experiment":
        this.modelName(declaration.model);
        this.experimentOf(declaration).read();
        break;
      case "report":
        this.read(declaration.title, outside);
        for (const { kind, value, options } of declaration.items) {
          if (kind === "show" && value.kind === "call")
            this.links.at(value.callee).offers.push(() => [words("keyword", startingWords("reportItem"))]);
          this.read(value, outside);
          this.options(options, itemOptions[kind]);
        }
        break;
      default:
        this.parts(declaration, outside);
    }
  }
}

/** The names of these scenarios, each given as its own file and then those that it uses. */
export function linksOf(...scenarios: readonly (readonly Unit[])[]): Links {
  const links = new Links();
  const ignored = new Diagnostics();
  for (const units of scenarios) new ScenarioReader(new Namespace(units, ignored), links, ignored).readAll();
  return links;
}
