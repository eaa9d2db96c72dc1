import { namesOf } from "../../language/model.js";
import { closest, didYouMean, listed } from "../../language/suggest.js";
import { namesFor, ownerAndOwn, patternOf } from "../../language/walk.js";
import type { NodeId } from "../graph.js";
import type { Places, Position, Setting } from "../model-graph.js";
import type { Cell, Lowering } from "./context.js";

export function placesOf(cell: Cell): Places {
  const [inArray, inFamily] = [cell.place, cell.instance.place ?? []].map((place) =>
    place.reduce<Position | undefined>(
      (outer = { position: 0, size: 1 }, { position, size }) => ({
        position: outer.position * size + position,
        size: outer.size * size,
      }),
      undefined,
    ),
  );
  return { inArray, inFamily };
}

/** Where an element's value stands in a list for `name`, which runs over the array if it leaves that open, or else the family. */
export function positionIn(name: string, { inArray, inFamily }: Places): Position {
  const [isWholeFamily, isWholeArray] = ownerAndOwn(name).map((part) => part === patternOf(part));
  return (isWholeArray && inArray) || (isWholeFamily && inFamily) || { position: 0, size: 1 };
}

/** The last setting that names the cell itself, or else the last that names its whole array or family. */
export function settingFor<S extends Setting>(
  lowering: Lowering,
  settings: readonly S[] | undefined,
  cell: Cell,
  prefix = "",
): S | undefined {
  if (!settings?.length) return undefined;
  const names = namesFor(cell.name);
  const matches = names.flatMap((name) => settings.filter((setting) => setting.name === prefix + name).reverse());
  for (const match of matches) lowering.usedSettings.add(match);
  return matches[0];
}

/** The value that the experiment gives a parameter or, with the prefix `init `, a start. */
export function overrideOf(lowering: Lowering, cell: Cell, prefix = ""): { id: NodeId; setting: Setting } | undefined {
  const { builder, settings } = lowering;
  const open = settingFor(lowering, settings.open, cell, prefix);
  const fixed = settingFor(lowering, settings.fixed, cell, prefix);
  if (open) return { id: builder.parameter(open.name), setting: open };
  if (!fixed) return undefined;
  const { value, name, span } = fixed;
  if (typeof value === "number") return { id: builder.constant(value), setting: fixed };
  const { position, size } = positionIn(name, placesOf(cell));
  if (size === value.length) return { id: builder.constant(value[position]), setting: fixed };
  lowering.reject(
    "H401",
    `\`${name}\` has ${size} ${size === 1 ? "value" : "values"}, but is given ${value.length}.`,
    size === 1 ? "Give one number, or `vary` it in a sweep." : "Give one number for all, or one for each.",
    span,
  );
  return { id: lowering.unknown(), setting: fixed };
}

function explain(lowering: Lowering, { name }: Setting, fed: boolean): [message: string, help: string] {
  const { model } = lowering;
  const kinds = namesOf(model);
  const initial = name.startsWith("init ");
  const bare = initial ? name.slice("init ".length) : name;
  const kind = kinds.get(patternOf(bare));
  const fits = (other: string) => (fed ? other === "input" || other === "shock" : (other === "param") !== initial);
  const noun = fed ? "input or random shock" : initial ? "variable" : "parameter";
  if (kind && fits(kind) && bare !== patternOf(bare))
    return [
      `\`${model.name}\` has no element \`${bare}\`.`,
      "Check its indices against the sets that it is declared over.",
    ];
  if (kind && fits(kind))
    return [`\`${bare}\` has no \`init\` to change.`, `Give it one in the model: \`init ${bare} = …\`.`];
  if (kind && fed)
    return [
      `\`${bare}\` is not an input or a random shock, so it cannot be fed.`,
      `Declare \`input ${bare}\` in a model that extends \`${model.name}\`.`,
    ];
  if (kind === "param") return [`\`${bare}\` is a parameter, and has no \`init\`.`, "Leave out `init`."];
  if (kind)
    return [
      `\`${bare}\` is a variable, not a parameter.`,
      kind === "transition"
        ? `To change its start, write \`init ${bare}\` in place of \`${bare}\`.`
        : `Make it one with \`param ${bare} = …\`.`,
    ];
  const candidates = [...kinds].filter(([, other]) => fits(other)).map(([candidate]) => candidate);
  const guess = candidates.find((candidate) => candidate.endsWith(`.${bare}`)) ?? closest(bare, candidates);
  const help = guess
    ? `Did you mean \`${guess}\`?`
    : candidates.length > 0
      ? `It has ${listed(candidates)}.`
      : "Declare one in the model.";
  return [`\`${model.name}\` has no ${noun} \`${bare}\`.`, help];
}

/** A setting that reached nothing is a mistake, never a no-op. */
export function reportUnusedSettings(lowering: Lowering): void {
  const { fixed = [], open = [], fed = [], shocks = [] } = lowering.settings;
  const { model, usedSettings } = lowering;
  for (const setting of [...fixed, ...open, ...fed])
    if (!usedSettings.has(setting))
      lowering.reject("H401", ...explain(lowering, setting, fed.includes(setting)), setting.span);
  const scheduled = [model.market, ...model.agents.values()].flatMap((scope) =>
    scope.scheduled.map(({ name }) => name.text),
  );
  for (const { name, span } of shocks === "all" ? [] : shocks)
    if (!scheduled.includes(name))
      lowering.reject(
        "H401",
        `\`${model.name}\` has no scheduled shock \`${name}\`.`,
        didYouMean(name, scheduled, `Declare it in the model: \`shock ${name} at 100 { … }\`.`),
        span,
      );
}
