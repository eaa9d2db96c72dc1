import type { Expression } from "../../../language/expression.js";
import type { Belief } from "../../../language/model.js";
import { fail } from "../../../language/problem.js";
import { namesFor, patternOf } from "../../../language/walk.js";
import type { NodeId } from "../../graph.js";
import type { ModelGraph, Setting, Settings } from "../../model-graph.js";
import { type Environment, type Key, type Lowering, leavesOf, type Meaning } from "../context.js";
import { positionIn } from "../settings.js";
import { targetName } from "./clauses.js";

/** A name in the believed model, and the market's node for it. */
export interface Binding extends Setting {
  readonly node: NodeId;
}

/** The same as it is written: a list has a node for each element, in the order of the believed model's own sets. */
interface Written extends Setting {
  readonly value: NodeId | readonly NodeId[];
}

const hasKeys = (meaning: Meaning): boolean =>
  meaning.kind !== "list" || (meaning.keys !== undefined && meaning.items.every(hasKeys));

/** `name = value`. An array of the market is taken element by element, under its own keys. */
function writtenAs(lowering: Lowering, { name, span }: Setting, value: Expression, environment: Environment) {
  const nodeOf = (meaning: Meaning) => lowering.nodeOf(meaning, environment, value.span);
  const descend = (meaning: Meaning, keys: readonly Key[]): Written[] =>
    meaning.kind === "list"
      ? [...(meaning.keys?.keys() ?? [])].flatMap((key, i) => descend(meaning.items[i], [...keys, key]))
      : [{ name: keys.length > 0 ? `${name}[${keys.join(", ")}]` : name, span, value: nodeOf(meaning) }];
  const whole = lowering.meaning(value, environment);
  return hasKeys(whole) ? descend(whole, []) : [{ name, span, value: leavesOf(whole).map(nodeOf) }];
}

/** An experiment reaches the believed model's parameters through the belief: `set trader.view.rho = 0.5`. */
function forwarded({ builder, settings, usedSettings }: Lowering, owner: string): Written[][] {
  return Array.from(new Set([`${patternOf(owner)}.`, `${owner}.`])).flatMap((prefix) => {
    const take = <S extends Setting>(all: readonly S[] | undefined, read: (setting: S) => Written["value"]) =>
      (all ?? []).flatMap((setting) => {
        if (!setting.name.startsWith(prefix)) return [];
        usedSettings.add(setting);
        return [{ name: setting.name.slice(prefix.length), span: setting.span, value: read(setting) }];
      });
    const constant = (value: number) => builder.constant(value);
    return [
      take(settings.fixed, ({ value }) => (typeof value === "number" ? constant(value) : Array.from(value, constant))),
      take(settings.open, ({ name }) => builder.parameter(name)),
    ];
  });
}

/** A binding for each element that `written` names. Where two name the same one, the narrower counts. */
function byElement(written: readonly Written[], { parameters, variables }: ModelGraph): Binding[] {
  const used = new Set<Written>();
  const cells = [...parameters.values(), ...variables.values()];
  const bindings = ["", "init "].flatMap((prefix) =>
    cells.flatMap(({ name, places }): Binding[] => {
      const matches = namesFor(name).flatMap((form) => written.findLast((each) => each.name === prefix + form) ?? []);
      for (const match of matches) used.add(match);
      if (matches.length === 0) return [];
      const [{ value, span, name: whole }] = matches;
      const place = positionIn(whole, places);
      if (typeof value !== "number" && value.length !== place.size)
        fail(
          "H401",
          `\`${whole}\` has ${place.size} ${place.size === 1 ? "value" : "values"}, but is given ${value.length}.`,
          "Give one for each element.",
          span,
        );
      return [{ name: prefix + name, span, node: typeof value === "number" ? value : value[place.position] }];
    }),
  );
  // What names nothing is kept, for the message that it leads to.
  return [...bindings, ...asTheyAre(written.filter((each) => !used.has(each)))];
}

function asTheyAre(written: readonly Written[]): Binding[] {
  return written.flatMap(({ value, ...setting }) => [value].flat().map((node) => ({ ...setting, node }))[0] ?? []);
}

/** Only the believed model knows which elements a list, or the name of a whole array, stands for. */
function needsElements(written: readonly Written[]): boolean {
  const names = new Set(written.map(({ name }) => name));
  return written.some(
    ({ name, value }) => typeof value !== "number" || namesFor(name).some((form) => form !== name && names.has(form)),
  );
}

/** What is known as a number is fixed, and the rest is open. */
function settingsOf({ builder }: Lowering, written: readonly Written[]): Required<Pick<Settings, "fixed" | "open">> {
  const fixed = written.flatMap(({ name, span, value }) => {
    const numbers = [value].flat().map((node) => builder.constantValue(node));
    if (!numbers.every((number) => number !== undefined)) return [];
    return [{ name, span, value: typeof value === "number" ? numbers[0] : Float64Array.from(numbers) }];
  });
  return { fixed, open: written.filter(({ name }) => !fixed.some((other) => other.name === name)) };
}

/**
 * What a belief observes, feeds and sets, with an experiment's settings before its own. `lower` gives the believed model.
 * Nothing if that has reported an error.
 */
export function bindingsOf(
  lowering: Lowering,
  { clauses }: Belief,
  name: string,
  environment: Environment,
  lower: (settings: Settings) => ModelGraph,
) {
  const [observed, fed, own] = (["observe", "feed", "set"] as const).map((kind) =>
    clauses.flatMap((clause) => {
      if (clause.kind !== kind) return [];
      const { path, initial } = clause.kind === "set" ? clause.target : { path: clause.target, initial: false };
      const target = { name: (initial ? "init " : "") + targetName(lowering, path, environment), span: path.span };
      return writtenAs(lowering, target, clause.value, environment);
    }),
  );
  for (const written of [[...observed, ...fed], own]) {
    const twice = written.find((each, i) => written.findIndex((other) => other.name === each.name) < i);
    if (twice) fail("H203", `\`${twice.name}\` is given twice.`, "Remove one of them.", twice.span);
  }
  const layers = [own, ...forwarded(lowering, name)];
  const lastOf = <S extends Setting>(all: readonly S[]) => new Map(all.map((each) => [each.name, each]));
  let resolved = asTheyAre;
  if (needsElements([...observed, ...fed, ...layers.flat()])) {
    const errorsBefore = lowering.diagnostics.errorCount;
    const believed = lower({ ...settingsOf(lowering, [...lastOf(layers.flat()).values()]), fed });
    if (lowering.diagnostics.errorCount > errorsBefore) return undefined;
    resolved = (written) => byElement(written, believed);
  }
  return { observed: resolved(observed), fed: resolved(fed), set: lastOf(layers.flatMap(resolved)) };
}
