import type { ModelGraph } from "../graph/model-graph.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { Model } from "../language/model.js";
import type { Source } from "../language/source.js";
import { anyShape, type Shape } from "../values/shape.js";
import type { Term } from "../values/term.js";
import { requestOf } from "./data.js";
import { loadUnits } from "./files.js";
import { Namespace } from "./namespace.js";
import { globalsIn, modelsOf, orderDeclarations } from "./order.js";
import type { Override } from "./overrides.js";
import { Program, termsOf } from "./program.js";
import type { ReadText } from "./reading.js";
import { checkReport, termsOfReport } from "./report.js";
import { ShapeChecker } from "./shapes.js";
import { Store } from "./store.js";
import { warnOfUnused } from "./unused.js";

/** A scenario that has been checked. It is fit to run if there was no error. */
export interface Scenario {
  readonly store: Store;
  /** What each declaration reads, with every declaration after all that it reads. */
  readonly order: ReadonlyMap<string, readonly string[]>;
  /** Every term of the scenario. */
  readonly terms: readonly Term[];
  readonly shapes: ShapeChecker;
}

export interface CheckOptions {
  readonly read: ReadText;
  readonly overrides?: readonly Override[];
}

function lowerModels(store: Store, keys: Iterable<string>): Map<Model, ModelGraph> {
  const lowered = new Map<Model, ModelGraph>();
  for (const model of new Set([...keys].flatMap((key) => modelsOf(store.program.definition(key)))))
    store.attempt(model.declaration.name.span, () => lowered.set(model, store.lowerAnyway(model, { shocks: "all" })));
  return lowered;
}

function checkShapes({ program, attempt, diagnostics }: Store, terms: readonly Term[]): ShapeChecker {
  const shapeOf = (key: string): Shape => {
    const definition = program.definition(key);
    if (definition.kind === "let") return shapes.of(definition.term);
    if (definition.kind === "experiment") return definition.method.shape(definition.experiment);
    return definition.kind === "invalid" ? anyShape : { kind: definition.kind === "data" ? "table" : "model" };
  };
  const shapes = new ShapeChecker(shapeOf, diagnostics);
  for (const term of terms) attempt(term.span, () => shapes.of(term));
  for (const { condition } of program.trials)
    shapes.require(condition, ["number", "numeric", "series"], "true or false", "A condition");
  if (program.report) checkReport(program.report, shapes);
  return shapes;
}

/** Checks each experiment and data set as far as the values that it reads are known. */
export function checkDefinitions(store: Store): void {
  const { program } = store;
  for (const key of program.own) {
    const definition = program.definition(key);
    const { span } = program.namespace.declaration(key).name;
    if (definition.kind === "data" && !store.has(key)) store.attempt(span, () => requestOf(definition.data, store));
    if (definition.kind === "experiment")
      store.attempt(span, () => definition.method.check(definition.experiment, store));
  }
}

/** Everything that can be checked without data or a run. After a syntax error there is nothing to give. */
export function checkSource(
  source: Source,
  { read, overrides = [] }: CheckOptions,
  diagnostics: Diagnostics,
): Scenario | undefined {
  const units = loadUnits(source, read, diagnostics);
  if (diagnostics.errorCount > 0) return undefined;
  const program = new Program(new Namespace(units, diagnostics), overrides, diagnostics);
  const store = new Store(program, diagnostics);
  const terms = [
    ...program.own.flatMap((key) => termsOf(program.definition(key))),
    ...program.trials.flatMap(({ label, condition }) => [label, condition]),
    ...(program.report ? termsOfReport(program.report) : []),
  ];
  const roots = new Set([...program.own, ...globalsIn(terms)]);
  const shapes = checkShapes(store, terms);
  const lowered = lowerModels(store, roots);
  const order = orderDeclarations(store, roots);
  checkDefinitions(store);
  // What a faulty line would have read cannot be known.
  if (!diagnostics.all().some(({ code }) => code !== "H304" && /^H[1-3]/.test(code)))
    warnOfUnused(store, lowered, terms);
  return { store, order, terms, shapes };
}
