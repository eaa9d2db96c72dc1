import { labelOf } from "./arguments.js";
import { beliefPrefixes } from "./beliefs.js";
import type { Diagnostics } from "./diagnostics.js";
import type { Identifier } from "./expression.js";
import { expandProcess } from "./processes.js";
import { positionOf } from "./source.js";
import { didYouMean } from "./suggest.js";
import type { DeclarationOf, Member, MemberOf } from "./syntax.js";

/** `believed` is the model that it names, unless an error has been reported. */
export type Belief = MemberOf<"belief"> & { readonly believed?: Model };
export type Entry = MemberOf<"param" | "definition" | "transition" | "shock" | "input" | "set"> | Belief;
export type Start = MemberOf<"start" | "randomStart">;

/** The names of the market itself, or of one agent. Processes have become equations. */
export interface Scope {
  readonly agent?: MemberOf<"agent">;
  /** The roles that the agent extends, directly or not. */
  readonly roles: readonly string[];
  readonly entries: ReadonlyMap<string, Entry>;
  readonly starts: ReadonlyMap<string, Start>;
  readonly scheduled: readonly MemberOf<"scheduled">[];
  readonly priors: readonly MemberOf<"prior">[];
  readonly restrictions: readonly MemberOf<"restriction">[];
  /** Entries and starts together, in the order in which they were written. */
  readonly lines: readonly (Entry | Start)[];
}

/** A model with `extends` applied and its names gathered. */
export interface Model {
  readonly name: string;
  readonly declaration: DeclarationOf<"model">;
  /** What a model that extends this one starts from. */
  readonly members: readonly Member[];
  readonly market: Scope;
  readonly agents: ReadonlyMap<string, Scope>;
  readonly roles: ReadonlySet<string>;
  readonly switching?: MemberOf<"switching">;
}

export function reportDuplicate(
  name: Identifier,
  earlier: Identifier,
  diagnostics: Diagnostics,
  shown = name.text,
): void {
  const { source, start } = earlier.span;
  const file = source === name.span.source ? "" : ` of ${source.name}`;
  const message = `\`${shown}\` is defined twice; the first is on line ${positionOf(source, start).line}${file}.`;
  diagnostics.report("H203", message, "Rename or remove one of them.", name.span);
}

/** What a member is replaced by name under. An `init` and a scheduled shock stand beside a variable of the same name. */
function keyOf(member: Member): string {
  const { kind, name } = member;
  if (kind === "prior") return `prior ${name.text}`;
  if (kind === "restriction") return `restrict ${labelOf(member.condition)}`;
  if (kind === "start" || kind === "randomStart") return `init ${name.text}`;
  return kind === "scheduled" ? `shock ${name.text}` : kind === "switching" ? "switching rule" : name.text;
}

function overlay(inherited: readonly Member[], own: readonly Member[], diagnostics: Diagnostics): Member[] {
  const fresh = new Map<string, Member>();
  for (const member of own) {
    const earlier = fresh.get(keyOf(member));
    if (earlier) reportDuplicate(member.name, earlier.name, diagnostics, keyOf(member));
    else fresh.set(keyOf(member), member);
  }
  const merged = new Map(inherited.map((member) => [keyOf(member), member]));
  for (const { kind, name } of fresh.values())
    if (kind === "param" || kind === "process" || kind === "agent") merged.delete(`init ${name.text}`);
  for (const [key, member] of fresh) merged.set(key, member);
  return [...merged.values()];
}

/** A process whose arguments are wrong still has its name, so that its readers raise no errors of their own. */
function placeholder({ name, indices, span }: Member): Member[] {
  const value = { kind: "invalid", span } as const;
  return [
    { kind: "start", name, indices, span, value },
    { kind: "transition", name, indices, span, value },
  ];
}

function scopeOf(members: readonly Member[], hasTimeStep: boolean, diagnostics: Diagnostics): Omit<Scope, "roles"> {
  const expand = (member: Member) =>
    member.kind !== "process"
      ? [member]
      : (diagnostics.attempt(member.law.span, () => expandProcess(member, hasTimeStep, diagnostics)) ??
        placeholder(member));
  const entries = new Map<string, Entry>();
  const starts = new Map<string, Start>();
  const scheduled: MemberOf<"scheduled">[] = [];
  const lines: (Entry | Start)[] = [];
  for (const member of members.flatMap(expand)) {
    switch (member.kind) {
      case "scheduled":
        scheduled.push(member);
        break;
      case "start":
      case "randomStart":
        if (starts.has(member.name.text))
          diagnostics.report(
            "H308",
            `The process \`${member.name.text}\` has a start of its own.`,
            "Remove the `init`, and use the process's `start:`.",
            member.span,
          );
        starts.set(member.name.text, member);
        lines.push(member);
        break;
      case "agent":
      case "role":
      case "switching":
      case "process":
      case "prior":
      case "restriction":
        break;
      default:
        entries.set(member.name.text, member as Entry);
        lines.push(member as Entry);
    }
  }
  const priors = members.filter((member) => member.kind === "prior");
  const restrictions = members.filter((member) => member.kind === "restriction");
  return { entries, starts, scheduled, priors, restrictions, lines };
}

/** An agent's members over those of the roles that it extends. */
function inherit(
  group: MemberOf<"agent" | "role">,
  roles: ReadonlyMap<string, MemberOf<"role">>,
  diagnostics: Diagnostics,
) {
  const chain = [group];
  for (let base = group.base; base; base = chain[0].base) {
    const role = roles.get(base.text);
    if (!role)
      diagnostics.report(
        "H201",
        `There is no role \`${base.text}\`.`,
        didYouMean(base.text, roles.keys(), `Declare it with \`role ${base.text} { … }\`.`),
        base.span,
      );
    else if (chain.includes(role))
      diagnostics.report("H204", `The role \`${base.text}\` extends itself.`, "Remove one `extends`.", base.span);
    if (!role || chain.includes(role)) break;
    chain.unshift(role);
  }
  for (const { kind, span } of group.members)
    if (kind === "agent" || kind === "role" || kind === "switching")
      diagnostics.report(
        "H207",
        `\`${kind}\` cannot stand inside an agent or a role.`,
        "Move it to the model itself.",
        span,
      );
  const members = chain.reduce<Member[]>((inherited, next) => overlay(inherited, next.members, diagnostics), []);
  return { members, roles: chain.slice(0, -1).map((role) => role.name.text) };
}

export function gatherModel(
  declaration: DeclarationOf<"model">,
  base: Model | undefined,
  diagnostics: Diagnostics,
  modelNamed?: (name: Identifier) => Model | undefined,
): Model {
  const resolved = (member: Member): Member | Belief => {
    if (member.kind === "belief") return { ...member, believed: modelNamed?.(member.model) };
    return "members" in member ? { ...member, members: member.members.map(resolved) } : member;
  };
  const members = overlay(base?.members ?? [], declaration.members.map(resolved), diagnostics);
  const ofKind = <Kind extends Member["kind"]>(kind: Kind) =>
    members.filter((member) => member.kind === kind) as MemberOf<Kind>[];
  const isTimeStep = ({ name, kind }: Member) =>
    name.text === "dt" && ["param", "definition", "input", "shock", "transition"].includes(kind);
  const hasTimeStep = members.some(isTimeStep);
  const roles = new Map(ofKind("role").map((role) => [role.name.text, role]));
  for (const role of roles.values()) inherit(role, roles, diagnostics);
  const agents = new Map<string, Scope>();
  for (const agent of ofKind("agent")) {
    const inherited = inherit(agent, roles, diagnostics);
    agents.set(agent.name.text, {
      ...scopeOf(inherited.members, hasTimeStep || inherited.members.some(isTimeStep), diagnostics),
      agent,
      roles: inherited.roles,
    });
  }
  const market = { ...scopeOf(members, hasTimeStep, diagnostics), roles: [] };
  return {
    name: declaration.name.text,
    declaration,
    members,
    market,
    agents,
    roles: new Set(roles.keys()),
    switching: ofKind("switching")[0],
  };
}

/** What may follow a belief's name. Its filter decides which of these it does give. */
function givenBy({ believed }: Belief): string[] {
  const names = believed ? [...namesOf(believed).keys()] : [];
  return ["loglik", ...names, ...beliefPrefixes.flatMap((prefix) => names.map((name) => `${prefix}.${name}`))];
}

export function beliefsOf({ market, agents }: Model): Belief[] {
  return [market, ...agents.values()].flatMap(({ lines }) => lines.filter((line) => line.kind === "belief"));
}

/** The names that stand for a set, in the model and in its measures. */
export function setNamesOf({ market, roles, agents }: Model): string[] {
  const own = [...market.entries].flatMap(([name, { kind }]) => (kind === "set" ? [name] : []));
  const families = [...agents].flatMap(([name, { agent }]) => (agent?.indices.length ? [name] : []));
  return [...own, ...roles, ...families, ...(agents.size > 0 ? ["agents"] : [])];
}

/** Every parameter and variable under the name that experiments use, without indices. */
export function namesOf(model: Model): Map<string, Entry["kind"]> {
  const names = new Map<string, Entry["kind"]>();
  for (const [agent, scope] of [["", model.market] as const, ...model.agents]) {
    if (agent) names.set(`${agent}.share`, "definition");
    for (const [name, entry] of scope.entries) {
      const full = agent ? `${agent}.${name}` : name;
      if (entry.kind === "belief") for (const given of givenBy(entry)) names.set(`${full}.${given}`, "definition");
      else if (entry.kind !== "set") names.set(full, entry.kind);
    }
  }
  return names;
}
