import { filterOf } from "../estimate/belief.js";
import type { CheckContext } from "../experiments/kind.js";
import { systemOf } from "../experiments/setup.js";
import { builtins } from "../functions/index.js";
import { lowerModel, type Surroundings } from "../graph/lower/index.js";
import type { ModelGraph, Settings } from "../graph/model-graph.js";
import { outlineOf } from "../graph/outline.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { Identifier } from "../language/expression.js";
import type { Model } from "../language/model.js";
import { fail, type Problem } from "../language/problem.js";
import type { Source, Span } from "../language/source.js";
import { requireComplete, wrongKind } from "../values/coerce.js";
import { evaluate, Unavailable } from "../values/evaluate.js";
import type { Term } from "../values/term.js";
import { isKind, type Value } from "../values/value.js";
import { Lowerings } from "./lowerings.js";
import type { Fn } from "./namespace.js";
import type { Program } from "./program.js";

/** The values of a scenario's declarations. A `let` or a model is worked out when it is first read; data and experiments are put in. */
export class Store implements CheckContext {
  /** The keys of the `let`s that each model reads. */
  readonly readByModel = new Map<Model, Set<string>>();
  private readonly values = new Map<string, Value>();
  /** What has failed, or is being worked out. */
  private readonly blocked = new Set<string>();
  private readonly lowerings = new Lowerings();
  private readonly functions = new Map<Source, ReadonlyMap<string, Fn>>();

  constructor(
    readonly program: Program,
    readonly diagnostics: Diagnostics,
  ) {}

  // These five are handed on by themselves.
  readonly report = (problem: Problem): void => this.diagnostics.add(problem);

  readonly evaluate = (term: Term, subject?: Value, warn = this.report): Value =>
    evaluate(term, { builtins, global: (key) => this.get(key), warn, subject });

  readonly attempt = <Result>(span: Span | undefined, work: () => Result): Result | undefined => {
    try {
      return work();
    } catch (error) {
      this.absorb(error, span);
      return undefined;
    }
  };

  readonly lower = (model: Model, settings: Settings): ModelGraph => {
    const errorsBefore = this.diagnostics.errorCount;
    const lowered = this.lowerAnyway(model, settings);
    if (this.diagnostics.errorCount > errorsBefore) throw new Unavailable();
    return lowered;
  };

  readonly awaitsValues = (model: Model): boolean =>
    [...(this.readByModel.get(model) ?? [])].some((key) => !this.has(key));

  absorb(error: unknown, span: Span | undefined): void {
    if (!(error instanceof Unavailable)) this.diagnostics.absorb(error, span);
  }

  /** The graph as far as it goes, errors or not. */
  lowerAnyway(model: Model, settings: Settings): ModelGraph {
    const known = this.lowerings.find(model, settings);
    if (known) return known;
    const errorsBefore = this.diagnostics.errorCount;
    const read = this.readByModel.get(model) ?? new Set();
    this.readByModel.set(model, read);
    const surroundings: Surroundings = {
      builtins,
      functionsFor: ({ span }) => this.functionsIn(span.source),
      constant: (name) => this.constant(name, read),
      believed: (other, given) => lowerModel(other, given, surroundings, this.diagnostics),
      filterOf,
      table: (name, count) => this.table(name, count, read),
    };
    const lowered = lowerModel(model, settings, surroundings, this.diagnostics);
    const isFinal = this.diagnostics.errorCount === errorsBefore && !this.awaitsValues(model);
    if (isFinal) this.lowerings.keep(model, settings, lowered);
    return lowered;
  }

  has(key: string): boolean {
    return this.values.has(key);
  }

  put(key: string, value: Value): void {
    this.values.set(key, value);
  }

  get(key: string): Value {
    const known = this.values.get(key);
    if (known !== undefined) return known;
    const definition = this.program.definition(key);
    if (this.blocked.has(key) || (definition.kind !== "let" && definition.kind !== "model")) throw new Unavailable();
    this.blocked.add(key);
    try {
      const value = definition.kind === "let" ? this.evaluate(definition.term) : this.modelValue(definition.model);
      this.values.set(key, value);
      return value;
    } catch (error) {
      if (error instanceof Unavailable) this.blocked.delete(key);
      this.absorb(error, this.program.namespace.declaration(key).name.span);
      throw new Unavailable();
    }
  }

  private modelValue(model: Model): Value {
    const lowered = this.lower(model, { shocks: "all" });
    for (const key of this.readByModel.get(model) ?? []) this.get(key);
    return { kind: "model", outline: outlineOf(model, lowered), system: systemOf(model, {}, this) };
  }

  /** A function whose calls never end has been reported, and stands in a model without its body. */
  private functionsIn(source: Source): ReadonlyMap<string, Fn> {
    const { namespace, sound } = this.program;
    const usable = (fn: Fn): Fn => (sound.has(fn) ? fn : { ...fn, body: { kind: "invalid", span: fn.body.span } });
    const known =
      this.functions.get(source) ??
      new Map(Array.from(namespace.functions(source), ([name, fn]) => [name, usable(fn)]));
    this.functions.set(source, known);
    return known;
  }

  private table(name: Identifier, count: number, read: Set<string>): ReturnType<Surroundings["table"]> {
    const { namespace } = this.program;
    const declared = namespace.find(name);
    if (declared?.kind !== "let" && declared?.kind !== "data") return undefined;
    const key = namespace.keyOf(declared);
    read.add(key);
    const value = this.attempt(name.span, () => this.get(key));
    if (value === undefined) return "unknown";
    if (!isKind(value, "table")) return wrongKind(value, "a table", `\`${name.text}\``);
    return value.columns.slice(0, count).map(({ name, read }) => ({ name, values: [...read().values] }));
  }

  private constant(name: Identifier, read: Set<string>): ReturnType<Surroundings["constant"]> {
    const { namespace } = this.program;
    const declared = namespace.find(name);
    if (!declared) return undefined;
    if (declared.kind !== "let") {
      const help = "Give the number a name with `let`, `set` a parameter in the experiment, or `feed` an `input`.";
      fail("H207", `A model cannot read \`${name.text}\`, which is not a \`let\`.`, help);
    }
    const key = namespace.keyOf(declared);
    read.add(key);
    const value = this.attempt(name.span, () => this.get(key));
    if (value === undefined) return "unknown";
    if (typeof value === "number") return value;
    if (isKind(value, "series")) return requireComplete(value, `\`${name.text}\``).values;
    return wrongKind(value, "a number or a list of numbers", `In a model, \`${name.text}\``);
  }
}
