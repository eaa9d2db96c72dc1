import { mean, present, quantiles, standardDeviation } from "../../stats/descriptive.js";
import type { Block, TableColumn } from "../../values/document.js";
import { counted } from "../../values/format.js";
import type { Series } from "../../values/value.js";
import type { Runs } from "./runs.js";

const mostCellsShown = 60;
const levels = [0.05, 0.5, 0.95];

type Named = { readonly name: string; readonly whyMissing?: string };

/** "12 of 1000 replicates diverged; the first: replicate 17, t = 412, in p" */
export function divergenceClause(runs: Runs): string | undefined {
  let [count, first] = [0, 0];
  for (let run = 0; run < runs.count; run++) if (runs.entry(run, 0) !== 0 && count++ === 0) first = run;
  const found = count > 0 ? runs.divergence(first) : undefined;
  return (
    found && `${runs.share(count)} diverged; the first: ${runs.label(first)}, t = ${found.step}, in ${found.variable}`
  );
}

function byCell({ layout, extent: { replicates } }: Runs, names: readonly string[], columns: readonly Float64Array[]) {
  const means = (values: Float64Array) =>
    Array.from({ length: layout.cells }, (_, cell) =>
      mean(present(values.subarray(cell * replicates, (cell + 1) * replicates))),
    );
  return {
    caption: replicates > 1 ? `Means over the ${counted(replicates, "replicate")} of each cell.` : undefined,
    columns: [
      ...layout.varied.map(({ name, values }) => ({ heading: name, cells: [...values.values] })),
      ...columns.map((values, i) => ({ heading: names[i], cells: means(values) })),
    ],
  };
}

function overall(runs: Runs, names: readonly string[], columns: readonly Float64Array[]) {
  const labels: TableColumn = { heading: "Measure", cells: names };
  if (runs.count === 1) return { columns: [labels, { heading: "Value", cells: columns.map(([value]) => value) }] };
  const rows = columns
    .map(present)
    .map((x) => (x.length > 0 ? [mean(x), standardDeviation(x), ...quantiles(x, levels)] : []));
  const statistics = ["Mean", "SD", "5%", "Median", "95%"].map((heading, i) => ({
    heading,
    cells: rows.map((row) => row[i] ?? Number.NaN),
  }));
  return { caption: `Across ${counted(runs.count, "run")}.`, columns: [labels, ...statistics] };
}

/** What `table runs` shows: a small sweep cell by cell, and otherwise each measure's distribution. */
export function summaryOf(runs: Runs, measures: readonly Named[], column: (name: string) => Series): Block[] {
  const names = measures.length > 0 ? measures.map(({ name }) => name) : ["diverged"];
  const columns = names.map((name) => column(name).values);
  const isSmallSweep = runs.layout.varied.length > 0 && runs.layout.cells <= mostCellsShown;
  const reasons = new Set(measures.flatMap(({ whyMissing }) => whyMissing ?? []));
  return [
    { kind: "table", ...(isSmallSweep ? byCell : overall)(runs, names, columns) },
    ...Array.from(reasons, (why): Block => ({ kind: "notice", text: `This table leaves out missing values: ${why}.` })),
  ];
}
