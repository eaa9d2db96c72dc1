import type { Expression } from "../../language/expression.js";
import type { ModelOutline, OutlineGroup, OutlineLine, OutlineShock } from "../../language/outline.js";
import { listed } from "../../language/suggest.js";
import { code, inline, type Markup, paragraph, strong, text } from "../markup.js";
import { displayMaths, inlineMaths } from "../maths.js";
import { beliefSection } from "./beliefs.js";
import { membershipsOf, numeric, referenceToTex, setToTex, typeset } from "./expression.js";
import { callToTex, lawToTex } from "./functions.js";
import { resolveName, type Scope, scopeOf, subscriptsOf, withIndices } from "./scope.js";
import { agentIndices, switchingRows } from "./switching.js";
import { symbolFor, symbolToTex, word } from "./symbols.js";
import { atom, binding, rows, widthOf } from "./tex.js";

const lineWidth = 68;

/** A long sum goes on over several rows, each starting with its sign. */
function wrapped(value: Expression, scope: Scope): string {
  const whole = numeric(value, scope);
  const pieces: string[] = [];
  let [rest, tex] = [value, whole.tex];
  while (rest.kind === "binary" && (rest.operator === "+" || rest.operator === "-")) {
    const left = typeset(rest.left, scope);
    if (left.binds < binding.sum) break;
    pieces.unshift(tex.slice(left.tex.length));
    [rest, tex] = [rest.left, left.tex];
  }
  const lines = [tex];
  for (const piece of pieces) {
    if (widthOf(lines[lines.length - 1] + piece) > lineWidth) lines.push(piece);
    else lines[lines.length - 1] += piece;
  }
  return lines.join("\n\\\\ &\\qquad {}");
}

function equality(value: Expression, scope: Scope): string {
  if (value.kind !== "binary") return wrapped(value, scope);
  const [left, right] = [value.left, value.right].map((side) => wrapped(side, scope));
  return widthOf(left + right) > lineWidth / 2 ? `${left}\n\\\\ &\\qquad {}= ${right}` : `${left} = ${right}`;
}

function law(expression: Expression, scope: Scope): string {
  if (expression.kind !== "call") return typeset(expression, scope).tex;
  const args = expression.args.map(({ name, value }) => ({ name: name?.text, value: numeric(value, scope) }));
  return lawToTex(expression.callee.text, args);
}

function statement(line: OutlineLine, group: OutlineGroup, scope: Scope): string {
  const at = (time: string) =>
    referenceToTex({ ...resolveName(line.name, scope), moves: true }, time, subscriptsOf(line.indices)).tex;
  // `init` gives a state's value at 0, but any other variable's only before 0.
  const isState = group.lines.some(({ kind, name }) => kind === "transition" && name === line.name);
  const start = at(isState ? "0" : "t \\lt 0");
  switch (line.kind) {
    case "definition":
      return `${at("t")} &= ${wrapped(line.value, scope)}`;
    case "transition":
      return `${at("t + 1")} &= ${wrapped(line.value, scope)}`;
    case "start":
      return `${start} &= ${wrapped(line.value, { ...scope, now: "0" })}`;
    case "shock":
      return `${at("t")} &{}\\sim ${law(line.law, scope)}`;
    case "randomStart":
      return `${start} &{}\\sim ${law(line.law, { ...scope, now: "0" })}`;
    case "solve": {
      const range = line.range ? ` \\in [${line.range.map((end) => typeset(end, scope).tex).join(", ")}]` : "";
      return `${at("t")}${range} &\\text{ solves } ${equality(line.value, scope)}`;
    }
    case "stop":
      return `\\text{stop} &\\text{ when } ${typeset(line.value, scope).tex}`;
    case "input":
      return `${at("t")} &\\quad \\text{is given by the experiment}`;
  }
}

function lineRow(line: OutlineLine, group: OutlineGroup, outer: Scope): string {
  const scope = withIndices(outer, line.indices);
  // A state's equation and its `init` need name their sets only once between them.
  const namesakes = [line, ...group.lines.filter(({ name }) => name === line.name)];
  const indices = (line.indices ?? []).map(({ name }, i) => ({
    name,
    domain: namesakes.map((each) => each.indices?.[i]?.domain).find(Boolean),
  }));
  const range = membershipsOf(indices, scope);
  return statement(line, group, scope) + (range && `, \\qquad ${range}`);
}

function section(name: string, notes: readonly (Markup | string)[], lines: readonly string[]): Markup[] {
  if (lines.length === 0) return [];
  return [paragraph(inline([strong(text(name)), ...notes]), "group"), displayMaths(rows("aligned", lines))];
}

function setRows({ sets = [] }: OutlineGroup, scope: Scope): string[] {
  return sets.map(({ name, value }) => `${word(name)} &= ${setToTex(value, scope)}`);
}

/** The agents that have a line from the same role. */
function sharers(groups: readonly OutlineGroup[], { role, kind, name }: OutlineLine): OutlineGroup[] {
  const isSame = (line: OutlineLine) => line.role === role && line.kind === kind && line.name === name;
  const found = role === undefined ? [] : groups.filter(({ lines }) => lines.some(isSame));
  return found.length > 1 ? found : [];
}

/** What several agents have from one role is set once. */
function roleSections(groups: readonly OutlineGroup[], outer: Scope): Markup[] {
  return groups.flatMap((group) => {
    const shared = new Map<string, { agents: string[]; lines: OutlineLine[] }>();
    for (const line of group.lines) {
      const all = sharers(groups, line);
      const agents = all.map(({ agent = "" }) => agent);
      const key = `${line.role} ${agents}`;
      if (all[0] === group) shared.set(key, { agents, lines: [...(shared.get(key)?.lines ?? []), line] });
    }
    const tags = new Map(outer.tags).set(group.agent ?? "", "\\bullet");
    const scope = { ...outer, tags, group: { ...group, family: undefined } };
    return [...shared.values()].flatMap(({ agents, lines }) =>
      section(
        `Role ${lines[0].role}`,
        [", where ", inlineMaths("\\bullet"), ` is ${listed(agents, "or")}`],
        lines.map((line) => lineRow(line, group, scope)),
      ),
    );
  });
}

function groupSection(group: OutlineGroup, groups: readonly OutlineGroup[], outer: Scope): Markup[] {
  const { agent, family } = group;
  const scope = withIndices({ ...outer, group }, family);
  const lines = (agent === undefined ? [] : setRows(group, scope)).concat(
    group.lines.filter((line) => sharers(groups, line).length === 0).map((line) => lineRow(line, group, scope)),
  );
  const beliefs = (group.beliefs ?? []).flatMap((belief) => beliefSection(belief, scope));
  if (agent === undefined) return [...section(outer.tags.size > 0 ? "Market" : "Equations", [], lines), ...beliefs];
  const tag = outer.tags.get(agent) ?? "";
  const notes: (Markup | string)[] = tag.includes(agent.replaceAll("_", "\\_")) ? [] : [", marked ", inlineMaths(tag)];
  if (family) notes.push(", for each ", inlineMaths(membershipsOf(family, withIndices(outer, family))));
  return [...section(`Agent ${agent}`, notes, lines), ...beliefs];
}

function priorRows(group: OutlineGroup, outer: Scope): string[] {
  const scope = withIndices({ ...outer, group }, group.family);
  const priors = (group.priors ?? []).map(({ name, indices, law: written, range }) => {
    const own = indices.map(({ variable }) => ({ name: variable.text }));
    const inner = withIndices(scope, own);
    const cut = range ? ` \\text{ within } [${range.map((end) => typeset(end, inner).tex).join(",\\, ")}]` : "";
    return `${referenceToTex(resolveName(name.text, inner), "t", subscriptsOf(own)).tex} &{}\\sim ${law(written, inner)}${cut}`;
  });
  const restrictions = (group.restrictions ?? []).map(
    ({ condition }) => `&\\text{subject to } ${typeset(condition, scope).tex}`,
  );
  return [...priors, ...restrictions];
}

function shockSection({ name, from, to, changes }: OutlineShock, scope: Scope): Markup[] {
  const [first, last] = [from, to ?? from].map((time) => typeset(time, scope).tex);
  const lines = changes.map(({ target, operator, value }) => {
    const arithmetic = { "=": undefined, "+=": "+", "-=": "-", "*=": "*", "/=": "/" } as const;
    const sign = arithmetic[operator];
    const result: Expression = sign
      ? { kind: "binary", operator: sign, left: target, right: value, span: value.span }
      : value;
    return `${typeset(target, scope).tex} &\\leftarrow ${typeset(result, scope).tex}`;
  });
  const when = inlineMaths(to ? `${first} \\le t \\le ${last}` : `t = ${first}`);
  return section("Scheduled shock", [" ", code(name), to ? ", while " : ", at ", when], lines);
}

/** The sets, the agents, how they switch, the market, and then the functions and scheduled shocks. */
export function equationBlocks(model: ModelOutline): Markup[] {
  const scope = scopeOf(model);
  const groups = (ofAgents: boolean) =>
    model.groups
      .filter(({ agent }) => (agent !== undefined) === ofAgents)
      .flatMap((group) => groupSection(group, model.groups, scope));
  const functions = model.functions.map(({ name, parameters, body }) => {
    const args = parameters.map((parameter) => ({ value: atom(symbolToTex(symbolFor(parameter))) }));
    return `${callToTex(name, args).tex} &= ${wrapped(body, { ...scope, locals: parameters })}`;
  });
  const switching = model.switching ? switchingRows(model.switching, scope) : [];
  return [
    ...section(
      "Sets",
      [],
      model.groups.flatMap((group) => (group.agent === undefined ? setRows(group, scope) : [])),
    ),
    ...groups(true),
    ...roleSections(model.groups, scope),
    ...section("Switching", [", for each agent ", inlineMaths(agentIndices(scope)[0])], switching),
    ...groups(false),
    ...section(
      "Priors and restrictions",
      [", which only estimates heed"],
      model.groups.flatMap((group) => priorRows(group, scope)),
    ),
    ...section("Functions", [], functions),
    ...model.scheduledShocks.flatMap((shock) => shockSection(shock, scope)),
  ];
}
