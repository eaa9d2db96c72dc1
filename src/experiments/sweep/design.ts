import { evenlySpaced } from "../../functions/series.js";
import type { ModelGraph, Setting } from "../../graph/model-graph.js";
import { limits } from "../../language/limits.js";
import { fail, placed } from "../../language/problem.js";
import type { Parameters } from "../../language/signature.js";
import { patternOf } from "../../language/walk.js";
import { latinHypercube, saltelliDesign, sobolPoints } from "../../stats/designs.js";
import type { Arguments } from "../../values/builtin.js";
import { coerce } from "../../values/coerce.js";
import type { Term } from "../../values/term.js";
import type { Series } from "../../values/value.js";
import type { CheckContext, Experiment, StatementOf } from "../kind.js";
import { requireSize } from "../runs/launch.js";
import { optionSpan, settingOf } from "../setup.js";

export const designOptions = {
  design: {
    kind: "text",
    named: true,
    default: "grid",
    choices: ["grid", "latin_hypercube", "sobol", "saltelli"],
    about: "how points are laid in the ranges; `saltelli` also gives Sobol's sensitivity indices",
  },
  points: {
    kind: "integer",
    named: true,
    optional: true,
    min: 1,
    max: limits.seriesLength,
    about: "the number of points: along each range of a grid, and otherwise in all",
  },
} as const satisfies Parameters;

/** One varied quantity, with its value in each cell. That of the model is a position in the list of variants. */
export interface Factor extends Setting {
  readonly values: Float64Array;
}

export const variantFactor = "model";

type Options = Arguments<typeof designOptions> & { readonly seed: string };

function read<Result>(term: Term, kind: "number" | "sample", subject: string, context: CheckContext): Result {
  try {
    const finite = { min: -Number.MAX_VALUE, max: Number.MAX_VALUE };
    return coerce(context.evaluate(term), { kind, about: "what the sweep varies", ...finite }, subject) as Result;
  } catch (error) {
    throw placed(error, term.span);
  }
}

function endsOf(
  { range, span }: StatementOf<"vary">,
  name: string,
  lowered: ModelGraph,
  context: CheckContext,
): number[] {
  const declared = [...lowered.parameters.values()].find(
    (other) => other.name === name || patternOf(other.name) === name,
  );
  const ends = range?.map((end) => read<number>(end, "number", "An end of a range", context)) ?? [
    declared?.lower ?? -Infinity,
    declared?.upper ?? Infinity,
  ];
  if (!ends.every(Number.isFinite))
    fail("H403", `\`${name}\` has no finite bounds to vary between.`, `Write \`vary ${name} from A to B\`.`, span);
  if (ends[0] > ends[1]) fail("H403", `The range of \`${name}\` runs backwards.`, "Give the lower end first.", span);
  return ends;
}

function spaceFilling(
  { design, seed }: Options,
  points: number,
  ranges: readonly (Setting & { ends: number[] })[],
): Factor[] {
  const dimensions = ranges.length;
  const unit =
    design === "latin_hypercube"
      ? latinHypercube(points, dimensions, seed)
      : (design === "sobol" ? sobolPoints : saltelliDesign)(points, dimensions);
  return ranges.map(({ name, span, ends: [low, high] }, axis) => ({
    name,
    span,
    values: new Float64Array(unit.length / dimensions).map((_, i) => low + (high - low) * unit[i * dimensions + axis]),
  }));
}

function requireFit(experiment: Experiment, { design, points }: Options, lists: number, ranges: number): void {
  const wrong = (message: string, help: string, option: string) =>
    fail("H403", message, help, optionSpan(experiment, option));
  const range = "Write `vary x from A to B`";
  if (lists + ranges === 0)
    wrong("This sweep varies nothing.", "Add a line such as `vary x in linspace(0, 1, 11)`.", "");
  if (ranges === 0 && design !== "grid") wrong("This design has no range to fill.", `${range}.`, "design");
  if (ranges === 0 && points !== undefined)
    wrong("`points` has no range to fill.", `${range}, or remove it.`, "points");
  if (ranges > 0 && points === undefined)
    wrong("A range needs a number of points.", "Add a line such as `points: 100`.", "");
  if (design === "saltelli" && lists > 0)
    wrong("A sensitivity analysis takes ranges only.", `${range} for each, and \`set\` the rest.`, "design");
}

/** Every combination of the blocks' points, the last block running fastest. A block's factors move together. */
function cross(blocks: readonly (readonly Factor[])[], cells: number): Factor[] {
  let stride = cells;
  return blocks.flatMap((block) => {
    const { length } = block[0].values;
    stride /= length;
    return block.map((factor) => ({
      ...factor,
      values: new Float64Array(cells).map((_, cell) => factor.values[Math.floor(cell / stride) % length]),
    }));
  });
}

/** What a sweep varies, in the order written. `lowered` gives the bounds of a bare `vary x`. */
export function factorsOf(
  experiment: Experiment,
  options: Options,
  lowered: ModelGraph,
  context: CheckContext,
): Factor[] {
  const axes = experiment.statements.flatMap((statement): (Factor | (Setting & { ends: number[] }))[] => {
    const { span } = statement;
    if (statement.kind === "variants")
      return [{ name: variantFactor, span, values: Float64Array.from(statement.models.keys()) }];
    if (statement.kind !== "vary") return [];
    const setting = { ...settingOf(statement.target, context), span };
    if (!statement.values) return [{ ...setting, ends: endsOf(statement, setting.name, lowered, context) }];
    const { values } = read<Series>(statement.values, "sample", `What \`${setting.name}\` is varied over`, context);
    if (values.length === 0) fail("H403", `\`${setting.name}\` is varied over no values.`, "Give at least one.", span);
    return [{ ...setting, values }];
  });
  const ranges = axes.filter((axis) => "ends" in axis);
  const lists = axes.filter((axis) => "values" in axis);
  requireFit(experiment, options, lists.length, ranges.length);
  const { design, points = 1 } = options;
  const filled =
    design === "grid"
      ? ranges.reduce((size) => size * points, 1)
      : points * (design === "saltelli" ? ranges.length + 2 : 1);
  const cells = lists.reduce((size, { values }) => size * values.length, filled);
  requireSize(experiment, {}, cells);
  const blocks = axes.flatMap((axis): Factor[][] => {
    if ("values" in axis) return [[axis]];
    if (design === "grid") return [[{ ...axis, values: evenlySpaced(axis.ends[0], axis.ends[1], points) }]];
    return axis === ranges[0] ? [spaceFilling(options, points, ranges)] : [];
  });
  return cross(blocks, cells);
}
