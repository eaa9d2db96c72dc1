import { columnOf } from "../../estimate/msm/loss.js";
import { standardDeviation } from "../../stats/descriptive.js";
import { fieldsOf, recordShape, type Shape } from "../../values/shape.js";
import { type Fields, recordOf, series, type Table, tableOf, texts, type Value } from "../../values/value.js";
import { parametersShape, paramsRecord, settingsAt } from "../free.js";
import type { CheckContext, Experiment } from "../kind.js";
import { systemOf } from "../setup.js";
import type { Findings } from "./findings.js";
import { summaryOf } from "./summary.js";

const byParameter = ["params", "se", "lower", "upper", "spread", "estimates", "slice"];
const numbers = ["J", "p", "df", "p_runs", "critical_J", "coverage", "converged", "seed", "n", "k"];

export function shapeOf({ name, model }: Experiment): Shape {
  return recordShape(`the estimate \`${name}\``, [
    ...fieldsOf(byParameter, parametersShape(`the parameters of \`${name}\``, model)),
    ...fieldsOf(numbers, { kind: "number" }),
    ...fieldsOf(["moments", "seeds"], { kind: "table" }),
    ...fieldsOf(["weights"], { kind: "series" }),
  ]);
}

const columnsFrom = (columns: Readonly<Record<string, ArrayLike<number>>>) =>
  Object.entries(columns).map(([name, values]) => [name, series(values)] as const);

function momentsTable({ estimation: { observed }, surroundings: { fitted }, fitness }: Findings): Table {
  const columns = { observed: observed.values, ...fitness.bands, fitted, coverage: fitness.coverage.each };
  return tableOf([["moment", texts(observed.labels)], ...columnsFrom(columns)]);
}

export function estimateRecord(findings: Findings, context: CheckContext): Fields {
  const { estimation, weighting, fit, surroundings, inference, fitness } = findings;
  const { experiment, free } = estimation;
  const { endings, median } = fit;
  const lost = endings.filter(({ J }) => J === Infinity).length;
  const bySeed = (read: (ending: typeof median) => number) =>
    series(
      endings.map((ending) => (ending.J < Infinity ? read(ending) : Number.NaN)),
      lost > 0 ? { whyMissing: `no point gave moments for ${lost} of ${endings.length} seeds` } : {},
    );
  const points = endings.filter(({ J }) => J < Infinity).map(({ point }) => point);
  const spread = median.point.map((_, i) => (points.length > 1 ? standardDeviation(columnOf(points, i)) : Number.NaN));
  const inferred = { ...inference.parameters, spread };
  const named = (read: (axis: number) => Value) =>
    recordOf(
      `the free parameters of \`${experiment.name}\``,
      free.map(({ name }, axis) => [name, read(axis)]),
    );
  const settings = settingsAt(estimation.settings, free, median.point);
  const fields = {
    params: paramsRecord(experiment.name, experiment.model, settings, context),
    estimates: named((axis) => bySeed(({ point }) => point[axis])),
    slice: named((axis) =>
      tableOf(columnsFrom({ value: surroundings.slices[axis].values, J: surroundings.slices[axis].losses })),
    ),
    J: median.J,
    p: inference.p,
    df: inference.df,
    p_runs: fitness.accepted,
    critical_J: fitness.critical,
    coverage: fitness.coverage.joint,
    converged: Number(median.converged),
    seed: fit.chosen + 1,
    n: estimation.length,
    k: free.length,
    moments: momentsTable(findings),
    seeds: tableOf([
      ["seed", series(endings.map((_, i) => i + 1))],
      ["J", bySeed(({ J }) => J)],
      ...columnsFrom({
        converged: endings.map(({ converged }) => Number(converged)),
        evaluations: endings.map(({ evaluations }) => evaluations),
      }),
    ]),
    weights: series(weighting.weights.flatMap((row) => [...row])),
  };
  const inferences = Object.entries(inferred).map(([field, values]) => [field, named((axis) => values[axis])] as const);
  return recordOf(`the estimate \`${experiment.name}\``, [...Object.entries(fields), ...inferences], {
    summary: () => summaryOf(findings),
    table: () =>
      tableOf([
        ["parameter", texts(free.map(({ name }) => name))],
        ...columnsFrom({ estimate: median.point, ...inferred }),
      ]),
    system: systemOf(experiment.model, settings, context),
  });
}
