import type { Key, Lowering } from "./context.js";
import { agentsOf, keyOf, slot, unknownKey } from "./names.js";

/** The model's own sets, its roles and families, and `agents`. An agent is given by its name. */
export function setsOf(lowering: Lowering): Map<string, Key[]> {
  const { model, market } = lowering;
  const named = (role?: string) => agentsOf(lowering, role).map(({ name }) => name);
  const everyone = named();
  const sets = new Map<string, Key[]>([["agents", everyone]]);
  for (const role of model.roles) sets.set(role, named(role));
  for (const [name, { agent }] of model.agents)
    if (agent?.indices.length)
      sets.set(
        name,
        everyone.filter((member) => member.startsWith(`${name}[`)),
      );
  const environment = { instance: market, locals: market.locals, mode: "fixed" } as const;
  for (const [name, { kind, span }] of model.market.entries) {
    sets.delete(name);
    const set = kind === "set" ? slot(lowering, market, name) : undefined;
    if (set?.kind === "list" && set.items.every((item) => item.kind !== "list"))
      sets.set(
        name,
        set.items.map((item) => keyOf(lowering, item, environment, span) ?? unknownKey),
      );
  }
  return sets;
}
