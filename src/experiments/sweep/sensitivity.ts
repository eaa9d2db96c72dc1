import { fail } from "../../language/problem.js";
import { mean } from "../../stats/descriptive.js";
import { sobolIndices } from "../../stats/sensitivity.js";
import { requireComplete } from "../../values/coerce.js";
import { type Series, series, type Table, tableOf, texts } from "../../values/value.js";
import type { RunContext } from "../kind.js";

const columns = ["first", "first_lower", "first_upper", "total", "total_lower", "total_upper"];

/** Sobol's indices of a measure's mean over replicates, with 95% intervals: one row for each varied quantity. */
export function sensitivityOf(
  name: string,
  measure: Series,
  varied: readonly string[],
  { points, seed }: { readonly points: number; readonly seed: string },
  context: RunContext,
): Table {
  const help = "The indices need every run. Narrow the ranges, or measure something that every run has.";
  const { values } = requireComplete(measure, `The sensitivity of \`${name}\``, help);
  const dimensions = varied.length;
  const cells = points * (dimensions + 2);
  const replicates = values.length / cells;
  const outputs = new Float64Array(cells).map((_, cell) =>
    mean(values.subarray(cell * replicates, (cell + 1) * replicates)),
  );
  const indices = context.remember(["sobol indices", 1, outputs, dimensions, seed], () => {
    const { first, total } = sobolIndices(outputs, points, dimensions, seed);
    return Float64Array.from([first, total].flatMap(({ estimate, lower, upper }) => [...estimate, ...lower, ...upper]));
  });
  if (indices.some(Number.isNaN))
    fail("H605", `\`${name}\` is the same in every cell, so nothing explains its variance.`, "Widen the ranges.");
  const parts = columns.map(
    (column, i) => [column, series(indices.slice(i * dimensions, (i + 1) * dimensions))] as const,
  );
  return tableOf([["parameter", texts(varied)], ...parts]);
}
