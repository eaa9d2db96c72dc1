import { labelOf } from "../../language/arguments.js";
import type { Expression } from "../../language/expression.js";
import type { Span } from "../../language/source.js";
import { cyclePath } from "../../language/suggest.js";
import type { Call, Head, MemberOf } from "../../language/syntax.js";
import { descendants } from "../../language/walk.js";
import type { NodeId } from "../graph.js";
import { bind, type Cell, type Environment, type Lowering, type Mode } from "./context.js";
import { distributionOf, meanOf, sample } from "./distributions.js";
import { settled } from "./names.js";
import { noteLimit } from "./ranges.js";
import { overrideOf, settingFor } from "./settings.js";
import { unknownOf } from "./solve.js";

/** What changes a cell beyond its own equation: scheduled shocks, and the switching rule. */
export interface Influences {
  /** The cell's value after the scheduled changes that are on. */
  changed(cell: Cell): NodeId;
  /** An agent's share, from what its own equation gives if it has one. */
  share(cell: Cell, mode: Mode, own: NodeId | undefined): NodeId;
}

function environmentOf(cell: Cell, head: Head, mode: Mode): Environment {
  const locals = bind(
    cell.instance.locals,
    head.indices.map(({ variable }) => variable.text),
    cell.elements,
  );
  return { instance: cell.instance, locals, mode, reader: cell };
}

/** An array, or a parameter or start of a family, may be given as a list with one item for each element. */
function evaluate(lowering: Lowering, cell: Cell, head: Head, value: Expression, mode: Mode): NodeId {
  const environment = environmentOf(cell, head, mode);
  let meaning = lowering.meaning(value, environment);
  const isLiteral = meaning.kind === "list" && !meaning.keys;
  const place = cell.place.length > 0 || !isLiteral ? cell.place : (cell.instance.place ?? []);
  for (const [index, { position, size }] of place.entries()) {
    meaning = settled(lowering, meaning, value.span);
    if (meaning.kind !== "list") break;
    const element = cell.elements[index];
    if (element?.kind === "label" && (meaning.keys?.get(element.text) ?? position) !== position)
      meaning = lowering.reject(
        "H306",
        `\`${cell.pattern}\` and this array do not have their elements in the same order.`,
        "Pick each element by its index, as in `x[k]`.",
        value.span,
      );
    else if (meaning.items.length === size) meaning = meaning.items[position];
    else if (cell.name.includes("?")) return lowering.unknown();
    else
      meaning = lowering.reject(
        "H306",
        `\`${cell.pattern}\` has ${size} elements, but this list has ${meaning.items.length}.`,
        "Give one value for each element.",
        value.span,
      );
  }
  return lowering.nodeOf(meaning, environment, value.span);
}

function defined(lowering: Lowering, cell: Cell, entry: MemberOf<"definition">, mode: Mode): NodeId {
  return entry.solving
    ? unknownOf(lowering, cell, entry, entry.solving, environmentOf(cell, entry, mode))
    : evaluate(lowering, cell, entry, entry.value, mode);
}

function drawn(lowering: Lowering, cell: Cell, head: Head, law: Call, mode: Mode): NodeId {
  const distribution = distributionOf(lowering, law, environmentOf(cell, head, mode));
  if (!distribution) return lowering.unknown();
  if (mode === "step" || cell.entry?.kind !== "shock") cell.distribution = distribution;
  if (lowering.settings.noise === false) return meanOf(lowering.builder, distribution);
  return sample(lowering.builder, distribution, mode === "start" ? `init ${cell.name}` : cell.name, mode === "start");
}

function parameterValue(lowering: Lowering, cell: Cell, entry: MemberOf<"param">): NodeId {
  const { builder } = lowering;
  const written = evaluate(lowering, cell, entry, entry.value, "fixed");
  const override = overrideOf(lowering, cell);
  const id = override?.id ?? written;
  const ends = entry.bounds?.map((end) => lowering.node(end, environmentOf(cell, entry, "fixed"))) ?? [];
  const [lower = -Infinity, upper = Infinity] = ends.map((end) => builder.constantValue(end));
  if (entry.bounds) {
    const about = { label: `${cell.name} in [${entry.bounds.map(labelOf).join(", ")}]`, span: entry.span };
    const isOpen = override !== undefined && builder.constantValue(id) === undefined;
    if (!isOpen || lower === -Infinity) noteLimit(lowering, ends[0], id, about);
    if (!isOpen || upper === Infinity) noteLimit(lowering, id, ends[1], about);
    cell.hasMovingBound = entry.bounds.flatMap(descendants).some((part) => part.kind === "name" && part.name !== "inf");
  }
  cell.bounds = [lower, upper];
  const value = builder.constantValue(id);
  const span = override?.setting.span ?? entry.value.span;
  if (lower > upper)
    lowering.reject(
      "H304",
      `The bounds of \`${cell.pattern}\`, [${lower}, ${upper}], are the wrong way round.`,
      "Give the lower bound first.",
      entry.bounds?.[0].span,
    );
  else if (value !== undefined && Number.isNaN(value))
    lowering.reject(
      "H304",
      `\`${cell.name}\` is not a number.`,
      "Look for 0 / 0, or the logarithm or root of a negative number.",
      span,
    );
  else if (value !== undefined && (value < lower || value > upper))
    lowering.reject(
      "H304",
      `\`${cell.name}\` is ${value}, outside its bounds [${lower}, ${upper}].`,
      "Choose a value inside them, or widen them.",
      span,
    );
  return id;
}

function missingInit(lowering: Lowering, cell: Cell, message: string, span: Span): NodeId {
  const own = cell.entry?.name.text ?? "share";
  const indices = cell.entry?.indices.map(({ variable }) => `${variable.text} in …`).join(", ");
  const agent = cell.instance.scope.agent?.name.text;
  lowering.reject(
    "H301",
    message,
    `Add \`init ${own}${indices ? `[${indices}]` : ""} = …\`${agent ? ` to \`${agent}\`` : ""}.`,
    span,
  );
  return lowering.unknown();
}

function startValue(lowering: Lowering, influences: Influences, cell: Cell, span: Span): NodeId {
  const { start, entry } = cell;
  if (entry?.kind === "param") return lowering.value(cell, "fixed", span);
  if (start) {
    const written =
      start.kind === "start"
        ? evaluate(lowering, cell, start, start.value, "start")
        : drawn(lowering, cell, start, start.law, "start");
    const override = overrideOf(lowering, cell, "init ");
    if (override && entry?.kind !== "shock") cell.distribution = undefined;
    return override?.id ?? written;
  }
  if (entry?.kind === "transition")
    return missingInit(lowering, cell, `The state \`${cell.pattern}\` has no \`init\`.`, cell.span);
  if (entry?.kind === "definition") return defined(lowering, cell, entry, "start");
  if (!entry) return influences.share(cell, "start", undefined);
  lowering.reject(
    "H305",
    `An \`init\` cannot read \`${cell.pattern}\`, which has no value before the run.`,
    "For a random start, write `init x ~ normal(sd: …)`.",
    span,
  );
  return lowering.unknown();
}

function stateValue(lowering: Lowering, cell: Cell, entry: MemberOf<"transition">): NodeId {
  const { builder } = lowering;
  const memory = builder.memory(`${cell.name}[t+1]`, lowering.value(cell, "start", cell.span));
  cell.next = memory;
  lowering.deferred.push(() => builder.remember(memory, evaluate(lowering, cell, entry, entry.value, "step")));
  return builder.past(memory);
}

function ownValue(lowering: Lowering, cell: Cell): NodeId | undefined {
  const { entry } = cell;
  const fed =
    entry?.kind === "shock" || entry?.kind === "input" ? settingFor(lowering, lowering.settings.fed, cell) : undefined;
  switch (entry?.kind) {
    case "param": {
      // A parameter that is written in terms of another follows a scheduled change to that one.
      const own = lowering.value(cell, "fixed", cell.span);
      const follows = lowering.settings.shocks?.length && own !== lowering.unknown() && !overrideOf(lowering, cell);
      return follows ? evaluate(lowering, cell, entry, entry.value, "step") : own;
    }
    case "definition":
      return defined(lowering, cell, entry, "step");
    case "transition":
      return stateValue(lowering, cell, entry);
    case "shock": {
      const draw = drawn(lowering, cell, entry, entry.law, "step");
      if (fed) cell.distribution = undefined;
      return fed ? lowering.builder.input(fed.name) : draw;
    }
    case "input":
      return lowering.builder.input(fed?.name ?? cell.name);
    default:
      return undefined;
  }
}

function reportCycle(lowering: Lowering, cell: Cell, mode: Mode, span: Span): void {
  const loop = lowering.busy.slice(lowering.busy.lastIndexOf(cell));
  const path = cyclePath(loop, cell, ({ name }) => name);
  const shares = loop.some(({ name }) => name.endsWith(".share")) && lowering.model.switching;
  const wayOut = shares
    ? "Let shares follow past fitness, with `lag: 1` in the switching rule."
    : `Read one of them a step earlier, as \`${cell.pattern}[t-1]\`, or make it a state: \`${cell.pattern}[t+1] = …\`.`;
  const what = { step: "These equations", start: "These starting values", fixed: "These parameters" }[mode];
  lowering.reject(
    "H204",
    `${what} form a cycle: ${path}.`,
    mode === "step" ? wayOut : "Give one of them a number of its own.",
    span,
  );
}

export function unshockedValue(lowering: Lowering, influences: Influences, cell: Cell): NodeId {
  if (cell.unshocked === undefined) {
    const own = ownValue(lowering, cell);
    const isShare = cell.instance.scope.agent && (!cell.entry || cell.entry.name.text === "share");
    cell.unshocked = isShare ? influences.share(cell, "step", own) : (own as NodeId);
  }
  return cell.unshocked;
}

/** A cell's value, worked out on first use. That orders the equations, and finds their cycles. */
export function cellValue(lowering: Lowering, influences: Influences, cell: Cell, mode: Mode, span: Span): NodeId {
  const { entry, values } = cell;
  const known = values[mode];
  if (mode === "start" && cell.start && lowering.busy.length > 0) lowering.used.add(cell.start);
  if (typeof known === "number") return known;
  if (known === "busy") reportCycle(lowering, cell, mode, span);
  else if (mode === "fixed" && entry?.kind !== "param")
    lowering.reject(
      "H305",
      `\`${cell.pattern}\` changes with time, but this must be fixed before the run.`,
      "Use numbers and parameters only; what depends on a variable is itself a variable, `x = …`.",
      span,
    );
  else {
    values[mode] = "busy";
    lowering.busy.push(cell);
    const errorsBefore = lowering.diagnostics.errorCount;
    let id: NodeId;
    if (mode === "fixed") id = parameterValue(lowering, cell, entry as MemberOf<"param">);
    else if (mode === "start") id = startValue(lowering, influences, cell, span);
    else id = influences.changed(cell);
    lowering.busy.pop();
    values[mode] = mode === "fixed" && lowering.diagnostics.errorCount > errorsBefore ? lowering.unknown() : id;
    return values[mode];
  }
  return lowering.unknown();
}

/** `x[t-lag]` */
export function lagged(lowering: Lowering, cell: Cell, lag: number, { mode, dead }: Environment, span: Span): NodeId {
  const { builder } = lowering;
  const isState = cell.entry?.kind === "transition";
  if (cell.entry?.kind === "belief") {
    const help = `Give it a name, as in \`x = ${cell.name}\`, with an \`init\`, and lag that.`;
    lowering.reject("H332", `\`${cell.name}\` has no value before t = 0, so it cannot be lagged.`, help, span);
    return lowering.unknown();
  }
  if (!cell.start && !isState)
    return missingInit(
      lowering,
      cell,
      `\`${cell.pattern}\` is lagged, but has no \`init\` to give its value before t = 0.`,
      span,
    );
  if (dead) return lowering.unknown();
  if (mode !== "step") return lowering.value(cell, mode, span);
  // A state that nothing changes from outside is its own history.
  if (isState && cell.values.step !== "busy") {
    const now = lowering.value(cell, "step", span);
    if (cell.next !== undefined && now === builder.past(cell.next)) return builder.past(cell.next, lag + 1);
  }
  if (cell.history === undefined) {
    const memory = builder.memory(cell.name, lowering.value(cell, "start", span));
    cell.history = memory;
    lowering.deferred.push(() => builder.remember(memory, lowering.value(cell, "step", span)));
  }
  return builder.past(cell.history, lag);
}
