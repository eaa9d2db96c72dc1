import type { Diagnostics } from "../../language/diagnostics.js";
import { limits } from "../../language/limits.js";
import type { Model } from "../../language/model.js";
import { fail } from "../../language/problem.js";
import { compareNames, didYouMean } from "../../language/suggest.js";
import { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import type { ModelGraph, ModelParameter, ModelVariable, Settings } from "../model-graph.js";
import { parametersRead } from "../traverse.js";
import { cellsOfBelief, learnersOf } from "./beliefs/index.js";
import { cellValue, type Influences, unshockedValue } from "./cells.js";
import { type Cell, type Instance, type Lowering, leavesOf, type Surroundings, unknown } from "./context.js";
import { meaningOf, nodeOf } from "./expressions.js";
import { agentsOf, slot, unknownKey } from "./names.js";
import { priorKnowledge } from "./priors.js";
import { applySchedule, gatherSchedule, type Schedule } from "./scheduled.js";
import { setsOf } from "./sets.js";
import { placesOf, reportUnusedSettings } from "./settings.js";
import { resolveUnknowns } from "./solve.js";
import { shareRule } from "./switching.js";

export type { Surroundings } from "./context.js";

const workPerOperation = 10;

function begin(model: Model, settings: Settings, surroundings: Surroundings, diagnostics: Diagnostics) {
  const builder = new GraphBuilder();
  const structural = new Set<string>();
  const schedule: Schedule = new Map();
  let work = 0;
  for (const { name } of settings.open ?? []) builder.parameter(name);
  for (const { name } of settings.fed ?? []) builder.input(name);
  // No run can hold this node, and the graph's list of parameters does not name it.
  const unknownNode = builder.node({ kind: "parameter", index: -1 });
  const lowering: Lowering = {
    model,
    settings,
    surroundings,
    diagnostics,
    builder,
    market: { scope: model.market, name: "", locals: new Map(), slots: new Map() },
    used: new Set(),
    usedSettings: new Set(),
    dependencies: new Map(),
    limits: new Map(),
    shockStarts: new Map(),
    deferred: [],
    busy: [],
    spend(amount) {
      work += amount;
      if (work > workPerOperation * limits.graphSize)
        fail(
          "H105",
          "This model is too large to compile.",
          "Use smaller sets, or compute a sum that all agents need once, outside them.",
        );
    },
    unknown: () => unknownNode,
    reject(code, message, help, span) {
      diagnostics.report(code, message, help, span);
      return unknown;
    },
    meaning: (expression, environment) => meaningOf(lowering, expression, environment),
    node: (expression, environment) =>
      nodeOf(lowering, meaningOf(lowering, expression, environment), environment, expression.span),
    nodeOf: (meaning, environment, span) => nodeOf(lowering, meaning, environment, span),
    value: (cell, mode, span) => cellValue(lowering, influences, cell, mode, span),
    unshocked: (cell) => unshockedValue(lowering, influences, cell),
    structure(id) {
      const known = builder.constantValue(id);
      if (known === undefined) for (const name of parametersRead(builder, id)) structural.add(name ?? unknownKey);
      return known;
    },
    awaitsStructure: () => structural.size > 0,
  };
  const influences: Influences = {
    changed: (cell) => applySchedule(lowering, schedule, cell),
    share: shareRule(lowering),
  };
  return { lowering, structural, schedule };
}

function checkStarts(lowering: Lowering): void {
  for (const { starts, entries, agent } of [lowering.model.market, ...lowering.model.agents.values()])
    for (const [name, start] of starts) {
      const entry = entries.get(name);
      if (entry?.kind === "param" || entry?.kind === "set" || entry?.kind === "belief")
        lowering.reject(
          "H308",
          `\`${name}\` ${entry.kind === "belief" ? "starts as its own model does" : "does not change with time"}, so it takes no \`init\`.`,
          "Remove this line.",
          start.name.span,
        );
      else if (!entry && !(agent && name === "share"))
        lowering.reject(
          "H308",
          `\`${name}\` has an \`init\`, but no equation.`,
          didYouMean(
            name,
            [...entries.keys()].filter((other) => !starts.has(other)),
            `Add \`${name}[t+1] = …\`. With \`${name}[t+1] = ${name}\` it keeps its start, as a value drawn once for each run.`,
          ),
          start.name.span,
        );
      else if (start.indices.length > (entry?.indices.length ?? 0))
        lowering.reject(
          "H306",
          `This \`init\` has more indices than \`${name}\`.`,
          "Give both the same indices.",
          start.name.span,
        );
    }
}

function stopOf(lowering: Lowering, cells: readonly Cell[]): NodeId | undefined {
  let stop: NodeId | undefined;
  for (const cell of cells) {
    if (cell.entry?.kind !== "definition" || !cell.entry.stops) continue;
    if (cell.instance === lowering.market) stop = lowering.value(cell, "step", cell.span);
    else {
      const help =
        "Move it to the model itself. To take one agent out, let its equations say so, or define its `active`.";
      lowering.reject("H207", "`stop when` ends the whole run, and cannot stand inside an agent.", help, cell.span);
    }
  }
  return stop;
}

function cellsOf(lowering: Lowering, instance: Instance): Cell[] {
  const names = new Set([...instance.scope.entries.keys(), ...(instance.scope.agent ? ["share"] : [])]);
  const leaves = [...names].flatMap((name) => {
    const meaning = slot(lowering, instance, name);
    return instance.scope.entries.get(name)?.kind === "set" ? [] : leavesOf(meaning);
  });
  return leaves.flatMap((leaf) =>
    leaf.kind === "cell" ? [leaf.cell] : leaf.kind === "belief" ? cellsOfBelief(lowering, leaf) : [],
  );
}

const isShockedParameter = ({ entry, values }: Cell) => entry?.kind === "param" && values.step !== values.fixed;

const roles = { transition: "state", shock: "shock", input: "input" } as const;

function describe(lowering: Lowering, cells: readonly Cell[]) {
  const variables = new Map<string, ModelVariable>();
  const parameters = new Map<string, ModelParameter>();
  for (const cell of cells.toSorted((a, b) => compareNames(a.name, b.name))) {
    const { name, entry, span, distribution, next: memory, bounds: [lower, upper] = [-Infinity, Infinity] } = cell;
    if (entry?.kind === "param")
      parameters.set(name, {
        name,
        places: placesOf(cell),
        node: lowering.value(cell, "fixed", span),
        lower,
        upper,
        hasMovingBound: cell.hasMovingBound,
        possible: cell.possible,
        description: entry.description,
        span,
      });
    else
      variables.set(name, {
        name,
        places: placesOf(cell),
        role: roles[entry?.kind as "shock"] ?? "variable",
        node: lowering.value(cell, "step", span),
        memory,
        distribution,
        solved: entry?.kind === "definition" && !!entry.solving,
        span,
      });
  }
  return { variables, parameters };
}

/**
 * Agents, processes and shocks as one graph. This is also the check of a model: every error goes to `diagnostics`, and
 * lowering goes on past it. The graph is fit to run only if there was none and nothing is `structural`.
 */
export function lowerModel(
  model: Model,
  settings: Settings,
  surroundings: Surroundings,
  diagnostics: Diagnostics,
): ModelGraph {
  const { lowering, structural, schedule } = begin(model, settings, surroundings, diagnostics);
  checkStarts(lowering);
  if (model.switching && model.agents.size === 0)
    lowering.reject(
      "H307",
      "This model has a switching rule, but no agents.",
      "Add agents, each with a `fitness`.",
      model.switching.span,
    );
  const instances = [lowering.market, ...agentsOf(lowering)];
  gatherSchedule(lowering, instances, schedule);
  const cells = instances.flatMap((instance) => cellsOf(lowering, instance));
  for (const cell of cells) {
    if (cell.start && cell.entry?.kind !== "param") lowering.value(cell, "start", cell.span);
    lowering.value(cell, "step", cell.span);
  }
  for (const work of lowering.deferred) work();
  resolveUnknowns(lowering, cells);
  if (structural.size === 0) reportUnusedSettings(lowering);
  const { builder: graph, used, dependencies } = lowering;
  return {
    name: model.name,
    graph,
    ...describe(lowering, cells),
    ...priorKnowledge(lowering, instances),
    limits: [...lowering.limits.values()].sort((a, b) => compareNames(a.label, b.label)),
    learners: learnersOf(lowering),
    sets: setsOf(lowering),
    stop: stopOf(lowering, cells),
    schedule: {
      starts: lowering.shockStarts,
      parameters: new Set(cells.filter(isShockedParameter).map(({ pattern }) => pattern)),
    },
    structural,
    used,
    dependencies: [...dependencies.values()],
  };
}
