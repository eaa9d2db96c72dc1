import { labelOf } from "../../language/arguments.js";
import type { Expression } from "../../language/expression.js";
import { compareNames } from "../../language/suggest.js";
import type { Change, MemberOf } from "../../language/syntax.js";
import { binaryOperations } from "../../math/operators.js";
import type { NodeId } from "../graph.js";
import { reachable } from "../traverse.js";
import { type Cell, type Environment, type Instance, type Lowering, leavesOf } from "./context.js";
import { agentsOf } from "./names.js";
import { keptWithin, roundingSlack } from "./ranges.js";

interface ScheduledChange {
  readonly change: Change;
  readonly applies: NodeId;
  /** The changes of one shock share it. */
  readonly environment: Environment;
  /** The cell's value once this change has had its turn. */
  result?: NodeId;
}

/** The changes that each cell undergoes, in the order of their shocks' names and then of their lines. */
export type Schedule = Map<Cell, ScheduledChange[]>;

/** A lag, a window or the end of a range: a number that shapes the graph, so that no shock can change it in a run. */
export function structuralNumber(lowering: Lowering, term: Expression, environment: Environment): number | undefined {
  const { settings, diagnostics } = lowering;
  const errorsBefore = diagnostics.errorCount;
  const own = lowering.node(term, { ...environment, mode: "fixed" });
  const isExposed = !environment.dead && !!settings.shocks?.length;
  const requireUnchanged = () => {
    if (lowering.node(term, { ...environment, mode: "step" }) !== own)
      lowering.reject(
        "H305",
        `A scheduled shock changes \`${labelOf(term)}\`, but a lag, a window or a range must be fixed before the run.`,
        "Write out both cases, and choose between them with `if` and a parameter that the shock changes.",
        term.span,
      );
  };
  if (isExposed && own !== lowering.unknown() && diagnostics.errorCount === errorsBefore) {
    if (environment.mode === "step") requireUnchanged();
    // The set of an array or a family is lowered before the shocks are gathered, so its check has to wait.
    else if (environment.mode === "fixed" && !environment.reader) lowering.deferred.push(requireUnchanged);
  }
  return lowering.structure(own);
}

function whenOn(lowering: Lowering, { name, from, to }: MemberOf<"scheduled">, environment: Environment): NodeId {
  const { builder } = lowering;
  const step = (end: Expression) => {
    if (end.kind === "list") {
      const help = "Write a shock for each date, or one `during` a range of them.";
      lowering.reject("H306", "A shock comes at one step.", help, end.span);
      return lowering.unknown();
    }
    const id = lowering.node(end, { ...environment, mode: "fixed" });
    const known = lowering.structure(id) ?? 0;
    if (known < 0 || Math.floor(known) !== known)
      lowering.reject(
        "H306",
        `A shock comes at a whole step from 0 up, but this is ${known}.`,
        "Count in steps, not in units of time; `round` it if need be.",
        end.span,
      );
    return id;
  };
  const first = step(from);
  const { shockStarts } = lowering;
  shockStarts.set(name.text, Math.min(shockStarts.get(name.text) ?? Infinity, builder.constantValue(first) ?? 0));
  if (!to) return builder.apply("equal", builder.time(), first);
  const last = step(to);
  if (builder.constantValue(builder.apply("less", last, first)) === 1 && from.kind === "number" && to.kind === "number")
    lowering.reject("H306", "This shock ends before it begins.", "Give the first step first.", to.span);
  return builder.apply(
    "and",
    builder.apply("lessOrEqual", first, builder.time()),
    builder.apply("lessOrEqual", builder.time(), last),
  );
}

const isShare = ({ instance, entry }: Cell) => !!instance.scope.agent && !entry;

/** Under `switching` the shares sum to 1, and a shock has to leave them so. */
function requireWholeMarket(lowering: Lowering, changes: readonly (readonly [Cell, Change])[]): void {
  const shares = changes.filter(([cell]) => isShare(cell));
  if (!lowering.model.switching || shares.length === 0) return;
  const values = shares.map(([, { operator, value }]) =>
    operator === "=" && value.kind === "number" ? value.value : Number.NaN,
  );
  const total = values.reduce((sum, value) => sum + value);
  const isWhole = shares.length === agentsOf(lowering).length;
  if (isWhole ? Math.abs(total - 1) > roundingSlack : shares.length === 1 || !Number.isNaN(total))
    lowering.reject(
      "H307",
      "After this shock the shares would not sum to 1.",
      "Take from one agent what another gains, as in `{ a.share += 0.1, b.share -= 0.1 }`, or set every share.",
      shares[0][1].target.span,
    );
}

export function gatherSchedule(lowering: Lowering, instances: readonly Instance[], schedule: Schedule): void {
  const { shocks = [] } = lowering.settings;
  const isOn = ({ name }: MemberOf<"scheduled">) =>
    shocks === "all" || shocks.some((shock) => shock.name === name.text);
  const active = instances.flatMap((instance) =>
    instance.scope.scheduled.filter(isOn).map((shock) => ({ instance, shock })),
  );
  for (const { instance, shock } of active.sort((a, b) => compareNames(a.shock.name.text, b.shock.name.text))) {
    const environment: Environment = { instance, locals: instance.locals, mode: "step" };
    const applies = whenOn(lowering, shock, environment);
    const changes: [Cell, Change][] = [];
    for (const change of shock.changes)
      for (const target of leavesOf(lowering.meaning(change.target, { ...environment, mode: "fixed" }))) {
        if (target.kind === "cell" && target.cell.entry?.kind !== "belief") changes.push([target.cell, change]);
        else if (target.kind !== "unknown")
          lowering.reject(
            "H207",
            `\`${labelOf(change.target)}\` cannot be changed.`,
            "Name a parameter or a variable of the model.",
            change.target.span,
          );
      }
    requireWholeMarket(lowering, changes);
    for (const [cell, change] of changes)
      schedule.set(cell, [...(schedule.get(cell) ?? []), { change, applies, environment }]);
  }
}

function changedValue(
  lowering: Lowering,
  schedule: Schedule,
  cell: Cell,
  own: ScheduledChange,
  before: NodeId,
): NodeId {
  const { builder } = lowering;
  const { change, environment } = own;
  const earlier = (other: Cell) => {
    const position = schedule.get(other)?.findIndex((each) => each.environment === environment) ?? -1;
    return other === cell ? before : position < 0 ? undefined : applySchedule(lowering, schedule, other, position);
  };
  const operand = lowering.node(change.value, { ...environment, reader: cell, before: earlier });
  const after =
    change.operator === "="
      ? operand
      : builder.apply(binaryOperations[change.operator[0] as "+"].operation, before, operand);
  const isSolved = cell.entry?.kind === "definition" && cell.entry.solving;
  if (isSolved && reachable(builder, [after], false).includes(lowering.unshocked(cell)))
    lowering.reject(
      "H311",
      `\`solve\` would undo this change, since its equation has to hold for the changed \`${cell.pattern}\`.`,
      `Shock something in the equation, or a variable that follows it, such as \`quoted = ${cell.pattern}\`.`,
      change.target.span,
    );
  const isSwitched = isShare(cell) && lowering.model.switching;
  const [lower, upper] = cell.bounds ?? (isSwitched ? [0, 1] : [-Infinity, Infinity]);
  const known = builder.constantValue(after);
  if (known !== undefined && (known < lower || known > upper))
    lowering.reject(
      "H304",
      `This makes \`${cell.name}\` ${known}, outside its bounds [${lower}, ${upper}].`,
      cell.bounds ? "Choose a value inside them, or widen them." : "Choose a value inside them.",
      change.value.span,
    );
  return isSwitched && known === undefined ? keptWithin(builder, after, lower, upper) : after;
}

/**
 * A cell after the first `count` of its changes, or all. A state takes that into its own equation, so the change is carried
 * forward; anything else forgets it.
 */
export function applySchedule(lowering: Lowering, schedule: Schedule, cell: Cell, count = Infinity): NodeId {
  let value = lowering.unshocked(cell);
  for (const own of (schedule.get(cell) ?? []).slice(0, count)) {
    own.result ??= lowering.builder.apply(
      "select",
      own.applies,
      changedValue(lowering, schedule, cell, own, value),
      value,
    );
    value = own.result;
  }
  return value;
}
