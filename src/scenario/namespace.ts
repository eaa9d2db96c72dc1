import type { Diagnostics } from "../language/diagnostics.js";
import type { Identifier } from "../language/expression.js";
import { gatherModel, type Model, reportDuplicate } from "../language/model.js";
import type { Source } from "../language/source.js";
import { cyclePath, didYouMean } from "../language/suggest.js";
import type { DeclarationOf } from "../language/syntax.js";
import type { Unit } from "./files.js";

export type Named = DeclarationOf<"let" | "data" | "model" | "experiment">;
export type Fn = DeclarationOf<"fn">;

interface Sight {
  readonly values: Map<string, Named>;
  readonly functions: Map<string, Fn>;
}

const nothing: Sight = { values: new Map(), functions: new Map() };

/** What each file sees: its own declarations, and the models and functions of all that it uses. */
export class Namespace {
  readonly main: Unit;
  private readonly sights = new Map<Source, Sight>();
  private readonly models = new Map<DeclarationOf<"model">, Model | "busy" | "failed">();
  private readonly declared = new Map<string, Named>();

  constructor(
    readonly units: readonly Unit[],
    private readonly diagnostics: Diagnostics,
  ) {
    [this.main] = units;
    for (const unit of units) this.sights.set(unit.source, this.sightOf(unit));
    for (const { values } of this.sights.values())
      for (const named of values.values()) this.declared.set(this.keyOf(named), named);
  }

  /** Text from the command line or a profile has a source of its own, and sees what the scenario does. */
  adopt(source: Source): void {
    this.sights.set(source, this.sights.get(this.main.source) ?? nothing);
  }

  values(source: Source): ReadonlyMap<string, Named> {
    return (this.sights.get(source) ?? nothing).values;
  }

  functions(source: Source): ReadonlyMap<string, Fn> {
    return (this.sights.get(source) ?? nothing).functions;
  }

  find({ text, span }: Identifier): Named | undefined {
    return this.values(span.source).get(text);
  }

  /** Its name in the scenario's own file, and otherwise a text that no name can be. */
  keyOf({ name }: Named): string {
    const file = this.units.findIndex(({ source }) => source === name.span.source);
    return file === 0 ? name.text : `${name.text} ${file}`;
  }

  declaration(key: string): Named {
    return this.declared.get(key) as Named;
  }

  /** The model that a name stands for. If there is none, that has been reported. */
  model(name: Identifier): Model | undefined {
    const found = this.find(name);
    if (found?.kind === "model") return this.gathered(found, name);
    const models = [...this.values(name.span.source).values()].filter(({ kind }) => kind === "model");
    const otherwise = `Declare it with \`model ${name.text} { … }\`, or bring it in with \`use\`.`;
    const help = didYouMean(
      name.text,
      models.map((model) => model.name.text),
      otherwise,
    );
    this.diagnostics.report("H201", `There is no model \`${name.text}\`.`, help, name.span);
    return undefined;
  }

  gathered(declaration: DeclarationOf<"model">, from = declaration.name): Model | undefined {
    const known = this.models.get(declaration);
    if (known === "busy") {
      const chain = [...this.models].filter(([, state]) => state === "busy").map(([model]) => model);
      const loop = cyclePath(chain, declaration, ({ name }) => name.text);
      const isExtension = [...this.models.keys()].some(({ base }) => base === from);
      const [verb, word] = isExtension ? ["extend", "extends"] : ["believe in", "belief"];
      this.diagnostics.report(
        "H204",
        `These models ${verb} each other: ${loop}.`,
        `Remove one \`${word}\`.`,
        from.span,
      );
      return undefined;
    }
    if (known) return known === "failed" ? undefined : known;
    this.models.set(declaration, "busy");
    const base = declaration.base && this.model(declaration.base);
    // Without its base, most of a model's names would be reported as unknown.
    const model =
      declaration.base && !base
        ? undefined
        : gatherModel(declaration, base, this.diagnostics, (name) => this.model(name));
    this.models.set(declaration, model ?? "failed");
    return model;
  }

  private sightOf(unit: Unit): Sight {
    const sight: Sight = { values: new Map(), functions: new Map() };
    const used = new Set(unit.uses);
    for (const next of used) for (const further of next.uses) used.add(further);
    const add = <Item extends Named | Fn>(names: Map<string, Item>, item: Item) => {
      const earlier = names.get(item.name.text);
      if (earlier) reportDuplicate(item.name, earlier.name, this.diagnostics);
      else names.set(item.name.text, item);
    };
    for (const file of [...used, unit])
      for (const declaration of file.declarations)
        if (declaration.kind === "fn") add(sight.functions, declaration);
        else if (declaration.kind === "model" || (file === unit && "name" in declaration))
          add(sight.values, declaration);
    return sight;
  }
}
