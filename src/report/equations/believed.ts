import type { Expression } from "../../language/expression.js";
import { type Belief, namesOf } from "../../language/model.js";
import { accessChain } from "../../language/walk.js";
import type { Reference, Scope } from "./scope.js";
import { symbolFor, word } from "./symbols.js";

/** A name of a believed model, marked with the belief's. */
export function inBelief({ name: owner, believed }: Belief, name: string): Reference {
  const { base, below, above } = symbolFor(name);
  const moves = !believed || namesOf(believed).get(name) !== "param";
  return { symbol: { base, below, above: [...above, word(owner.text)] }, moves };
}

/** `view.trend` wears a hat, as the estimate that it is. Nothing if the expression reads no belief. */
export function resolveBelieved(expression: Expression, scope: Scope): Reference | undefined {
  const { root, steps } = accessChain(expression);
  if (root.kind !== "name" || scope.locals.includes(root.name)) return undefined;
  const names = [root.name, ...steps.flatMap((step) => ("name" in step ? [step.name] : []))];
  const isAgents = scope.tags.has(root.name);
  const owners = isAgents ? [root.name] : [scope.group?.agent, undefined];
  const [name, ...path] = names.slice(Number(isAgents));
  const belief = owners.map((owner) => scope.beliefs.get(owner ? `${owner}.${name}` : name)).find(Boolean);
  if (!belief || path.length === 0) return undefined;
  const prefix = path.length > 1 && ["next", "filtered_sd"].includes(path[0]) ? path.shift() : undefined;
  const { symbol, moves } = inBelief(belief, path.join("."));
  if (!moves || path[0] === "loglik") return { symbol, moves: true };
  if (prefix === "filtered_sd") return { symbol: { ...symbol, base: `\\mathrm{sd}\\,${symbol.base}` }, moves };
  const base = `\\widehat{${symbol.base}}`;
  const ahead = prefix === "next" ? [`${scope.now} + 1 \\mid ${scope.now}`] : [];
  return { symbol: { ...symbol, base, below: [...symbol.below, ...ahead] }, moves: ahead.length === 0 };
}
