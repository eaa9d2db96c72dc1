import type { ModelGraph, Setting, Settings } from "../graph/model-graph.js";
import { limits } from "../language/limits.js";
import type { Model } from "../language/model.js";
import { fail } from "../language/problem.js";
import type { Parameters } from "../language/signature.js";
import type { Span } from "../language/source.js";
import { requireAligned } from "../values/alignment.js";
import type { Arguments } from "../values/builtin.js";
import { coerce, requireComplete, wrongKind } from "../values/coerce.js";
import { argumentValues, Unavailable } from "../values/evaluate.js";
import { isKind, type Series, type System, type Value } from "../values/value.js";
import { type CheckContext, type Experiment, type Statement, statementsOf, type Target } from "./kind.js";
import { overrides, requireDistinct, wholeAmong } from "./targets.js";

type Block = { readonly statements: readonly Statement[] };
type Fixed = NonNullable<Settings["fixed"]>[number];

export const seedOption = {
  seed: { kind: "any", named: true, default: 1, about: "a number or text that fixes every random draw" },
} as const satisfies Parameters;

const count = { kind: "integer", named: true, min: 0, max: limits.steps } as const;

export const lengthOptions = {
  steps: { ...count, about: "the number of transitions; a path has one value more" },
  burn: { ...count, default: 0, about: "the number of transitions to make first, and drop" },
} as const satisfies Parameters;

/** The options of every experiment that runs replicates of a model. */
export const runOptions = {
  ...lengthOptions,
  replicates: { ...count, min: 1, max: limits.seriesLength, default: 1, about: "the number of independent runs" },
  ...seedOption,
  noise: { kind: "boolean", named: true, default: true, about: "false puts every random shock and start at its mean" },
} as const satisfies Parameters;

export function optionsOf<P extends Parameters>(experiment: Experiment, parameters: P, context: CheckContext) {
  const given = experiment.options.filter(({ parameter }) => Object.hasOwn(parameters, parameter));
  return argumentValues(experiment.name, parameters, given, (term) => context.evaluate(term));
}

/** Checks each option by itself. One that is wrong, or awaits data or a run, is left out. */
export function knownOptions<P extends Parameters>(experiment: Experiment, parameters: P, context: CheckContext) {
  const known: Partial<Arguments<P>> = {};
  for (const [name, parameter] of Object.entries(parameters))
    context.attempt(experiment.span, () => Object.assign(known, optionsOf(experiment, { [name]: parameter }, context)));
  return known;
}

export function optionSpan(experiment: Experiment, name: string): Span {
  return experiment.options.find(({ parameter }) => parameter === name)?.term.span ?? experiment.span;
}

export function seedOf(experiment: Experiment, seed: Value): string {
  if (typeof seed === "string" || (typeof seed === "number" && !Number.isNaN(seed))) return String(seed);
  return fail("H601", "A seed is a number or text.", "Write `seed: 1`.", optionSpan(experiment, "seed"));
}

export function settingOf({ name, span }: Target, context: CheckContext): Setting {
  return { name: context.evaluate(name) as string, span };
}

function numbersOf(value: Value, subject: string): number | Float64Array {
  if (typeof value === "number") return coerce(value, { kind: "number", about: "a value" }, subject) as number;
  if (!isKind(value, "series")) return wrongKind(value, "a number or a list of numbers", subject);
  return requireComplete(value, subject).values;
}

function allOf(value: Value, span: Span): Fixed[] {
  if (!isKind(value, "record"))
    fail("H401", "This `set` gives no value.", "Write `set name = value`, or `set fit.params`.", span);
  return value.names().map((name) => ({ name, span, value: numbersOf(value.get(name) as Value, `\`${name}\``) }));
}

/** Fails at a line that another would silently undo. */
function requireEffect(set: readonly Setting[], varied: readonly Setting[], fed: readonly Setting[]): void {
  requireDistinct(set, "set");
  requireDistinct(varied, "varied");
  requireDistinct(fed, "fed");
  for (const { name, span } of set) {
    const whole = varied.find((other) => overrides(other.name, name))?.name;
    if (whole)
      fail(
        "H401",
        `\`${name}\` is set, but all of \`${whole}\` is varied.`,
        "Write the other elements in terms of a parameter of their own, and vary that.",
        span,
      );
  }
}

/**
 * What `set`, `with` and `feed` ask for; a `set` of one name beats a `set` of many. While checking, a value that awaits
 * data or a run is open instead.
 */
export function settingsOf(block: Block, context: CheckContext, checking = false) {
  const read = <Result>(span: Span, work: () => Result) => {
    const result = context.attempt(span, work);
    if (result === undefined && !checking) throw new Unavailable();
    return result;
  };
  const many = statementsOf(block, "setAll").flatMap(
    ({ value, span }) => read(value.span ?? span, () => allOf(context.evaluate(value), span)) ?? [],
  );
  const single: Fixed[] = [];
  const open: Setting[] = [];
  for (const { target, value, span } of statementsOf(block, "set")) {
    const setting = read(span, () => settingOf(target, context));
    const given = setting && read(value.span ?? span, () => numbersOf(context.evaluate(value), `\`${setting.name}\``));
    if (setting && given !== undefined) single.push({ ...setting, value: given });
    else if (setting) open.push(setting);
  }
  const shocks = statementsOf(block, "with").flatMap((statement) => statement.shocks);
  const targetsOf = (kind: "feed" | "vary") =>
    statementsOf(block, kind).flatMap(({ target, span }) => read(span, () => settingOf(target, context)) ?? []);
  const [fed, varied] = [targetsOf("feed"), targetsOf("vary")];
  context.attempt(undefined, () => requireEffect([...single, ...open], varied, fed));
  const beaten = wholeAmong([...single, ...open, ...varied]);
  const fixed = [
    ...many.flatMap((setting) => (beaten(setting.name) ? [] : [{ ...setting, isOneOfMany: true }])),
    ...single,
  ];
  return { fixed, open, shocks, fed } satisfies Settings;
}

/** `more` laid over `settings`. */
export function combine(settings: Settings, more: Settings = {}): Settings {
  const fixed = [...(settings.fixed ?? []), ...(more.fixed ?? [])];
  return { ...settings, ...more, fixed };
}

export function systemOf(model: Model, settings: Settings, context: CheckContext): System {
  return { lower: (more) => context.lower(model, combine(settings, more)) };
}

export function requireFed({ graph, variables }: ModelGraph, { fed = [] }: Settings, span: Span): void {
  const unfed = graph.inputs.slice(fed.length).find((name) => variables.has(name));
  if (unfed !== undefined)
    fail("H402", `The input \`${unfed}\` is not fed.`, `Add the line \`feed ${unfed} = …\` to this experiment.`, span);
}

export interface Feed {
  readonly values: Float64Array;
  /** The series stops one short of the last step, which serves as long as only transitions read it. */
  readonly short?: Setting;
}

/** The fed series, in the order of `Graph.inputs`, each with a value for t = 0 … `lastStep`. */
export function feedsOf(block: Block, lastStep: number, context: CheckContext): Feed[] {
  return statementsOf(block, "feed").map(({ target, value, label, span }) => {
    const given = context.attempt(value.span ?? span, () => {
      const all = coerce(context.evaluate(value), { kind: "series", about: "a series" }, `\`${label}\``) as Series;
      return requireComplete({ ...all, values: all.values.slice(0, lastStep + 1) }, `\`${label}\``).values;
    });
    if (!given) throw new Unavailable();
    if (given.length > lastStep) return { values: given };
    const setting = { ...settingOf(target, context), span };
    if (given.length < Math.max(1, lastStep)) failShort(setting, given.length, lastStep);
    const values = new Float64Array(lastStep + 1).fill(given[lastStep - 1]);
    values.set(given);
    return { values, short: setting };
  });
}

/** A feed may be longer than the data, but where both are dated they must agree, from the end of `burn` as far as they go. */
export function requireFeedsAligned(
  block: Block,
  dates: Float64Array | undefined,
  burn: number,
  context: CheckContext,
): void {
  for (const { value, span } of statementsOf(block, "feed")) {
    const fed = context.evaluate(value);
    if (!dates || !isKind(fed, "series") || !fed.dates) continue;
    const other = fed.dates.subarray(burn, burn + dates.length);
    const own = dates.subarray(0, other.length);
    const check = () => requireAligned({ values: own, dates: own }, { values: other, dates: other }) ?? true;
    if (!context.attempt(span, check)) throw new Unavailable();
  }
}

export function failShort({ name, span }: Setting, length: number, lastStep: number): never {
  return fail(
    "H402",
    `\`${name}\` is fed ${length} ${length === 1 ? "value" : "values"}, but t runs from 0 to ${lastStep}.`,
    `Feed it ${lastStep + 1} values, or make \`burn\` and \`steps\` add up to ${Math.max(0, length - 1)}.`,
    span,
  );
}
