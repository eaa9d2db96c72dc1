import { labelOf } from "../../language/arguments.js";
import type { Expression, Identifier } from "../../language/expression.js";
import { limits } from "../../language/limits.js";
import { namesOf, type Scope } from "../../language/model.js";
import { fail } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import { closest, compareNames, didYouMean, listed } from "../../language/suggest.js";
import type { Head, IndexBinding } from "../../language/syntax.js";
import { patternOf } from "../../language/walk.js";
import { isFixed } from "../traverse.js";
import {
  bind,
  type Cell,
  type Environment,
  type Instance,
  isNode,
  type Key,
  type List,
  type Lowering,
  leavesOf,
  type Meaning,
  type Place,
  unknown,
} from "./context.js";

/** The key of an element that cannot be known yet. */
export const unknownKey = "?";

export const namedConstants: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["inf", Infinity],
]);

/** What an element of a set is looked up by. Nothing if it is known only while running. */
export function keyOf(lowering: Lowering, element: Meaning, environment: Environment, span: Span): Key | undefined {
  if (element.kind === "label") return element.text;
  if (element.kind === "agent") return element.instance.name;
  const id = lowering.nodeOf(element, environment, span);
  return id === lowering.unknown() ? unknownKey : lowering.builder.constantValue(id);
}

/** A set that cannot be known yet has one unknown element, so that what is declared over it is still checked. */
export function listOf(lowering: Lowering, meaning: Meaning, span: Span): List {
  if (meaning.kind === "list") return meaning;
  if (meaning.kind !== "unknown")
    lowering.reject(
      "H306",
      "This is one value, but a set is needed here.",
      "Write a range such as `1..3`, a list, `agents` or the name of a set.",
      span,
    );
  return { kind: "list", items: [unknown] };
}

/** A list whose elements go by their positions, so that the `if` of its generator has to be settled before the run. */
export function settled(lowering: Lowering, meaning: Meaning, span: Span): Meaning {
  if (meaning.kind !== "list" || !meaning.included) return meaning;
  if (!meaning.included.every((counts) => isFixed(lowering.builder, counts)))
    return lowering.reject(
      "H305",
      "The `if` of this list changes with time, but its elements must be fixed before the run.",
      "Reduce it with `sum`, `min` or the like, or keep every element and write `if … then … else …` in each.",
      span,
    );
  for (const counts of meaning.included) lowering.structure(counts);
  return unknown;
}

function setOf(lowering: Lowering, expression: Expression, environment: Environment): List {
  const { span } = expression;
  return listOf(lowering, settled(lowering, lowering.meaning(expression, environment), span), span);
}

interface Element {
  readonly suffix: string;
  readonly elements: readonly Meaning[];
  readonly place: Place;
}

/** One of whatever `make` gives for each combination of indices, as lists within lists. */
function expand(
  lowering: Lowering,
  indices: readonly IndexBinding[],
  environment: Environment,
  make: (element: Element) => Meaning,
): Meaning {
  const descend = (keys: Key[], elements: Meaning[], place: Place): Meaning => {
    const index = indices[keys.length];
    if (!index) return make({ suffix: keys.length > 0 ? `[${keys.join(", ")}]` : "", elements, place });
    const { variable, domain } = index;
    if (!domain) {
      const help = `Write \`${variable.text} in SET\`, where SET is a range such as \`1..3\` or the name of a set.`;
      return lowering.reject("H306", `The index \`${variable.text}\` has no set.`, help, variable.span);
    }
    const inner = {
      ...environment,
      locals: bind(
        environment.locals,
        indices.map(({ variable }) => variable.text),
        elements,
      ),
    };
    const set = setOf(lowering, domain, inner).items;
    const size = [...(environment.instance?.place ?? []), ...place].reduce((all, { size }) => all * size, set.length);
    if (size > limits.setSize)
      fail("H105", `This has ${size} elements, and may have ${limits.setSize}.`, "Use smaller sets.", domain.span);
    lowering.spend(set.length);
    const positions = new Map<Key, number>();
    const items = set.map((element, position) => {
      const key =
        keyOf(lowering, element, inner, domain.span) ??
        lowering.structure(lowering.nodeOf(element, inner, domain.span)) ??
        unknownKey;
      if (positions.has(key) && key !== unknownKey)
        lowering.reject("H203", `This set holds ${key} twice.`, "Remove one of them.", domain.span);
      positions.set(key, position);
      return descend([...keys, key], [...elements, element], [...place, { position, size: set.length }]);
    });
    return { kind: "list", items, keys: positions };
  };
  return descend([], [], []);
}

/** An `init` or a `prior` holds for every element of its array, so the sets that it names have to be the array's. */
function requireSameSets(
  lowering: Lowering,
  head: Head,
  indices: readonly IndexBinding[],
  environment: Environment,
): void {
  const written = (all: readonly IndexBinding[]) => all.map(({ domain }) => domain && labelOf(domain)).join();
  const array = indices.slice(0, head.indices.length);
  const own = head.indices.map((index, position) => (index.domain ? index : (array[position] ?? index)));
  if (own.length > array.length || written(own) === written(array)) return;
  const [ours, theirs] = [own, array].map((all) => {
    const suffixes: string[] = [];
    expand(lowering, all, environment, ({ suffix }) => {
      suffixes.push(suffix);
      return unknown;
    });
    return suffixes.join();
  });
  if (ours !== theirs && !(ours + theirs).includes(unknownKey))
    lowering.reject(
      "H306",
      `This runs over other elements than \`${head.name.text}\` itself, or in another order.`,
      "Give both the same sets, and tell elements apart with `if`.",
      head.name.span,
    );
}

function cellsOf(lowering: Lowering, instance: Instance, name: string, environment: Environment): Meaning {
  const entry = instance.scope.entries.get(name);
  if (entry?.kind === "belief") return { kind: "belief", instance, entry, path: "" };
  if (entry?.kind === "set") return setOf(lowering, entry.value, environment);
  const start = instance.scope.starts.get(name);
  const indices = (entry?.indices ?? []).map((index, position) =>
    index.domain ? index : { ...index, domain: start?.indices[position]?.domain },
  );
  for (const head of [start, ...instance.scope.priors.filter((prior) => prior.name.text === name)])
    if (head) requireSameSets(lowering, head, indices, environment);
  const fullName = instance.name ? `${instance.name}.${name}` : name;
  const span = (entry ?? instance.scope.agent ?? lowering.model.declaration).name.span;
  const pattern = patternOf(fullName);
  return expand(lowering, indices, environment, ({ suffix, elements, place }) => {
    const cell: Cell = { name: fullName + suffix, pattern, instance, entry, start, span, elements, place, values: {} };
    return { kind: "cell", cell };
  });
}

function membersOf(lowering: Lowering, scope: Scope, name: string, environment: Environment): Meaning {
  const indices = scope.agent?.indices ?? [];
  return expand(lowering, indices, environment, ({ suffix, elements, place }) => {
    const locals = bind(
      new Map(),
      indices.map(({ variable }) => variable.text),
      elements,
    );
    return { kind: "agent", instance: { scope, name: name + suffix, locals, place, slots: new Map() } };
  });
}

/** What a name that `instance` declares stands for: a cell, an array of them, a set, an agent or a family. */
export function slot(lowering: Lowering, instance: Instance, name: string, span?: Span): Meaning {
  const known = instance.slots.get(name);
  if (known === "busy")
    return lowering.reject(
      "H204",
      `The size of \`${name}\` depends on \`${name}\` itself.`,
      "Declare it over a range or another set.",
      span,
    );
  if (known) return known;
  instance.slots.set(name, "busy");
  const environment: Environment = { instance, locals: instance.locals, mode: "fixed" };
  const agent = instance === lowering.market ? lowering.model.agents.get(name) : undefined;
  const meaning = agent
    ? membersOf(lowering, agent, name, environment)
    : cellsOf(lowering, instance, name, environment);
  instance.slots.set(name, meaning);
  return meaning;
}

/** In the order of their names, so that moving an agent in the file cannot change how a sum rounds. */
export function agentsOf(lowering: Lowering, role?: string): Instance[] {
  const scopes = [...lowering.model.agents].filter(([, scope]) => role === undefined || scope.roles.includes(role));
  const members = scopes
    .sort(([a], [b]) => compareNames(a, b))
    .flatMap(([name]) => leavesOf(slot(lowering, lowering.market, name)));
  return members.flatMap((member) => (member.kind === "agent" ? [member.instance] : []));
}

export function declared(lowering: Lowering, instance: Instance, name: string, span: Span): Meaning | undefined {
  const entry = instance.scope.entries.get(name);
  if (entry) lowering.used.add(entry);
  return entry ? slot(lowering, instance, name, span) : undefined;
}

/** Every agent has a `share` and an `active`, whether it defines them or not. */
export function implied(lowering: Lowering, instance: Instance, name: string): Meaning | undefined {
  if (!instance.scope.agent) return undefined;
  return name === "share"
    ? slot(lowering, instance, name)
    : name === "active"
      ? isNode(lowering.builder.constant(1))
      : undefined;
}

function inModel(lowering: Lowering, instance: Instance, { text, span }: Identifier): Meaning | undefined {
  const { model, market, builder } = lowering;
  const own =
    declared(lowering, instance, text, span) ??
    (model.switching && text === "share" ? implied(lowering, instance, text) : undefined);
  const found = own ?? declared(lowering, market, text, span) ?? implied(lowering, instance, text);
  if (found) return found;
  if (model.agents.has(text)) return slot(lowering, market, text, span);
  if (text === "agents" || model.roles.has(text)) {
    const members = agentsOf(lowering, model.roles.has(text) ? text : undefined);
    return { kind: "list", items: members.map((member) => ({ kind: "agent", instance: member })), ofAgents: true };
  }
  return text === "dt" ? isNode(builder.constant(1)) : undefined;
}

function unknownName(lowering: Lowering, { text, span }: Identifier, { instance, locals }: Environment): Meaning {
  const message = `Unknown name \`${text}\`.`;
  if (!instance)
    return lowering.reject(
      "H201",
      message,
      didYouMean(text, locals.keys(), "A `fn` sees only its own parameters: pass the value in."),
      span,
    );
  const { model } = lowering;
  const owners = [...namesOf(model).keys()].filter((name) => name.endsWith(`.${text}`)).map((name) => `\`${name}\``);
  const visible = [
    ...locals.keys(),
    ...instance.scope.entries.keys(),
    ...model.market.entries.keys(),
    ...model.agents.keys(),
    "agents",
  ];
  const guess = closest(text, instance.scope.agent ? [...visible, "share"] : visible);
  const otherwise = `Define it with \`${text} = …\` or \`param ${text} = …\`.`;
  const help =
    owners.length > 0 ? `Did you mean ${listed(owners, "or", 4)}?` : guess ? `Did you mean \`${guess}\`?` : otherwise;
  return lowering.reject("H201", message, help, span);
}

/** Innermost first: indices and a function's parameters, the agent, the model, the scenario's `let`s. */
export function lookUp(lowering: Lowering, name: Identifier, environment: Environment): Meaning {
  const { instance, locals } = environment;
  const found = locals.get(name.text) ?? (instance && inModel(lowering, instance, name));
  if (found) return found;
  const outside = lowering.diagnostics.attempt(
    name.span,
    () => lowering.surroundings.constant(name) ?? namedConstants.get(name.text) ?? "absent",
  );
  if (outside === "absent") return unknownName(lowering, name, environment);
  if (outside === undefined || outside === "unknown") return unknown;
  const constant = (value: number) => isNode(lowering.builder.constant(value));
  return typeof outside === "number" ? constant(outside) : { kind: "list", items: Array.from(outside, constant) };
}
