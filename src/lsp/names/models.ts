import { startingWords } from "../../../grammar/rules.js";
import { priorLaws } from "../../language/beliefs.js";
import { laws, switchingRules } from "../../language/laws.js";
import type { Model } from "../../language/model.js";
import { processes } from "../../language/processes.js";
import type { Member, MemberOf } from "../../language/syntax.js";
import { type ExpressionReader, type Scope, within } from "./expressions.js";
import {
  declaredAs,
  isSecondary,
  isUnnamed,
  layered,
  type Meaning,
  membersOf,
  type Owner,
  once,
  type Table,
  tableOf,
  words,
} from "./meaning.js";

type Group = MemberOf<"agent" | "role">;

const builtIn = (name: string, about: string, holds?: Meaning["holds"]): Meaning => ({
  name,
  kind: "definition",
  about: () => `\`${name}\`: ${about}`,
  holds,
});
const ofEveryAgent = tableOf([
  builtIn("share", "the agent's weight in the market, which `switching` sets; otherwise 1 unless the agent defines it"),
  builtIn("active", "1 unless the agent defines it; an inactive agent's share is 0"),
]);
const processParts: Owner = { members: () => tableOf([builtIn("noise", "the shock that drives this process")]) };

const isVariable = (member: Member) => member.kind !== "scheduled" && !isUnnamed(member);
const isGroup = (member: Member): member is Group => member.kind === "agent" || member.kind === "role";
const lawsOf = new Map([
  ["process", processes],
  ["prior", priorLaws],
]);

/** The names of one model, with `extends` applied. */
export class ModelNames {
  readonly market: Table;
  readonly owner: Owner = { members: () => this.market };
  /** The scheduled shocks, whose names stand apart from the variables'. */
  readonly shocks: Table;
  private readonly groups: readonly Group[];
  private readonly owners = new Map<Group, Owner>();
  readonly scope: Scope;

  constructor(
    readonly model: Model,
    private readonly reader: ExpressionReader,
  ) {
    this.groups = model.members.filter(isGroup);
    const agents = once(() => this.groups.filter(({ kind }) => kind === "agent").map((agent) => this.ownerOf(agent)));
    this.market = this.tableOf(model.members, model.name, () => this.scope);
    const implied = [
      builtIn("agents", "the set of all agents", agents),
      builtIn("dt", "the length of a step: 1 unless the model declares it"),
    ];
    this.scope = { tables: [this.market, tableOf(implied)], agents };
    const scheduled = [...model.members, ...this.groups.flatMap(({ members }) => members)];
    this.shocks = tableOf(scheduled.flatMap((member) => (member.kind === "scheduled" ? declaredAs(member) : [])));
  }

  /** Reads every line, the inherited ones too: here their names may mean something else than in `base`. */
  read(base?: ModelNames): void {
    const { links } = this.reader;
    this.readMembers(this.model.members, this.market, this.scope);
    for (const group of this.groups) {
      if (group.base)
        links.resolve(group.base, [tableOf([...this.market.values()].filter(({ kind }) => kind === "role"))]);
      if (group.kind === "role" && this.heirsOf(group).length > 0) continue;
      const own = this.ownerOf(group).members();
      this.readMembers(this.linesOf(group), own, this.reader.indexed(group, this.scope, this.scopeOf(group)));
    }
    // What replaces a declaration has to keep its name.
    for (const member of base ? this.model.declaration.members : []) {
      if (isUnnamed(member)) continue;
      const replaced = (member.kind === "scheduled" ? base?.shocks : base?.market)?.get(member.name.text);
      links.join(member.name, replaced);
      const inner = isGroup(member) && base?.groups.find(({ name }) => name.text === member.name.text);
      if (inner)
        for (const { name } of this.linesOf(member).filter(isVariable))
          links.join(name, base?.ownerOf(inner).members().get(name.text));
    }
  }

  private tableOf(members: readonly Member[], owner: string, scope: () => Scope): Table {
    const named = members.filter(isVariable);
    const meaningOf = (member: Member) => {
      let found: readonly Owner[] | undefined;
      const holds = () => {
        if (found) return found;
        found = [];
        if (member.kind === "set") found = this.reader.read(member.value, scope());
        else if (member.kind === "process") found = [processParts];
        else if (member.kind === "belief") found = this.reader.believed(member);
        else if (isGroup(member)) found = [member, ...this.heirsOf(member)].map((group) => this.ownerOf(group));
        return found;
      };
      return declaredAs({ ...member, owner }, holds);
    };
    return tableOf([...named.filter((member) => !isSecondary(member)), ...named.filter(isSecondary)].map(meaningOf));
  }

  /** What a new line of an agent is likely to define. */
  private usualInAgents(): Table {
    const defined = [...membersOf(this.scope.agents?.() ?? []).values()].filter(({ kind }) => kind === "definition");
    return layered(tableOf(defined), words("definition", this.model.switching ? ["fitness"] : []));
  }

  /** A group, and then the roles that it extends. */
  private lineage(group: Group): Group[] {
    const chain = new Set([group]);
    for (const { base } of chain)
      for (const other of this.groups) if (other.kind === "role" && other.name.text === base?.text) chain.add(other);
    return [...chain];
  }

  private heirsOf(role: Group): Group[] {
    return role.kind === "role"
      ? this.groups.filter((group) => group !== role && this.lineage(group).includes(role))
      : [];
  }

  private linesOf(group: Group): Member[] {
    return this.lineage(group).flatMap(({ members }) => members);
  }

  private ownerOf(group: Group): Owner {
    const scope = () => this.reader.indexed(group, this.scope, this.scopeOf(group));
    const lines = () =>
      this.lineage(group).flatMap(({ members, name }) => [...this.tableOf(members, name.text, scope).values()]);
    const owner = this.owners.get(group) ?? { members: once(() => layered(tableOf(lines()), ofEveryAgent)) };
    this.owners.set(group, owner);
    return owner;
  }

  /** The model's own `share` or `active` hides an agent's implied one, unless `switching` sets it. */
  private scopeOf(group: Group): Scope {
    const isSeen = ({ name, declarations }: Meaning) =>
      declarations || !this.market.has(name) || (name === "share" && this.model.switching);
    return within(this.scope, tableOf([...membersOf([this.ownerOf(group)]).values()].filter(isSeen)));
  }

  private readMembers(members: readonly Member[], own: Table, around: Scope): void {
    const { reader } = this;
    for (const member of members) {
      const offer = () =>
        isSecondary(member)
          ? [own]
          : member.span.start === member.name.span.start
            ? [words("keyword", startingWords("member")), own, ...(own === this.market ? [] : [this.usualInAgents()])]
            : [];
      if (!isUnnamed(member))
        reader.links.resolve(member.name, [member.kind === "scheduled" ? this.shocks : own], offer);
      if (isGroup(member)) continue;
      const scope = this.reader.indexed(member, around);
      if (member.kind === "switching") reader.call(member.rule, scope, switchingRules);
      else if ("law" in member) reader.call(member.law, scope, lawsOf.get(member.kind) ?? laws);
      if (member.kind === "belief") reader.belief(member, scope);
      else reader.parts(member, scope, "indices", "law", "rule");
    }
  }
}
