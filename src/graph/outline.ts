import { argumentMap, bindArguments } from "../language/arguments.js";
import { Diagnostics } from "../language/diagnostics.js";
import { switchingRules } from "../language/laws.js";
import type { Model, Scope } from "../language/model.js";
import type { DependencyNode, ModelOutline, OutlineGroup, OutlineLine, OutlineParameter } from "../language/outline.js";
import type { Span } from "../language/source.js";
import type { Head } from "../language/syntax.js";
import { patternOf } from "../language/walk.js";
import type { ModelGraph } from "./model-graph.js";

function indicesOf({ indices }: Head) {
  return indices.length > 0
    ? { indices: indices.map(({ variable, domain }) => ({ name: variable.text, domain })) }
    : {};
}

function roleOf({ members }: Model, { span }: Head): { role?: string } {
  const holds = (outer: Span) => outer.source === span.source && outer.start <= span.start && span.end <= outer.end;
  const role = members.find((member) => member.kind === "role" && holds(member.span));
  return role ? { role: role.name.text } : {};
}

function groupOf(model: Model, { agent, lines, priors, restrictions }: Scope): OutlineGroup {
  const outlined = lines.flatMap((line): OutlineLine[] => {
    const head = { name: line.name.text, ...indicesOf(line), ...roleOf(model, line) };
    if (line.kind === "param" || line.kind === "set" || line.kind === "belief") return [];
    if (line.kind === "input") return [{ kind: "input", ...head }];
    if ("law" in line) return [{ kind: line.kind, ...head, law: line.law }];
    if (line.kind === "definition" && line.stops) return [{ kind: "stop", ...head, value: line.value }];
    if (line.kind === "definition" && line.solving)
      return [{ kind: "solve", ...head, value: line.value, range: line.solving.range }];
    return [{ kind: line.kind, ...head, value: line.value }];
  });
  const sets = lines.flatMap((line) => (line.kind === "set" ? [{ name: line.name.text, value: line.value }] : []));
  return {
    sets,
    agent: agent?.name.text,
    family: agent && indicesOf(agent).indices,
    lines: outlined,
    beliefs: lines.filter((line) => line.kind === "belief"),
    priors,
    restrictions,
  };
}

function parametersOf({ agent, lines }: Scope): OutlineParameter[] {
  return lines.flatMap((line) => {
    if (line.kind !== "param") return [];
    const { value, bounds, description } = line;
    return [
      {
        name: agent ? `${agent.name.text}.${line.name.text}` : line.name.text,
        ...indicesOf(line),
        value,
        bounds,
        description,
      },
    ];
  });
}

function switchingOf({ switching }: Model): ModelOutline["switching"] {
  const signature = switching && switchingRules.get(switching.rule.callee.text);
  if (!signature) return undefined;
  const { args, span } = switching.rule;
  const given = argumentMap(signature, bindArguments(signature, args, span, new Diagnostics()) ?? [], span);
  return { rule: signature.name as "logit" | "transition", args: Object.fromEntries(given) };
}

function dependenciesOf(model: Model, { variables, dependencies: edges }: ModelGraph): ModelOutline["dependencies"] {
  const connected = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const nodes = new Map<string, DependencyNode>();
  for (const variable of variables.values()) {
    const [owner, own] = patternOf(variable.name).split(".");
    const agent = model.agents.has(owner) ? owner : undefined;
    // All that a belief gives is one node.
    const isBelief = (model.agents.get(owner) ?? model.market).entries.get(agent ? own : owner)?.kind === "belief";
    const name = isBelief ? (agent ? `${agent}.${own}` : owner) : patternOf(variable.name);
    const isUnreadDefault =
      agent && own === "share" && !model.agents.get(agent)?.entries.has(own) && !connected.has(name);
    if (!isUnreadDefault) nodes.set(name, { name, agent, role: variable.role });
  }
  return { nodes: [...nodes.values()], edges };
}

/** A model as reports and `hamlet graph` show it. */
export function outlineOf(model: Model, lowered: ModelGraph): ModelOutline {
  const scopes = [model.market, ...model.agents.values()];
  const functions = [...lowered.used].flatMap((used) =>
    used.kind === "fn"
      ? [{ name: used.name.text, parameters: used.parameters.map(({ text }) => text), body: used.body }]
      : [],
  );
  return {
    name: model.name,
    groups: scopes.map((scope) => groupOf(model, scope)),
    switching: switchingOf(model),
    functions,
    scheduledShocks: scopes.flatMap(({ scheduled }) =>
      scheduled.map(({ name, from, to, changes }) => ({ name: name.text, from, to, changes })),
    ),
    parameters: scopes.flatMap(parametersOf),
    dependencies: dependenciesOf(model, lowered),
  };
}
