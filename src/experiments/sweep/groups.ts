import { fixedValue } from "../../graph/fixed.js";
import type { ModelGraph, Settings } from "../../graph/model-graph.js";
import { parametersRead } from "../../graph/traverse.js";
import type { Model } from "../../language/model.js";
import { fail } from "../../language/problem.js";
import { Unavailable } from "../../values/evaluate.js";
import { series, texts } from "../../values/value.js";
import { type Cells, parametersOf } from "../ensemble.js";
import type { CheckContext, Experiment } from "../kind.js";
import { runnableOf } from "../runnable.js";
import type { Group, Layout } from "../runs/layout.js";
import { combine, requireFed, systemOf } from "../setup.js";
import { type Factor, variantFactor } from "./design.js";

const mostGroups = 10_000;

interface Part {
  readonly model: Model;
  readonly settings: Settings;
  readonly open: readonly Factor[];
  readonly cells: Uint32Array;
  readonly labels: readonly string[];
}

/** The name of a factor's column: `init x` is `init.x`. */
export function columnName(name: string): string {
  return name.replace(/^init /, "init.");
}

function splitBy(cells: Uint32Array, { name, values, span }: Factor): [number, Uint32Array][] {
  const parts = new Map<number, number[]>();
  for (const cell of cells)
    (parts.get(values[cell]) ?? (parts.set(values[cell], []).get(values[cell]) as number[])).push(cell);
  if (parts.size > mostGroups)
    fail(
      "H105",
      `\`${name}\` changes the model's structure, and takes more than ${mostGroups} values.`,
      "Give it fewer.",
      span,
    );
  return Array.from(parts, ([value, members]) => [value, Uint32Array.from(members)]);
}

/** A parameter that is written in terms of varied ones has to keep its own bounds in every cell. */
function requireBounds({ graph, parameters }: ModelGraph, cells: Cells, open: readonly Factor[]): void {
  for (const { name, node, lower, upper, span } of parameters.values()) {
    const found = graph.nodes[node];
    if (found.kind === "constant" || (lower === -Infinity && upper === Infinity)) continue;
    // While checking, it may read a `let` that awaits data.
    if (parametersRead(graph, node).some((read) => read === undefined)) continue;
    const valueAt = fixedValue(graph, node);
    for (let cell = 0; cell < cells.count; cell++) {
      const value = valueAt(parametersOf(cells, cell));
      if (value >= lower && value <= upper) continue;
      const message = `The sweep makes \`${name}\` ${value}, outside its bounds [${lower}, ${upper}].`;
      fail(
        "H304",
        message,
        "Vary it inside them, or widen them.",
        found.kind === "parameter" ? open[found.index].span : span,
      );
    }
  }
}

function groupOf(part: Part, lowered: ModelGraph, context: CheckContext): Group {
  const { model, settings, open, labels } = part;
  const cells = { count: part.cells.length, values: new Float64Array(part.cells.length * open.length) };
  const [least, most] = [Infinity, -Infinity].map((start) => new Float64Array(open.length).fill(start));
  for (const [axis, { values }] of open.entries())
    for (let i = 0; i < cells.count; i++) {
      const value = values[part.cells[i]];
      cells.values[i * open.length + axis] = value;
      least[axis] = Math.min(least[axis], value);
      most[axis] = Math.max(most[axis], value);
    }
  requireBounds(lowered, cells, open);
  const at = (point: Float64Array) =>
    combine(settings, { fixed: open.map(({ name, span }, axis) => ({ name, span, value: point[axis] })) });
  // Only a constant is checked against the range of a distribution's argument, so the extremes are tried as constants.
  for (const extreme of open.length > 0 ? [least, most] : []) context.lower(model, at(extreme));
  const system = (point: Float64Array) => systemOf(model, at(point), context);
  return { label: labels.join(", ") || undefined, runnable: runnableOf(lowered), cells, system };
}

/** Cells share a graph, and so the lanes of a kernel, unless they differ in the model, a lag or the size of a set. */
export function layoutOf(
  experiment: Experiment,
  models: readonly Model[],
  settings: Settings,
  factors: readonly Factor[],
  context: CheckContext,
): Layout {
  const count = factors[0].values.length;
  const all = new Uint32Array(count).map((_, cell) => cell);
  const variant = factors.find(({ name }) => name === variantFactor);
  const open = factors.filter((factor) => factor !== variant);
  const parts: Part[] = variant
    ? splitBy(all, variant).map(([i, cells]) => ({ model: models[i], settings, open, cells, labels: [models[i].name] }))
    : [{ model: models[0], settings, open, cells: all, labels: [] }];
  const groups: Group[] = [];
  const places = { group: new Uint32Array(count), position: new Uint32Array(count) };
  for (const part of parts) {
    const lowered = context.lower(part.model, {
      ...part.settings,
      open: part.open.map(({ name, span }) => ({ name, span })),
    });
    const structural = part.open.find(({ name }) => lowered.structural.has(name));
    if (!structural && lowered.structural.size > 0) throw new Unavailable();
    for (const [value, cells] of structural ? splitBy(part.cells, structural) : [])
      parts.push({
        model: part.model,
        settings: combine(part.settings, { fixed: [{ name: structural?.name ?? "", span: structural?.span, value }] }),
        open: part.open.filter((factor) => factor !== structural),
        cells,
        labels: [...part.labels, `${structural?.name} = ${value}`],
      });
    if (structural) continue;
    requireFed(lowered, settings, experiment.span);
    for (let i = 0; i < part.cells.length; i++) {
      places.group[part.cells[i]] = groups.length;
      places.position[part.cells[i]] = i;
    }
    groups.push(groupOf(part, lowered, context));
  }
  return {
    cells: count,
    groups,
    places: groups.length > 1 ? places : undefined,
    varied: factors.map(({ name, values }) => ({
      name: columnName(name),
      values: name === variantFactor ? texts(Array.from(values, (i) => models[i].name)) : series(values),
    })),
    system: variant ? undefined : systemOf(models[0], settings, context),
  };
}
