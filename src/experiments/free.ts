import type { ModelGraph, Setting, Settings } from "../graph/model-graph.js";
import { type Model, namesOf } from "../language/model.js";
import { fail, type Problem } from "../language/problem.js";
import type { Span } from "../language/source.js";
import { listed } from "../language/suggest.js";
import { namesFor, ownerAndOwn } from "../language/walk.js";
import { Unavailable } from "../values/evaluate.js";
import { formatNumber } from "../values/format.js";
import { fieldsOf, recordShape, type Shape } from "../values/shape.js";
import { type Fields, recordOf, series, type Value } from "../values/value.js";
import type { CheckContext, Target } from "./kind.js";
import { settingOf } from "./setup.js";
import { overrides, wholeAmong } from "./targets.js";

/** A parameter that an estimate searches over. Its search starts at the value that the model or a `set` gives it. */
export interface FreeParameter extends Setting {
  readonly span: Span;
  /** NaN while it awaits data or a run. */
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
}

/**
 * The parameters that `targets` name, in `model` under `settings`. An array's name frees each of its elements, and a name in
 * a family, such as `trader.phi`, frees one value for all its members.
 */
export function freeParameters(
  targets: readonly Target[],
  model: Model,
  settings: Settings,
  context: CheckContext,
): FreeParameter[] {
  const free = asWritten(targets, model, settings, context);
  const { parameters } = context.lower(model, settings);
  if (![...parameters.values()].some(({ hasMovingBound }) => hasMovingBound)) return free;
  // A bound that reads another free parameter is no bound of the search, but a restriction on the two.
  const others = (settings.open ?? []).filter(({ name }) => !free.some((own) => own.name === name));
  const opened = { ...settings, open: [...free, ...others] };
  if (context.lower(model, opened).structural.size > 0) return free;
  return asWritten(targets, model, opened, context).map((parameter, i) => ({ ...parameter, start: free[i].start }));
}

function asWritten(
  targets: readonly Target[],
  model: Model,
  settings: Settings,
  context: CheckContext,
): FreeParameter[] {
  const lowered = context.lower(model, settings);
  const free = new Map<string, FreeParameter>();
  for (const target of targets) {
    const { span } = target;
    const wanted = settingOf(target, context);
    const [owner] = ownerAndOwn(wanted.name);
    const matches = [...lowered.parameters.values()].filter(({ name }) => namesFor(name).includes(wanted.name));
    if (matches.length === 0) {
      // Lowering says best what is wrong with a name.
      context.lower(model, { ...settings, open: [wanted] });
      if (lowered.structural.size > 0 || context.awaitsValues(model)) throw new Unavailable();
      const own = wanted.name.split(".").at(-1);
      fail(
        "H411",
        `\`${wanted.name}\` belongs to a belief's model, and an estimate frees only the market's own parameters.`,
        `Declare \`param believed_${own} = …\` in the market, write \`set ${own} = believed_${own}\` in the belief, and free that.`,
        span,
      );
    }
    const found = new Map<string, FreeParameter>();
    for (const { name: full, node, possible = [-Infinity, Infinity], ...bounds } of matches) {
      const [lower, upper] = [Math.max(bounds.lower, possible[0]), Math.min(bounds.upper, possible[1])];
      const name = owner + ownerAndOwn(full)[1];
      const value = lowered.graph.nodes[node];
      const start = value.kind === "constant" ? value.value : Number.NaN;
      const others = found.get(name) ?? { name, span, start, lower, upper };
      const setApart =
        Math.abs(start - others.start) > 0 &&
        settings.fixed?.find((setting) => !setting.isOneOfMany && overrides(name, setting.name));
      if (setApart)
        fail(
          "H411",
          `\`${setApart.name}\` is set, but \`${name}\` is freed as one value for all members.`,
          "Free the other members by their indices, or let them follow a parameter of their own, and free that.",
          span,
        );
      found.set(name, { ...others, lower: Math.max(lower, others.lower), upper: Math.min(upper, others.upper) });
    }
    for (const [name, parameter] of found) {
      if (free.has(name)) fail("H411", `\`${name}\` is freed twice.`, "Name it once.", span);
      if (Math.abs(parameter.start) === Infinity)
        fail(
          "H411",
          `The search for \`${name}\` cannot start at infinity.`,
          `Add \`set ${name} = …\` with a finite value.`,
          span,
        );
      free.set(name, parameter);
    }
  }
  return [...free.values()];
}

/** Fails if a free parameter fixes a lag or the size of a set. */
export function requireContinuous({ structural }: ModelGraph, free: readonly Setting[]): void {
  const whole = free.find(({ name }) => structural.has(name));
  if (whole)
    fail(
      "H411",
      `\`${whole.name}\` fixes a lag, the size of a set or the range of a prior, so it cannot be searched over.`,
      "Make one estimate for each of its values, with `set`, and compare them.",
      whole.span,
    );
}

/** A warning for each estimate that lies on a bound. */
export function boundWarnings(free: readonly FreeParameter[], point: ArrayLike<number>): Problem[] {
  return free.flatMap(({ name, lower, upper, span }, i): Problem[] => {
    const side = point[i] <= lower ? "lower" : point[i] >= upper ? "upper" : undefined;
    if (!side) return [];
    const message = `The estimate of \`${name}\` is on its ${side} bound, ${formatNumber(point[i])}, and has no standard error.`;
    return [
      { code: "H419", message, help: "Widen the bound if the model allows it, or fix the parameter with `set`.", span },
    ];
  });
}

export function edgeWarnings(subject: string, names: readonly string[], span: Span): Problem[] {
  if (names.length === 0) return [];
  const message = `The estimate of ${subject} is on the edge of a restriction, so there is no standard error for ${listed(names.map((name) => `\`${name}\``))}.`;
  return [
    { code: "H419", message, help: "The fit is better beyond it. Loosen the `restrict` if the model allows it.", span },
  ];
}

/** `settings` with the free parameters at `point`. */
export function settingsAt(settings: Settings, free: readonly Setting[], point: ArrayLike<number>): Settings {
  const estimates = free.map(({ name, span }, i) => ({ name, span, value: point[i] }));
  const freedWhole = wholeAmong(free);
  const others = (settings.fixed ?? []).filter(
    ({ name }) => !freedWhole(name) && !free.some((parameter) => parameter.name === name),
  );
  return { ...settings, fixed: [...others, ...estimates] };
}

/**
 * `fit.params`, from the result of `settingsAt`. Any parameter of the model can be read from it. It lists, and so
 * `set fit.params` sets, those that the estimate freed or set.
 */
export function paramsRecord(estimate: string, model: Model, settings: Settings, context: CheckContext): Fields {
  const entries = (settings.fixed ?? []).map(({ name, value }): [string, Value] => [
    name,
    typeof value === "number" ? value : series(value),
  ]);
  const listed = recordOf(`the parameters of \`${estimate}\``, entries);
  let lowered: ModelGraph | undefined;
  return {
    ...listed,
    get(name) {
      lowered ??= context.lower(model, settings);
      const { graph, parameters } = lowered;
      const node = graph.nodes[parameters.get(name)?.node ?? -1];
      return node?.kind === "constant" ? node.value : listed.get(name);
    },
  };
}

/** The shape of a record with a field for each of the model's parameters. */
export function parametersShape(description: string, model: Model): Shape {
  return recordShape(
    description,
    fieldsOf([...namesOf(model)].flatMap(([name, kind]) => (kind === "param" ? [name] : []))),
  );
}
