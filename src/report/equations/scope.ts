import type { Expression } from "../../language/expression.js";
import type { Belief } from "../../language/model.js";
import type { ModelOutline, OutlineGroup, OutlineIndex } from "../../language/outline.js";
import { agentTags, ambiguousNames, type MathSymbol, symbolFor, symbolToTex, word } from "./symbols.js";

/** What it takes to typeset a name: whose it is, and whether it moves with time. */
export interface Scope {
  /** Both by full name. */
  readonly variables: ReadonlySet<string>;
  readonly parameters: ReadonlySet<string>;
  readonly sets: ReadonlySet<string>;
  readonly beliefs: ReadonlyMap<string, Belief>;
  readonly tags: ReadonlyMap<string, string>;
  readonly spelledOut: ReadonlySet<string>;
  readonly group?: OutlineGroup;
  /** A function's arguments and the variables of enclosing sums. */
  readonly locals: readonly string[];
  /** The subscript of a variable that has no time index. */
  readonly now: string;
}

export function scopeOf({ groups, parameters, dependencies }: ModelOutline): Scope {
  const agents = groups.flatMap((group) => group.agent ?? []);
  const declared = new Set(parameters.map((parameter) => parameter.name));
  const variables = [
    ...groups.flatMap(({ agent, lines }) => lines.map(({ name }) => (agent ? `${agent}.${name}` : name))),
    ...agents.map((agent) => `${agent}.share`),
    ...dependencies.nodes.map((node) => node.name),
  ].filter((name) => !declared.has(name));
  const own = (name: string) => (agents.includes(name.split(".")[0]) ? name.slice(name.indexOf(".") + 1) : name);
  const spelledOut = ambiguousNames([...variables, ...declared].map(own), variables.map(own));
  return {
    spelledOut,
    variables: new Set(variables),
    parameters: declared,
    sets: new Set(groups.flatMap(({ sets = [] }) => sets.map(({ name }) => name))),
    beliefs: new Map(
      groups.flatMap(({ agent, beliefs = [] }) =>
        beliefs.map((belief) => [(agent ? `${agent}.` : "") + belief.name.text, belief]),
      ),
    ),
    tags: agentTags(agents),
    locals: [],
    now: "t",
  };
}

export function withIndices(scope: Scope, indices: readonly OutlineIndex[] = []): Scope {
  return { ...scope, locals: [...scope.locals, ...indices.map(({ name }) => name)] };
}

export function subscriptsOf(indices: readonly OutlineIndex[] = []): string[] {
  return indices.map(({ name }) => symbolToTex(symbolFor(name)));
}

export interface Reference {
  readonly symbol: MathSymbol;
  readonly moves: boolean;
}

function owned(
  name: string,
  tag: string | undefined,
  members: readonly string[],
  moves: boolean,
  scope: Scope,
): Reference {
  const { base, below, above } = scope.spelledOut.has(name)
    ? { base: word(name, "mathit"), below: [], above: [] }
    : symbolFor(name);
  return { symbol: { base, below: [...below, ...members], above: tag ? [...above, tag] : above }, moves };
}

/** A bare name: a local, the agent's own, or the market's. */
export function resolveName(name: string, scope: Scope): Reference {
  if (scope.locals.includes(name)) return owned(name, undefined, [], false, scope);
  const { agent, family } = scope.group ?? {};
  const full = `${agent}.${name}`;
  const isDeclared = (key: string) => scope.variables.has(key) || scope.parameters.has(key);
  if (agent !== undefined && isDeclared(full))
    return owned(name, scope.tags.get(agent), subscriptsOf(family), scope.variables.has(full), scope);
  const base = scope.sets.has(name) ? word(name) : name === "inf" ? "\\infty" : undefined;
  if (base && !isDeclared(name)) return { symbol: { base, below: [], above: [] }, moves: false };
  return owned(name, undefined, [], scope.variables.has(name), scope);
}

/** `chartists.demand`, `trader[i].demand`, or `a.demand` in a sum over agents. */
export function resolveMember(owner: string, members: readonly string[], name: string, scope: Scope): Reference {
  const tag = scope.locals.includes(owner) ? undefined : scope.tags.get(owner);
  if (tag) return owned(name, tag, members, !scope.parameters.has(`${owner}.${name}`), scope);
  const moves = [...scope.tags.keys()].some((agent) => scope.variables.has(`${agent}.${name}`));
  return owned(name, symbolToTex(symbolFor(owner)), members, moves, scope);
}

/** Whether an index is a time: `t`, `t - 1`, `t - k - 1`. */
export function isTime(index: Expression): boolean {
  return index.kind === "time" || (index.kind === "binary" && (isTime(index.left) || isTime(index.right)));
}
