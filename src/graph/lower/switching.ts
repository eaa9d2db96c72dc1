import type { Expression } from "../../language/expression.js";
import { switchingRules } from "../../language/laws.js";
import type { MemberOf } from "../../language/syntax.js";
import type { NodeId } from "../graph.js";
import { afterTransitions, softmax, twoShares } from "../shares.js";
import { wholeLag } from "./access.js";
import { type Cell, type Environment, type Instance, type Lowering, type Mode, noteDependency } from "./context.js";
import { argumentsOf, rangedArgument } from "./distributions.js";
import { agentsOf, declared, slot } from "./names.js";
import { roundingSlack } from "./ranges.js";
import { structuralNumber } from "./scheduled.js";

function shareCell(lowering: Lowering, agent: Instance): Cell | undefined {
  const meaning = slot(lowering, agent, "share");
  return meaning.kind === "cell" ? meaning.cell : undefined;
}

/** One of an agent's variables, as `reader` sees it. */
function read(lowering: Lowering, agent: Instance, name: string, reader: Cell, mode: Mode): NodeId | undefined {
  const span = agent.scope.entries.get(name)?.name.span ?? reader.span;
  const meaning = declared(lowering, agent, name, span);
  return meaning && lowering.nodeOf(meaning, { instance: agent, locals: agent.locals, mode }, span);
}

function checkAgents(lowering: Lowering): void {
  for (const [name, { entries, agent }] of lowering.model.agents) {
    const share = entries.get("share");
    if (!entries.has("fitness"))
      lowering.reject(
        "H307",
        `Under \`switching\`, the agent \`${name}\` needs a \`fitness\`.`,
        "Add `fitness = …` to it.",
        agent?.name.span,
      );
    if (share)
      lowering.reject(
        "H307",
        `\`${name}\` defines \`share\`, and so does the switching rule.`,
        "Remove one of them.",
        share.name.span,
      );
  }
}

function noteFitness(lowering: Lowering, delayed: boolean): void {
  const firsts = new Map(agentsOf(lowering).map((agent) => [agent.scope, agent]));
  for (const from of firsts.values())
    for (const to of firsts.values())
      for (const name of from === to ? ["fitness", "active"] : ["fitness"]) {
        const meaning = from.scope.entries.has(name) ? slot(lowering, from, name) : undefined;
        if (meaning?.kind === "cell")
          noteDependency(lowering, meaning.cell, shareCell(lowering, to), delayed && name === "fitness");
      }
}

/** The shares at t = 0 under transition switching: each `init share`, and equal parts of the rest. */
function firstShares(lowering: Lowering, agents: readonly Instance[], rule: MemberOf<"switching">): NodeId[] {
  const { builder } = lowering;
  const given = agents.map((agent) => {
    const cell = shareCell(lowering, agent);
    return cell?.start && lowering.value(cell, "start", cell.span);
  });
  const others = given.filter((id) => id === undefined).length;
  const rest = builder.apply("subtract", builder.constant(1), builder.sum(given.filter((id) => id !== undefined)));
  const left = builder.constantValue(rest) ?? 0;
  if (left < -roundingSlack || (others === 0 && left > roundingSlack))
    lowering.reject(
      "H307",
      `The starting shares sum to ${Number((1 - left).toPrecision(12))}, not 1.`,
      "Change an `init share`, or leave one out to give that agent the rest.",
      rule.span,
    );
  return given.map((id) => id ?? builder.apply("divide", rest, builder.constant(others)));
}

function allShares(lowering: Lowering, rule: MemberOf<"switching">, reader: Cell, mode: Mode): NodeId[] | undefined {
  const { builder, market } = lowering;
  const environment: Environment = { instance: market, locals: market.locals, mode };
  const [zero, one] = [builder.constant(0), builder.constant(1)];
  checkAgents(lowering);
  const found = argumentsOf(lowering, rule.rule, switchingRules, "switching rule", environment);
  if (!found) return undefined;
  const given = (name: string) => found.given.get(name) as Expression;
  const lag = wholeLag(lowering, structuralNumber(lowering, given("lag"), environment), given("lag").span) ?? 1;
  const intensity = lowering.node(given("intensity"), environment);
  const agents = agentsOf(lowering);
  const active = agents.map((agent) => read(lowering, agent, "active", reader, mode) ?? one);
  const fitness = (i: number) => read(lowering, agents[i], "fitness", reader, mode) ?? lowering.unknown();
  // Past fitness is 0 before the start, which makes the first shares equal.
  const score = (name: string, value: () => NodeId) => {
    if (lag === 0) return builder.apply("multiply", intensity, value());
    if (mode === "start") return zero;
    const memory = builder.memory(`${name} for switching`, zero);
    lowering.deferred.push(() => builder.remember(memory, value()));
    return builder.apply("multiply", intensity, builder.past(memory, lag));
  };
  noteFitness(lowering, lag > 0);
  const isLogit = found.signature.name === "logit";
  if (isLogit && agents.length === 2 && active.every((id) => id === one))
    return twoShares(
      builder,
      score("lead", () => builder.apply("subtract", fitness(0), fitness(1))),
    );
  const scores = agents.map((agent, i) => score(`${agent.name}.fitness`, () => fitness(i)));
  if (isLogit) return softmax(builder, scores, active);

  if (mode === "start") return afterTransitions(builder, firstShares(lowering, agents, rule), scores, active, zero);
  const rate = rangedArgument(lowering, found.signature, "rate", given("rate"), environment);
  const memories = firstShares(lowering, agents, rule).map((first, i) =>
    builder.memory(`${agents[i].name}.share for switching`, first),
  );
  const earlier = memories.map((memory) => builder.past(memory));
  const shares = afterTransitions(builder, earlier, scores, active, builder.apply("select", builder.age(), rate, zero));
  for (const [i, memory] of memories.entries()) {
    const cell = shareCell(lowering, agents[i]);
    if (cell) lowering.deferred.push(() => builder.remember(memory, lowering.value(cell, "step", cell.span)));
  }
  return shares;
}

/** Gives each agent's share. The switching rule is worked out once, for all of them. */
export function shareRule(lowering: Lowering): (cell: Cell, mode: Mode, own: NodeId | undefined) => NodeId {
  const { builder, model } = lowering;
  const shares = new Map<Mode, Map<Instance, NodeId>>();
  return (cell, mode, own) => {
    if (!model.switching) {
      const active = read(lowering, cell.instance, "active", cell, mode) ?? builder.constant(1);
      return builder.apply("select", active, own ?? builder.constant(1), builder.constant(0));
    }
    let known = shares.get(mode);
    if (!known) {
      const nodes = allShares(lowering, model.switching, cell, mode);
      known = new Map(agentsOf(lowering).map((agent, i) => [agent, nodes?.[i] ?? lowering.unknown()]));
      shares.set(mode, known);
    }
    return known.get(cell.instance) as NodeId;
  };
}
