import { labelOf } from "../../language/arguments.js";
import type { Expression, ExpressionOf, Identifier } from "../../language/expression.js";
import { limits } from "../../language/limits.js";
import type { Span } from "../../language/source.js";
import { didYouMean, listed } from "../../language/suggest.js";
import { descendants } from "../../language/walk.js";
import { memberOfBelief } from "./beliefs/index.js";
import { lagged } from "./cells.js";
import {
  type Cell,
  type Environment,
  type Instance,
  isNode,
  type List,
  type Lowering,
  type Meaning,
  noteDependency,
  unknown,
} from "./context.js";
import { declared, implied, keyOf, settled, unknownKey } from "./names.js";
import { structuralNumber } from "./scheduled.js";

/** Applies `change` to each element of an array, and to each option of a choice. */
function throughout(meaning: Meaning, change: (leaf: Meaning) => Meaning): Meaning {
  if (meaning.kind === "list") return { ...meaning, items: meaning.items.map((item) => throughout(item, change)) };
  if (meaning.kind === "choice")
    return { ...meaning, options: meaning.options.map(([key, option]) => [key, throughout(option, change)]) };
  return meaning.kind === "unknown" ? meaning : change(meaning);
}

function memberOf(lowering: Lowering, instance: Instance, { text, span }: Identifier): Meaning {
  const found = declared(lowering, instance, text, span) ?? implied(lowering, instance, text);
  if (found) return found;
  const agent = instance.scope.agent?.name.text;
  const help = didYouMean(text, [...instance.scope.entries.keys(), "share"], `Define \`${text}\` in \`${agent}\`.`);
  return lowering.reject("H201", `The agent \`${agent}\` has no \`${text}\`.`, help, span);
}

/** The `noise` of one element of a process. */
function partOf(lowering: Lowering, { instance, entry, place }: Cell, { text, span }: Identifier): Meaning | undefined {
  const whole = declared(lowering, instance, `${entry?.name.text}.${text}`, span);
  return whole && place.reduce((part, { position }) => (part.kind === "list" ? part.items[position] : part), whole);
}

/** `chartists.demand`, `trader.demand` for a whole family, and `value.noise` of a process. */
export function member(
  lowering: Lowering,
  { target, name }: ExpressionOf<"member">,
  environment: Environment,
): Meaning {
  return throughout(lowering.meaning(target, environment), (leaf) =>
    leaf.kind === "belief"
      ? memberOfBelief(lowering, leaf, name)
      : leaf.kind === "agent"
        ? memberOf(lowering, leaf.instance, name)
        : (leaf.kind === "cell" && partOf(lowering, leaf.cell, name)) ||
          lowering.reject(
            "H201",
            `\`${labelOf(target)}\` is not an agent, so it has no \`${name.text}\`.`,
            "A dot follows the name of an agent.",
            name.span,
          ),
  );
}

function pick(lowering: Lowering, list: List, index: Expression, environment: Environment): Meaning {
  if (list.keys?.has(unknownKey)) return list.items[0];
  if (list.included) return environment.dead ? unknown : settled(lowering, list, index.span);
  const element = lowering.meaning(index, environment);
  const key = keyOf(lowering, element, environment, index.span);
  if (key === unknownKey) return unknown;
  const keys = () => (list.keys ? [...list.keys.keys()] : list.items.map((_, position) => position + 1));
  if (key === undefined) {
    const options = keys().flatMap((key, position) =>
      typeof key === "number" ? [[key, list.items[position]] as const] : [],
    );
    if (options.length === list.items.length)
      return { kind: "choice", selector: lowering.nodeOf(element, environment, index.span), options };
  }
  const item = list.keys
    ? list.items[list.keys.get(key ?? unknownKey) ?? -1]
    : typeof key === "number"
      ? list.items[key - 1]
      : undefined;
  if (item || environment.dead) return item ?? list.items[0] ?? unknown;
  const shown = keys().map((key) => (typeof key === "string" ? `"${key}"` : String(key)));
  return lowering.reject(
    "H306",
    `There is no element ${key ?? labelOf(index)} here.`,
    `The elements are ${listed(shown)}.`,
    index.span,
  );
}

const mentionsTime = (expression: Expression) => descendants(expression).some(({ kind }) => kind === "time");

/** The `k` of `t - k`, as the terms that make it up and their signs. */
function lagTerms(index: Expression): [sign: number, Expression][] | undefined {
  if (index.kind === "time") return [];
  if (index.kind !== "binary" || (index.operator !== "+" && index.operator !== "-")) return undefined;
  const swapped = index.operator === "+" && mentionsTime(index.right);
  const [timed, offset] = swapped ? [index.right, index.left] : [index.left, index.right];
  const terms = mentionsTime(offset) ? undefined : lagTerms(timed);
  return terms && [...terms, [index.operator === "-" ? 1 : -1, offset]];
}

/** A number of steps. Nothing if it is unknown or wrong. */
export function wholeLag(lowering: Lowering, lag: number | undefined, span: Span): number | undefined {
  if (lag === undefined) return undefined;
  if (!Number.isInteger(lag) || lag < 0)
    lowering.reject(
      "H306",
      `A lag is a whole number of steps from 0 up, but this is ${lag}.`,
      "Use a whole number, or `round` it.",
      span,
    );
  else if (lag > limits.lag)
    lowering.reject(
      "H105",
      `This lag is longer than ${limits.lag} steps.`,
      "Use a moving average that updates itself instead.",
      span,
    );
  else return lag;
  return undefined;
}

function atTime(
  lowering: Lowering,
  meaning: Meaning,
  access: ExpressionOf<"index">,
  index: Expression,
  environment: Environment,
): Meaning {
  const name = labelOf(access.target);
  const terms = lagTerms(index);
  const written = terms?.reduce(
    (lag, [sign, term]) => lag + sign * (structuralNumber(lowering, term, environment) ?? Number.NaN),
    0,
  );
  return throughout(meaning, (leaf) => {
    if (leaf.kind === "cell" && leaf.cell.entry?.kind === "param")
      return lowering.reject(
        "H303",
        `\`${name}\` is a parameter, so it takes no time index.`,
        `Write \`${name}\` alone.`,
        access.span,
      );
    if (leaf.kind === "cell" && leaf.cell.start) lowering.used.add(leaf.cell.start);
    if (leaf.kind !== "cell")
      return lowering.reject(
        "H306",
        `\`${name}\` is not a variable, so it takes no time index.`,
        "Give the expression a name and an `init`, and lag that name.",
        access.span,
      );
    if (written === undefined)
      return lowering.reject(
        "H306",
        `\`${labelOf(index)}\` is not a time index.`,
        `Write \`${name}[t-k]\`, with \`k\` a number or a parameter.`,
        index.span,
      );
    if (written < 0 && !(environment.dead && terms?.some(([, term]) => term.kind !== "number")))
      return lowering.reject(
        "H302",
        `\`${labelOf(access)}\` lies in the future.`,
        `An equation reads only \`${name}\` and its lags. Shift the whole equation back by a step, or name the expression for the next value and use that name.`,
        access.span,
      );
    const lag = Number.isNaN(written) || written < 0 ? undefined : wholeLag(lowering, written, index.span);
    if (lag === undefined) return unknown;
    if (lag === 0) return leaf;
    noteDependency(lowering, leaf.cell, environment.mode === "step" ? environment.reader : undefined, true);
    return isNode(lagged(lowering, leaf.cell, lag, environment, access.span));
  });
}

/** Array indices first, then perhaps the time. */
export function indexed(lowering: Lowering, access: ExpressionOf<"index">, environment: Environment): Meaning {
  const step = (meaning: Meaning, index: Expression, isLast: boolean): Meaning => {
    if (meaning.kind === "choice")
      return { ...meaning, options: meaning.options.map(([key, option]) => [key, step(option, index, isLast)]) };
    const isTime = isLast && mentionsTime(index);
    if (meaning.kind === "list" && !(isTime && (meaning.keys || meaning.ofAgents) && lagTerms(index)))
      return pick(lowering, meaning, index, environment);
    if (isLast && (isTime || meaning.kind === "cell") && (isTime || access.indices.length === 1))
      return atTime(lowering, meaning, access, index, environment);
    lowering.meaning(index, { ...environment, dead: true });
    if (meaning.kind === "unknown") return meaning;
    return lowering.reject(
      "H306",
      `\`${labelOf(access.target)}\` is given too many indices.`,
      "Give one for each of its sets, and the time last.",
      index.span,
    );
  };
  return access.indices.reduce(
    (meaning, index, position) => step(meaning, index, position === access.indices.length - 1),
    lowering.meaning(access.target, environment),
  );
}
